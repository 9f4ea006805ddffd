import { JOBS } from '../../../src/benchmark/jobs.js';
import { probe } from '../../../src/benchmark/probe.js';
import { type Lap, type RaceSettings, raceBackends, SMALL_RACE } from '../../../src/benchmark/race.js';
import { verdictOf } from '../../../src/benchmark/report.js';
import type { Context, Outcome } from '../../shell/protocol.js';

export interface BackendsInput {
  size: 'usual' | 'small';
}

export type BackendsUpdate = { jobs: string[]; adapter?: string } | { lap: Lap };

/** Each job has two lines in the plot: the CPU's, and then WebGPU's. */
export async function backends(
  { size }: BackendsInput,
  { options: { signal }, send, report }: Context<BackendsUpdate>,
): Promise<Outcome> {
  const adapter = (await probe().catch(() => undefined))?.stages[0].adapter;
  const jobs = JOBS.map(({ name }) => name);
  send({ jobs, adapter });
  const settings: RaceSettings = {
    adapter,
    signal,
    ...(size === 'small' && SMALL_RACE),
    onProgress(progress, job, lane) {
      if (lane !== 'auto') report(progress, 2 * jobs.indexOf(job) + Number(lane === 'webgpu'));
    },
  };
  const laps: Lap[] = [];
  for await (const lap of raceBackends(settings)) {
    laps.push(lap);
    send({ lap });
  }
  const ended = laps.every(({ agrees }) => agrees) ? 'solved' : 'diverged';
  const message = laps.length > 0 ? verdictOf(laps) : '';
  return {
    status: signal.aborted ? 'aborted' : ended,
    message,
    stages: laps.flatMap(({ stages }) => stages),
  };
}
