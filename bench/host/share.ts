/** Times one job on the CPU and beside a free GPU, in a process of its own, and prints what it found. */
import { requestDevice } from '../../src/backend/webgpu/device.js';
import { JOBS, USUAL_NONZEROS } from '../../src/benchmark/jobs.js';
import { median, type Timed, time } from '../../src/benchmark/measure.js';
import type { Result, SolveOptions } from '../../src/index.js';
import { assumeVariant } from '../../src/operators/tuning.js';
import { FreeDevice } from './free-device.js';
import { sharesOfPhases } from './phases.js';

export interface Share {
  cpuMs: number;
  hostMs: number;
  autoMs: number;
  /** The longest that an abort took to be noticed, on the CPU and on the real adapter. */
  abortMs: Record<'cpu' | 'webgpu', number>;
  megabytesUp: number;
  stats: Result['stats'];
  phases: Record<string, number>;
}

/** The contenders take turns, so that all meet the same noise. */
const ROUNDS = 3;

const [index, nonzeros] = process.argv.slice(2).map(Number);
const trial = JOBS[index].prepare(nonzeros);
const real = await requestDevice();
const free = new FreeDevice(real);
// The recording takes the kernels that suit software. The host's work is the same for all variants.
assumeVariant(free.device, { cheapBarriers: false });
const adapter = { limits: real.limits, features: real.features, requestDevice: async () => free.device };
Object.defineProperty(globalThis, 'navigator', { value: { gpu: { requestAdapter: async () => adapter } } });

const onCpu = (): Promise<Result> => trial.run({ backend: 'cpu' });
const onGpu = (): Promise<Result> => trial.run({ backend: 'webgpu' });

/** Aborts at several times within the first `ms` of a solve. */
async function longestAbort(options: SolveOptions, ms: number): Promise<number> {
  const delays: number[] = [];
  for (const share of [0.02, 0.2, 0.6]) {
    const began = performance.now();
    await trial.run({ ...options, signal: AbortSignal.timeout(Math.round(share * ms)) });
    delays.push(performance.now() - began - share * ms);
    await real.queue.onSubmittedWorkDone();
  }
  return Math.max(...delays);
}

const recorded = await free.record(onGpu);
const laps: Timed<Result>[][] = [];
for (let round = 0; round < (nonzeros > USUAL_NONZEROS ? 1 : ROUNDS); round++)
  laps.push([
    await time(onCpu),
    await time(() => free.replay(() => trial.run({}))),
    await time(() => free.replay(onGpu)),
  ]);
if (
  ![recorded, ...laps[0].map(({ value }) => value)].every((result) => trial.agree(laps[0][0].value, result))
)
  throw new Error('The back ends disagree');
const [cpuMs, autoMs, hostMs] = [0, 1, 2].map((k) => median(laps.map((lap) => lap[k].ms)));
const { bytesUp } = free.counts;
const phases = await sharesOfPhases(() => time(() => free.replay(onGpu)));
const abortMs = {
  cpu: await longestAbort({ backend: 'cpu' }, cpuMs),
  webgpu: await free.record(() => longestAbort({ backend: 'webgpu' }, cpuMs)),
};
const share: Share = {
  cpuMs,
  hostMs,
  autoMs,
  abortMs,
  megabytesUp: bytesUp / 1e6,
  stats: recorded.stats,
  phases,
};
process.stdout.write(`${JSON.stringify(share)}\n`, () => process.exit());
