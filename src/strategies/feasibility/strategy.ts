/** The automatic choice for problems of sets. It is fast rather than faithful to any one paper. */

import { cached } from '../../common/cache.js';
import { cqAccelerated } from '../../methods/cq/accelerated.js';
import { augmentedLagrangian } from '../../methods/cq/augmented-lagrangian.js';
import { dualAccelerated } from '../../methods/cq/dual-accelerated.js';
import { emopsp, surrogateSplitting } from '../../methods/cq/surrogate-splitting.js';
import { interiorPoint } from '../../methods/interior/interior-point.js';
import { newtonCgProximity } from '../../methods/newton/feasibility/descent.js';
import { halpernPdhg } from '../../methods/primal-dual/halpern-pdhg.js';
import { NoProjection, withProjection } from '../../numerics/iterative/level-projection.js';
import type { Output } from '../../problems/feasibility/output.js';
import { FeasibilityTask } from '../../problems/feasibility/task.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { StageRunner, Stages } from '../../solver/contracts.js';
import { forSteps, whileFast } from '../../solver/hand-over.js';
import type { Reduction } from '../../solver/reduction.js';
import { solveOn } from '../../solver/solve.js';
import { asSystem, splitInEvenUnits } from './in-units.js';

/** A solver keeps a method's state under the method, so each is made once. */
const EXTRAPOLATED = emopsp({ relaxation: 1.5 });
const BALANCED = cqAccelerated({ normalize: true });
const ACCELERATED = cqAccelerated();
const NEWTON = newtonCgProximity({ normalize: true, adaptive: true });
const PLAIN_NEWTON = newtonCgProximity({ adaptive: true });
const DUAL = dualAccelerated();
const MULTIPLIERS = augmentedLagrangian();
const SPLITTING = surrogateSplitting();
const PRIMAL_DUAL = halpernPdhg();
const INTERIOR = interiorPoint();

/** With more sets than this, a step of 1/L is far too short, as few of them are violated at once. */
const FEW_SETS = 4;

export async function feasibilityStrategy(task: FeasibilityTask, run: Stages): Promise<void> {
  await (task.nearestTo ? findNearest : findInAnyUnits)(task, run);
  if (!task.isExact && run.answer?.status === 'least-violation')
    await findTrueDistance(task, run, run.answer.candidate.x);
}

const otherForms = new WeakMap<
  FeasibilityTask,
  { system?: Reduction<LinearTask>; even?: Reduction<FeasibilityTask> }
>();

/** Most problems are solved at once, and need no look at their units. */
async function findInAnyUnits(task: FeasibilityTask, run: Stages): Promise<void> {
  if (await quickSteps(task, run)) return;
  const { system, even } = cached(otherForms, task, () => ({
    system: asSystem(task),
    even: splitInEvenUnits(task),
  }));
  if (system) {
    const linear = system.within(run);
    if (await linear.stage(PRIMAL_DUAL, whileFast(run, 5000, 1000))) return;
    if ((await system.task.factorPlan(run.clock.pause)) && (await linear.stage(INTERIOR))) return;
  }
  await (even ? findAny(even.task, even.within(run)) : slowSteps(task, run));
}

async function findAny(task: FeasibilityTask, run: StageRunner): Promise<void> {
  if (!(await quickSteps(task, run))) await slowSteps(task, run);
}

/** True if the run is then over. */
async function quickSteps(task: FeasibilityTask, run: StageRunner): Promise<boolean> {
  const count = task.soft.reduce((sum, { sets }) => sum + sets.length, 0);
  if ((!task.isExact || count > FEW_SETS) && (await run.stage(EXTRAPOLATED, whileFast(run, 1000, 100))))
    return true;
  return run.stage(BALANCED, whileFast(run, 5000, 200));
}

async function slowSteps(task: FeasibilityTask, run: StageRunner): Promise<void> {
  if (task.isExact && (await run.stage(NEWTON, { ...whileFast(run, 500, 40), onCpu: true }))) return;
  if (await run.stage(BALANCED, whileFast(run, 200_000, 200))) return;
  // The distance has levelled off, so the sets may not meet. Only unscaled steps lead to the least distance.
  if (task.isExact && !task.hard && (await run.stage(PLAIN_NEWTON, { ...forSteps(100), onCpu: true })))
    return;
  await run.exhaust(ACCELERATED);
}

async function findNearest(task: FeasibilityTask, run: Stages): Promise<void> {
  if (task.isExact && (await run.stage(DUAL, whileFast(run, 5000, 200)))) return;
  if (await run.stage(MULTIPLIERS)) return;
  // Either the sets do not meet, which these steps show, or a level set has a kink at the answer.
  if (await run.stage(ACCELERATED, forSteps(5000))) return;
  await run.exhaust(task.isExact ? DUAL : SPLITTING);
}

/** Outer half-spaces show that the sets do not meet, but understate their distances. Smooth level sets allow better. */
async function findTrueDistance(task: FeasibilityTask, run: Stages, x0: Float64Array): Promise<void> {
  const exact = ({ sets, length }: Output) => sets.map((set) => withProjection(set, length));
  const outputs = task.outputs.flatMap((output) => (output.A ? [{ A: output.A, sets: exact(output) }] : []));
  const twin = new FeasibilityTask({ dimension: task.size, sets: exact(task.own), outputs }, findAny);
  const { tolerance, threads } = run.options;
  try {
    const options = { backend: 'cpu', x0, tolerance, threads, maxIterations: 2000 } as const;
    const { status, x } = await solveOn(run.clock, twin, options);
    if (status !== 'least-violation') return;
    task.leastDistance = x;
    run.amend({ x });
  } catch (error) {
    if (!(error instanceof NoProjection)) throw error;
  }
}
