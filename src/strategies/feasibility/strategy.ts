/** The automatic choice for problems of sets. It is fast rather than faithful to any one paper. */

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
import type { StageRunner, Stages } from '../../solver/contracts.js';
import { forSteps, whileFast } from '../../solver/hand-over.js';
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

/** The constants of this choice. Each names the benchmark suite that measures it, where there is one. */
const TUNING = {
  /** With more sets than this, a step of 1/L is far too short, as few of them are violated at once. */
  fewSets: 4,
  /** The rest are for `whileFast`, or counts of steps. `split` measures the three for `BALANCED` and `NEWTON`. */
  balanced: { horizon: 5000, leastSteps: 200 },
  newton: { horizon: 500, leastSteps: 40 },
  balancedAgain: { horizon: 200_000, leastSteps: 200 },
  extrapolated: { horizon: 1000, leastSteps: 100 },
  primalDual: { horizon: 5000, leastSteps: 1000 },
  dual: { horizon: 5000, leastSteps: 200 },
  plainNewtonSteps: 100,
  stepsToShowApart: 5000,
  stepsToTrueDistance: 2000,
};

type Runner = StageRunner<FeasibilityTask>;

export async function feasibilityStrategy(run: Stages<FeasibilityTask>): Promise<void> {
  await (run.task.nearestTo ? findNearest : findInAnyUnits)(run);
  if (!run.task.isExact && run.answer?.status === 'least-violation')
    await findTrueDistance(run, run.answer.candidate.x);
}

/** Most problems are solved at once, and need no look at their units. */
async function findInAnyUnits(run: Stages<FeasibilityTask>): Promise<void> {
  if (await quickSteps(run)) return;
  const system = await run.reduced(asSystem);
  if (system) {
    if (await system.stage(PRIMAL_DUAL, whileFast(run, TUNING.primalDual))) return;
    if ((await system.task.factorPlan(run.clock.pause)) && (await system.stage(INTERIOR))) return;
  }
  const even = await run.reduced(splitInEvenUnits);
  await (even ? findAny(even) : slowSteps(run));
}

async function findAny(run: Runner): Promise<void> {
  if (!(await quickSteps(run))) await slowSteps(run);
}

/** True if the run is then over. */
async function quickSteps(run: Runner): Promise<boolean> {
  const { soft, isExact } = run.task;
  const hasMany = soft.reduce((sum, { sets }) => sum + sets.length, 0) > TUNING.fewSets;
  if ((!isExact || hasMany) && (await run.stage(EXTRAPOLATED, whileFast(run, TUNING.extrapolated))))
    return true;
  return run.stage(BALANCED, whileFast(run, TUNING.balanced));
}

async function slowSteps(run: Runner): Promise<void> {
  const { isExact, hard } = run.task;
  if (isExact && (await run.stage(NEWTON, { ...whileFast(run, TUNING.newton), onCpu: true }))) return;
  if (await run.stage(BALANCED, whileFast(run, TUNING.balancedAgain))) return;
  // The distance has levelled off, so the sets may not meet. Only unscaled steps lead to the least distance.
  const briefly = { ...forSteps(TUNING.plainNewtonSteps), onCpu: true };
  if (isExact && !hard && (await run.stage(PLAIN_NEWTON, briefly))) return;
  await run.exhaust(ACCELERATED);
}

async function findNearest(run: Runner): Promise<void> {
  const { isExact } = run.task;
  if (isExact && (await run.stage(DUAL, whileFast(run, TUNING.dual)))) return;
  if (await run.stage(MULTIPLIERS)) return;
  // Either the sets do not meet, which these steps show, or a level set has a kink at the answer.
  if (await run.stage(ACCELERATED, forSteps(TUNING.stepsToShowApart))) return;
  await run.exhaust(isExact ? DUAL : SPLITTING);
}

/** Outer half-spaces show that the sets do not meet, but understate their distances. Smooth level sets allow better. */
async function findTrueDistance(run: Stages<FeasibilityTask>, x0: Float64Array): Promise<void> {
  const { task } = run;
  const exact = ({ sets, length }: Output) => sets.map((set) => withProjection(set, length));
  const outputs = task.outputs.flatMap((output) => (output.A ? [{ A: output.A, sets: exact(output) }] : []));
  const twin = new FeasibilityTask({ dimension: task.size, sets: exact(task.own), outputs });
  const { tolerance, threads } = run.options;
  const maxIterations = TUNING.stepsToTrueDistance;
  const options = { backend: 'cpu', x0, tolerance, threads, maxIterations } as const;
  try {
    const { status, x } = await solveOn(run.clock, { task: twin, strategy: findAny }, options);
    if (status === 'least-violation') run.amend({ x, isLeastDistance: true });
  } catch (error) {
    if (!(error instanceof NoProjection)) throw error;
  }
}
