/** What the suites of real models share: one timed solve with defaults, its check, and the mean of such times. */
import type { DataFile } from '../scripts/data.js';
import { geometricMean } from '../src/benchmark/measure.js';
import { distance } from '../src/benchmark/system.js';
import { linearProgram, linearSystem, solve } from '../src/index.js';
import type { Model } from '../src/io/index.js';
import { checked, isCertificate, programResidual, tangentAt } from './claims.js';

const TOLERANCE = 1e-6;
/** How near the published optimum an objective must be. Some are given to few digits. */
const AGREEMENT = 1e-4;

export type Question = 'point' | 'optimum';

export interface Lap {
  status: string;
  seconds: number;
  /** The method of the last stage. */
  by?: string;
  error?: number;
  megabytes?: number;
}

export async function once<T>(action: () => T | Promise<T>): Promise<[T, seconds: number]> {
  const began = performance.now();
  return [await action(), (performance.now() - began) / 1000];
}

/** Each claim is checked by code of the benchmark's own, and against what is published. */
export async function solveModel(
  model: Model,
  { reference }: DataFile,
  question: Question,
  timeLimit: number,
): Promise<Lap> {
  const [result, seconds] = await once(() =>
    question === 'point'
      ? solve(linearSystem(model), { timeLimit })
      : solve(linearProgram(model), { timeLimit }),
  );
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const { x, certificate, stages, objective = Number.NaN } = result;
  const lap = { seconds, by: stages.at(-1)?.method, megabytes };
  if (certificate)
    return {
      ...lap,
      status: checked(result, reference.status !== 'optimal' && isCertificate(model, certificate)),
    };
  if (question === 'point') return { ...lap, status: checked(result, distance(model, x) <= TOLERANCE) };
  const optimum = reference.objective ?? objective;
  const error = Math.abs(objective - optimum) / (1 + Math.abs(optimum));
  const residual = programResidual(tangentAt(model, x), x, (result as { duals?: Float64Array }).duals ?? []);
  return { ...lap, error, status: checked(result, error <= AGREEMENT && residual <= TOLERANCE) };
}

export const isDecided = ({ status }: Lap): boolean => /^(solved|optimal|infeasible|Solved)$/.test(status);

/** A line on two solvers' laps: the geometric mean of their times shifted by `shift`, with an open model counted at the limit. */
export function compareLaps(
  laps: readonly [ours: Lap, theirs: Lap][],
  peer: string,
  shift: number,
  limit: number,
): string {
  const [ours, theirs] = [0, 1].map((k) => {
    const own = laps.map((pair) => pair[k]);
    const seconds =
      geometricMean(own.map((lap) => shift + (isDecided(lap) ? Math.min(lap.seconds, limit) : limit))) -
      shift;
    return {
      seconds,
      text: `${own.filter(isDecided).length} of ${own.length} in ${seconds.toPrecision(3)} s`,
    };
  });
  return `halfspace ${ours.text}, ${peer} ${theirs.text}: ${(theirs.seconds / ours.seconds).toPrecision(3)} times as fast, in geometric means shifted by ${shift} s.`;
}
