import { JOBS } from '../../src/benchmark/jobs.js';
import { probe } from '../../src/benchmark/probe.js';
import { raceBackends, SMALL_NONZEROS } from '../../src/benchmark/race.js';

/** Enough for CPU threads and the paths of large matrices. */
const LARGE_NONZEROS = 200_000;

/** The two linear systems large, and then all of them small, once on each back end. */
export async function mainJobs() {
  const [{ adapter }] = (await probe()).stages;
  const laps = [];
  for (const size of [{ jobs: JOBS.slice(0, 2), nonzeros: LARGE_NONZEROS }, { nonzeros: SMALL_NONZEROS }])
    for await (const lap of raceBackends({ ...size, adapter, threads: 2, repeatMs: 0 })) laps.push(lap);
  return { adapter, laps };
}
