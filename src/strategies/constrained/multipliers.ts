/**
 * Hestenes and Powell's method of multipliers. Each step minimises f + g + ρ/2 dist²(c(x) + y/ρ, S) by the automatic
 * choice for such a problem, and takes the penalty's slope for the next y.
 */

import { nearOne } from '../../common/units.js';
import { checkOptions } from '../../common/validate.js';
import { axpy, hadamard, infinityNorm, joined, norm, quotient } from '../../common/vectors.js';
import { sumOf } from '../../functions/smooth/sum.js';
import type { Minimum } from '../../methods/multiplier-steps.js';
import { multiplierSteps } from '../../methods/multiplier-steps.js';
import type { ConstrainedFindings } from '../../problems/constrained/task.js';
import { type ConstrainedTask, constrained } from '../../problems/constrained/task.js';
import { LinearTask } from '../../problems/linear/task.js';
import { MinimizeTask } from '../../problems/minimize/task.js';
import type { Candidate, Method, Turn } from '../../solver/contracts.js';
import { hostLoop } from '../../solver/host-loop.js';
import { solveOn } from '../../solver/solve.js';
import { linearStrategy } from '../linear/strategy.js';
import { minimizeStrategy } from '../minimize/strategy.js';

/** ρ starts at this many times the curvature of f. */
const FIRST_STIFFNESS = 10;
/** It grows up to where rounding would take over. */
const MOST_STIFFNESS = 1e10;
const RULE = { growth: 10, patience: 12, mostPolish: 6 };
/** A step is solved to this share of the last residual. */
const ACCURACY = 1e-2;
/** A small gradient sharpens that by up to this factor. A smaller one is judged relative to its terms anyway. */
const LEAST_SHARE = 1e-2;
const ORDINARY_SPAN = 30;
/** A step's work is not known beforehand. It counts as this many passes over the data. */
const [USUAL_PASSES, LEAST_WORK] = [200, 1e7];

/** For any smooth f, under any constraints with gradients. CPU only. */
export function methodOfMultipliers(options: Record<string, never> = {}): Method<'minimize'> {
  checkOptions(options, []);
  return {
    id: 'method-of-multipliers',
    problems: ['minimize'],
    cpuOnly: true,
    takesConstraints: true,
    start: (task: MinimizeTask) => hostLoop(Math.max(USUAL_PASSES * task.work, LEAST_WORK), steps),
  };
}

async function* steps(turn: () => Turn<ConstrainedTask | MinimizeTask>): AsyncGenerator<Candidate> {
  const { clock, tolerance, from, threads } = turn();
  const task = constrained(turn().task);
  const { plain, constraints } = task;
  const findings = (): ConstrainedFindings => turn().findings ?? {};
  const options = { backend: 'cpu', threads } as const;
  let { x, y = new Float64Array(constraints.length) } = from.candidate;

  // The linear solvers prove infeasibility, which growing multipliers only suggest.
  const system = findings().feasiblePoint ? undefined : task.linearPart()?.system;
  if (system) {
    const part = { task: new LinearTask(system), strategy: linearStrategy };
    const found = await solveOn(clock, part, { ...options, tolerance, x0: x });
    const certificates = found.certificate && [found.certificate];
    const inside = plain.g?.enter(found.x) ?? found.x;
    if (certificates) yield { x, certificates };
    else if (Number.isFinite(plain.f.evaluate(inside).value)) yield { x: inside, y };
  }

  let curvature = 0;
  const minimise = async (wanted: number, lastChange: number): Promise<Minimum> => {
    const evaluation = lastChange < Infinity ? turn().from : from;
    const unit = unitOfLength(task, x);
    curvature = Math.max(curvature, curvatureAt(plain, x, unit));
    const rho = Math.max(FIRST_STIFFNESS * curvature, Math.min(wanted, MOST_STIFFNESS * curvature));
    const penalties = constraints.items.map((item, k) => item.penalty(constraints.part(y, k), rho, x, unit));
    const objective = { size: plain.size, f: sumOf([plain.f, ...penalties.map(({ f }) => f)]), g: plain.g };
    const part = new MinimizeTask(objective, (point, slope, error) => task.readAt(point, slope, error));
    const accuracy =
      Math.max(findings().unit ?? 0, LEAST_SHARE) *
      Math.max(ACCURACY * Math.min(evaluation.residual, 1), tolerance / (evaluation.status ? 1e4 : 10));
    const job = { task: part, strategy: minimizeStrategy };
    const step = await solveOn(clock, job, { ...options, tolerance: accuracy, x0: x });
    if (step.ray) return { candidate: { x, y, rays: [step.ray] }, rho, change: 0, mayStiffen: false };
    const next = joined(penalties.map(({ multipliers }) => multipliers(step.x)));
    const { norms } = constraints.at(step.x);
    const change = norm(hadamard(axpy(next, -1, y), norms)) / rho;
    x = step.x;
    y = next;
    return { candidate: { x, y }, rho, change, mayStiffen: change > (tolerance * unit) / 1000 };
  };
  yield* multiplierSteps(turn, RULE, minimise, 0);
}

/** 1, unless x and its distances from the constraints are all far from that. */
function unitOfLength({ constraints }: ConstrainedTask, x: Float64Array): number {
  const { values, norms } = constraints.at(x);
  const distances = quotient(axpy(values, -1, constraints.nearest(values)), norms);
  return nearOne(norm(x) + infinityNorm(distances) || 1, ORDINARY_SPAN);
}

/** A linear f has none, and counts as if its slope were gone within the length of x. */
function curvatureAt({ f, size }: MinimizeTask, x: Float64Array, unit: number): number {
  const usual = (f.isQuadratic && f.diagonal(size)?.reduce((sum, entry) => sum + entry / size, 0)) || 0;
  return Math.max(usual, norm(f.evaluate(x).gradient) / (unit + norm(x))) || 1;
}
