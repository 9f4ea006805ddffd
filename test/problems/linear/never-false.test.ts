/** Each claim is checked by its definition, and against HiGHS, which gets the same problem well scaled. */
import { createRequire } from 'node:module';
import { expect } from 'vitest';
import {
  isCertificate,
  isRay,
  objectiveOf,
  programResidual,
  relativeDistance,
} from '../../../bench/claims.js';
import { solveWithHighs } from '../../../bench/highs.js';
import { distance } from '../../../src/benchmark/system.js';
import { linearProgram, linearSystem, solve } from '../../../src/index.js';
import { awkwardProgram } from '../../support/awkward.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { eachSlowIf } from '../../support/slow.js';
import { onlyConflicts } from '../../support/systems.js';

const highs = await createRequire(import.meta.url)('highs')();
const TOLERANCE = 1e-6;
const DECIDED = ['solved', 'infeasible', 'unbounded'];

/** HiGHS itself fails on a few of these. */
function secondOpinion(problem) {
  try {
    return solveWithHighs(highs, problem, { presolve: 'off' });
  } catch (error) {
    if (error.name !== 'HighsError') throw error;
    return { status: 'failed' };
  }
}

/** What is wrong with a result, if anything. */
function faultOf(kind, { plain, scaled, far }, result) {
  const { status, x, certificate, conflicts, duals, ray, objective } = result;
  const peer = secondOpinion(kind === linearSystem ? { ...plain, cost: undefined } : plain);
  const peerHasPoint = peer.status === 'optimal' && relativeDistance(plain, peer.x) <= 1e-13;
  if (status === 'infeasible') {
    if (!isCertificate(scaled, certificate)) return 'a false certificate';
    if (!isCertificate(onlyConflicts(scaled, conflicts), certificate))
      return 'conflicts that are not the proof';
    return peerHasPoint ? 'infeasible, but HiGHS has a point' : undefined;
  }
  if (status === 'unbounded') {
    if (!(isRay(scaled, ray) && relativeDistance(scaled, x) <= TOLERANCE)) return 'a false ray or point';
    return peer.status === 'optimal' && far === 1 ? 'unbounded, but HiGHS has an optimum' : undefined;
  }
  if (status !== 'solved') return undefined;
  // Where the last bit of x is above the tolerance, an equation can hold only to that bit.
  const allowed = Math.max(TOLERANCE, Number.EPSILON * Math.max(...x.map(Math.abs)));
  if (kind === linearSystem) return distance(scaled, x) <= allowed ? undefined : 'a false point';
  if (!(programResidual(scaled, x, duals) <= 1.01 * allowed)) return 'a false optimum';
  if (peer.status === 'unbounded' && far === 1) return 'solved, but HiGHS finds it unbounded';
  const better = peerHasPoint ? objective - objectiveOf(plain, peer.x) : 0;
  return better > 1e-4 * (1 + Math.abs(objective)) ? `HiGHS is better by ${better}` : undefined;
}

eachSlowIf(
  ([, backend, count]) => backend === 'webgpu' || count > 100,
  [
    ['systems', 'cpu', 100, linearSystem],
    ['programs', 'cpu', 100, linearProgram],
    ['systems', 'cpu', 1500, linearSystem],
    ['programs', 'cpu', 1500, linearProgram],
    ['systems', 'webgpu', 40, linearSystem],
    ['programs', 'webgpu', 40, linearProgram],
  ],
)('no status is false on awkward %s, on %s, for %i seeds', async (_, backend, count, kind) => {
  // This is about what a run claims, whichever back end ends it.
  cpuMayFinishFrom(Infinity);
  const faults = [];
  const statuses = [];
  for (let seed = 1; seed <= count; seed++) {
    const problem = awkwardProgram(seed);
    const result = await solve(kind(problem.scaled), { backend, maxIterations: 3000 });
    const fault = faultOf(kind, problem, result);
    if (fault) faults.push(`seed ${seed}: ${fault}`);
    statuses.push(result.status);
  }
  expect(faults).toEqual([]);
  expect(statuses).toEqual(expect.arrayContaining(kind === linearProgram ? DECIDED : DECIDED.slice(0, 2)));
  expect(statuses.filter((status) => DECIDED.includes(status)).length).toBeGreaterThanOrEqual(0.95 * count);
});
