/**
 * Hestenes and Powell's method of multipliers. Each step minimises f + g + ρ/2 dist²(c(x) + y/ρ, S) by the automatic
 * choice for such a problem, and takes the penalty's slope for the next y.
 */
import { nearOne } from '../../common/units.js';
import { checkOptions } from '../../common/validate.js';
import { axpy, infinityNorm, joined, norm, over, times } from '../../common/vectors.js';
import { sumOf } from '../../functions/smooth/sum.js';
import { type ConstrainedTask, constrained } from '../../problems/constrained/task.js';
import { LinearTask } from '../../problems/linear/task.js';
import { MinimizeTask } from '../../problems/minimize/task.js';
import type { Candidate, Method, Turn } from '../../solver/contracts.js';
import { solveOn } from '../../solver/solve.js';
import { stepwise } from '../../solver/stepwise.js';
import { linearStrategy } from '../linear/strategy.js';
import { minimizeStrategy } from '../minimize/strategy.js';

/** ρ starts at this many times the curvature of f. */
const FIRST_STIFFNESS = 10;
/** It grows whenever a step fails to cut the change in y by WANTED_CUT, up to where rounding would take over. */
const [GROWTH, WANTED_CUT, MOST_STIFFNESS] = [10, 10, 1e10];
/** A step is solved to this share of the last residual. */
const ACCURACY = 1e-2;
/** A small gradient sharpens that by up to this factor. A smaller one is judged relative to its terms anyway. */
const LEAST_SHARE = 1e-2;
const ORDINARY_SPAN = 30;
/** Steps in a row that may fail to halve the residual. */
const PATIENCE = 12;
/** Steps that an answer in doubt gets. */
const MOST_POLISH = 6;
/** A step's work is not known beforehand. It counts as this many passes over the data. */
const [USUAL_PASSES, LEAST_WORK] = [200, 1e7];

/** For any smooth f, under any constraints with gradients. CPU only. */
export function methodOfMultipliers(options: Record<string, never> = {}): Method {
  checkOptions(options, []);
  return {
    id: 'method-of-multipliers',
    problems: ['minimize'],
    cpuOnly: true,
    takesConstraints: true,
    start(given: ConstrainedTask | MinimizeTask) {
      const task = constrained(given);
      return stepwise(Math.max(USUAL_PASSES * task.work, LEAST_WORK), (turn) => steps(task, turn));
    },
  };
}

async function* steps(task: ConstrainedTask, turn: () => Turn): AsyncGenerator<Candidate> {
  const { plain, constraints, threads } = task;
  const { clock, tolerance, from } = turn();
  const options = { backend: 'cpu', threads } as const;
  let { x, y = new Float64Array(constraints.length) } = from.candidate;

  // The linear solvers prove infeasibility, which growing multipliers only suggest.
  const system = task.feasiblePoint ? undefined : task.linearPart()?.system;
  if (system) {
    const part = new LinearTask(system, linearStrategy);
    const found = await solveOn(clock, part, { ...options, tolerance, x0: x });
    const certificates = found.certificate && [found.certificate];
    const inside = plain.g?.enter(found.x) ?? found.x;
    if (certificates) yield { x, certificates };
    else if (Number.isFinite(plain.f.evaluate(inside).value)) yield { x: inside, y };
  }

  let rho = 0;
  let curvature = 0;
  let lastChange = Infinity;
  let mark = Infinity;
  let verdict = from;
  for (let idle = 0, polished = 0; idle < PATIENCE && polished < MOST_POLISH; idle++) {
    const unit = unitOfLength(task, x);
    curvature = Math.max(curvature, curvatureAt(plain, x, unit));
    rho = Math.max(FIRST_STIFFNESS * curvature, Math.min(rho, MOST_STIFFNESS * curvature));
    const penalties = constraints.items.map((item, k) => item.penalty(constraints.part(y, k), rho, x, unit));
    const objective = { size: plain.size, f: sumOf([plain.f, ...penalties.map(({ f }) => f)]), g: plain.g };
    const part = new MinimizeTask(objective, minimizeStrategy, (point, slope, error) =>
      task.readAt(point, slope, error),
    );
    const accuracy =
      Math.max(task.unit, LEAST_SHARE) *
      Math.max(ACCURACY * Math.min(verdict.residual, 1), tolerance / (verdict.status ? 1e4 : 10));
    const step = await solveOn(clock, part, { ...options, tolerance: accuracy, x0: x });
    if (step.ray) {
      yield { x, y, rays: [step.ray] };
      return;
    }
    const next = joined(penalties.map(({ multipliers }) => multipliers(step.x)));
    const { norms } = constraints.at(step.x);
    const change = norm(times(axpy(next, -1, y), norms)) / rho;
    x = step.x;
    y = next;
    yield { x, y };

    verdict = turn().from;
    if (verdict.status) polished++;
    if (verdict.residual < mark / 2) {
      idle = -1;
      mark = verdict.residual;
    }
    if (change > Math.max(lastChange / WANTED_CUT, (tolerance * unit) / 1000)) rho *= GROWTH;
    lastChange = change;
  }
}

/** 1, unless x and its distances from the constraints are all far from that. */
function unitOfLength({ constraints }: ConstrainedTask, x: Float64Array): number {
  const { values, norms } = constraints.at(x);
  const distances = over(axpy(values, -1, constraints.nearest(values)), norms);
  return nearOne(norm(x) + infinityNorm(distances) || 1, ORDINARY_SPAN);
}

/** A linear f has none, and counts as if its slope were gone within the length of x. */
function curvatureAt({ f, size }: MinimizeTask, x: Float64Array, unit: number): number {
  const usual = (f.isQuadratic && f.diagonal(size)?.reduce((sum, entry) => sum + entry / size, 0)) || 0;
  return Math.max(usual, norm(f.evaluate(x).gradient) / (unit + norm(x))) || 1;
}
