/** The search for a plan: the convex goals first, and then either their conflict or the dose-volume goals. */

import { leastViolation } from '../../api/least-violation.js';
import { linearSystem } from '../../api/linear-system.js';
import { halpernPdhg } from '../../methods/primal-dual/halpern-pdhg.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { Status } from '../../solver/result.js';
import type { Series } from '../../solver/series.js';
import type { Goal } from './prescription.js';
import { assess } from './report.js';
import { DoseSystem, type Margin } from './system.js';

export interface Setting {
  /** Scaled so that a weight of 1 is a small dose. */
  readonly influence: CsrMatrix;
  readonly xUpper: Float64Array;
  readonly goals: readonly Goal[];
  /** In units of dose, and as the distance to a row that guarantees it. */
  readonly tolerance: number;
  readonly distance: number;
  readonly series: Series;
}

export interface Finding {
  readonly x: Float64Array;
  readonly status: Status;
  /** With `infeasible`: goals that cannot all hold, and whether x was confirmed to violate least. */
  readonly conflicts?: readonly Goal[];
  readonly isLeast?: boolean;
}

/** The relative gap at which a compromise is good enough. Each further digit costs several times the work. */
const COMPROMISE_GAP = 1e-2;
const MOST_COMPROMISE_STEPS = 20_000;
/** For a solve that is only a try: is there a conflict without this goal, or a plan with these exemptions? */
const TRIAL_STEPS = 400;
const ROUND_STEPS = 200;
const MOST_ROUNDS = 60;
/** Rounds in a row that may fail to lower the violation by a twentieth. */
const MOST_IDLE_ROUNDS = 5;
/** The search pushes lightly at a dose this share beyond the limit, so that voxels cross it and the rest holds. */
const OVERSHOOT = 0.08;
const VOLUME_WEIGHT = 0.1;

export async function findPlan(setting: Setting, x0: Float64Array): Promise<Finding> {
  const { influence, goals, xUpper, distance, series } = setting;
  const convex = goals.filter(({ on }) => on !== 'volume');
  const system = new DoseSystem(influence, convex);
  const solve = series.open(linearSystem({ A: system.A, xLower: 0, xUpper }));
  const meet = (chosen: readonly Goal[], from: Float64Array, maxIterations?: number) =>
    solve(system.bounds(chosen), { x0: from, tolerance: distance, maxIterations });

  const { status, x, certificate } = await meet(convex, x0);
  if (certificate) {
    // The deletion filter, on whole goals. The first certificate tends to use more of them than it needs.
    let conflicts = system.goalsIn(certificate);
    for (const goal of conflicts.toReversed()) {
      if (!conflicts.includes(goal) || conflicts.length === 1) continue;
      const others = conflicts.filter((other) => other !== goal);
      const rest = await meet(others, x, TRIAL_STEPS);
      if (rest.certificate) conflicts = system.goalsIn(rest.certificate);
    }
    return { status, conflicts, ...(await compromise(setting, system, x)) };
  }
  if (status !== 'solved' || meetsAll(setting, x)) return { status, x };

  // The convex goals can be met, so whatever the search leaves is moved back within them, as far as time allows.
  const nearest = await searchVolumes(setting, x);
  if (meetsAll(setting, nearest)) return { x: nearest, status: 'solved' };
  const restored = await meet(convex, nearest);
  const best = restored.status === 'solved' || series.ending ? restored.x : x;
  return { x: best, status: meetsAll(setting, best) ? 'solved' : (series.ending ?? 'stalled') };
}

function meetsAll({ influence, goals, tolerance }: Setting, x: Float64Array): boolean {
  const dose = influence.times(x);
  return goals.every((goal) => assess(goal, dose, tolerance).met);
}

async function compromise(
  { xUpper, series }: Setting,
  system: DoseSystem,
  x0: Float64Array,
): Promise<{ x: Float64Array; isLeast: boolean }> {
  const problem = leastViolation({ A: system.A, weights: system.weights(), xLower: 0, xUpper });
  const options = { x0, tolerance: COMPROMISE_GAP, maxIterations: MOST_COMPROMISE_STEPS };
  const { x, status } = await series.open(problem, halpernPdhg())(system.bounds(system.goals), options);
  return { x, isLeast: status === 'least-violation' };
}

/**
 * Takes turns at choosing the voxels to exempt, and at lowering the violation of all others. Both lower one sum, but
 * it is not convex, so the search may miss a plan that exists. It proves nothing.
 */
async function searchVolumes(setting: Setting, x0: Float64Array): Promise<Float64Array> {
  const { influence, goals, xUpper, tolerance, distance, series } = setting;
  const system = new DoseSystem(influence, goals);
  const rows = { A: system.A, xLower: 0, xUpper };
  const weights = system.weights(VOLUME_WEIGHT);
  const ease = series.open(leastViolation({ ...rows, weights }), halpernPdhg());
  const solve = series.open(linearSystem(rows));
  // A voxel that misses a volume's dose by a rounding would count in full. Other limits have the tolerance to spare.
  const safe: Margin = ({ on }) => (on === 'volume' ? tolerance / 4 : -tolerance / 2);
  const beyond: Margin = ({ on, constraint }) => (on === 'volume' ? OVERSHOOT * constraint.dose : 0);
  const attempt = (x: Float64Array, maxIterations?: number) => {
    const bounds = system.bounds(goals, safe, influence.times(x));
    return solve(bounds, { x0: x, tolerance: 0.4 * distance, maxIterations });
  };

  let x = x0;
  let least = Infinity;
  let idle = 0;
  for (let round = 0; round < MOST_ROUNDS && idle < MOST_IDLE_ROUNDS && !series.ending; round++) {
    // A failed try is dear, so they come in rounds 0, 1, 2, 4, 8 and so on.
    if ((round & (round - 1)) === 0) {
      const tried = await attempt(x, TRIAL_STEPS);
      if (tried.status === 'solved') return tried.x;
      if (series.ending) return round === 0 ? tried.x : x;
    }
    const options = { ...(round === 0 && { x0 }), tolerance: distance, maxIterations: ROUND_STEPS };
    // The first round exempts none, and so shows which voxels are hard to move.
    const bounds = system.bounds(goals, beyond, round === 0 ? undefined : influence.times(x));
    const { x: eased, objective = 0 } = await ease(bounds, options);
    idle = objective < 0.95 * least ? 0 : idle + 1;
    x = eased;
    least = Math.min(objective, least);
  }
  const last = await attempt(x);
  return last.status === 'solved' ? last.x : x;
}
