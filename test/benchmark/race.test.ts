import { expect, it } from 'vitest';
import { JOBS } from '../../src/benchmark/jobs.js';
import { probe } from '../../src/benchmark/probe.js';
import { raceBackends, SMALL_NONZEROS } from '../../src/benchmark/race.js';
import { placeOf, reportOf } from '../../src/benchmark/report.js';

const SETUP = { machine: 'this machine', runtime: 'this runtime' };
const [SYSTEM] = JOBS;

async function lapsOf(settings) {
  const laps = [];
  const small = { jobs: [SYSTEM], nonzeros: SMALL_NONZEROS, repeatMs: 0 };
  for await (const lap of raceBackends({ ...small, ...settings })) laps.push(lap);
  return laps;
}

/** A real job, whose results on `'auto'` pass through `spoil`. */
const spoiled = ({ name, prepare }, spoil) => ({
  name,
  prepare(nonzeros) {
    const { run, agree } = prepare(nonzeros);
    return { agree, run: (options) => run(options).then(options.backend === 'auto' ? spoil : undefined) };
  },
});

it('shows a wrong answer to any job plainly', async () => {
  const shift = (result) => ({ ...result, x: result.x.map((value) => value + 1) });
  const laps = await lapsOf({ jobs: JOBS.map((job) => spoiled(job, shift)) });
  expect(laps.map(({ agrees }) => agrees)).toEqual(JOBS.flatMap(() => [true, false]));
  const report = reportOf(SETUP, laps);
  expect(report).toMatch(/\| Linear system .*\| auto .*\| DISAGREES \(solved\)/);
  expect(report).toContain(`**${JOBS.length} of ${laps.length} runs FAILED OR DISAGREE`);
});

it('reports an error, and goes on', async () => {
  const laps = await lapsOf({
    jobs: [spoiled(SYSTEM, () => Promise.reject(new Error('It broke.'))), SYSTEM],
  });
  expect(laps.map(({ status }) => status)).toEqual(['solved', 'error', 'solved', 'solved']);
  expect(reportOf(SETUP, laps)).toMatch(/\| FAILED .*Linear system, on auto: It broke\./s);
});

it('checks the repeats too', async () => {
  let runs = 0;
  const later = (result) => (runs++ === 0 ? result : { ...result, status: 'stalled' });
  const laps = await lapsOf({ jobs: [spoiled(SYSTEM, later)], lanes: ['auto'], repeatMs: 1 });
  expect(laps).toMatchObject([{ status: 'stalled', agrees: false }]);
});

it('does not take an abort for a disagreement', async () => {
  const stopper = new AbortController();
  const onProgress = (_progress, _job, lane) => lane === 'auto' && stopper.abort();
  const laps = await lapsOf({ jobs: JOBS.slice(1), signal: stopper.signal, onProgress });
  expect(laps).toMatchObject([{ backend: 'cpu', agrees: true }]);
});

it('holds WebGPU alone against the CPU, and keeps a software adapter small and named', async () => {
  const [{ adapter }] = (await probe()).stages;
  const isSoftware = adapter.includes('software');
  const laps = await lapsOf({ adapter, lanes: ['webgpu'], nonzeros: undefined });
  expect(laps).toMatchObject([{ backend: 'webgpu', agrees: true }]);
  expect(laps[0].nonzeros === SMALL_NONZEROS).toBe(isSoftware);
  expect(placeOf(laps[0])).toBe(isSoftware ? 'software adapter' : 'GPU');
  const report = reportOf({ ...SETUP, adapter }, laps);
  expect(report).toContain(`Machine: this machine\n- Runtime: this runtime\n- WebGPU adapter: ${adapter}`);
  expect(report.includes('not of a GPU')).toBe(isSoftware);
});
