/** Deno compiles shaders with naga, where Node and Chromium use Tint. Bun has another JavaScript engine. */
import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { secondDriver } from '../../scripts/adapter.js';
import { JOBS } from '../../src/benchmark/jobs.js';
import { methodsWhere, trialOf } from '../support/known.js';
import { expectNear } from '../support/numbers.js';
import { node } from '../support/process.js';
import { SLOW } from '../support/slow.js';

const PROGRAMS = 'test/runtimes/programs';
const RUNTIMES = {
  deno: { scope: '@deno', file: 'deno', flags: ['run', '-A', '--no-config', '--no-remote'] },
  bun: { scope: '@oven', file: 'bin/bun', flags: ['--no-install'] },
};
const OFFLINE = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
/** Deno sleeps some 10 ms in each read-back. Only separate processes overlap those waits. */
const PROCESSES = 8;

/** Install scripts are off, so the program stays in the package of this platform. */
function programOf({ scope, file }) {
  const folder = join(PROGRAMS, 'node_modules', scope);
  const name = process.platform === 'win32' ? `${file}.exe` : file;
  const path = readdirSync(folder)
    .map((platform) => join(folder, platform, name))
    .find(existsSync);
  expect(path, `a program in ${folder}`).toBeDefined();
  return path;
}

const stepsOn = (wanted, { stages }) =>
  stages.reduce((sum, { backend, iterations }) => sum + (backend === wanted ? iterations : 0), 0);

/** The CPU may only add the digits that f32 lacks. */
function expectDoneByWebGpu(result, name) {
  expect(result.stages[0].backend, name).toBe('webgpu');
  expect(stepsOn('webgpu', result), name).toBeGreaterThan(stepsOn('cpu', result));
}

describe('other runtimes', SLOW, () => {
  let driver: Awaited<ReturnType<typeof secondDriver>>;

  beforeAll(async () => {
    node(['scripts/install.js', PROGRAMS]);
    node(['node_modules/vite/bin/vite.js', 'build', '-c', 'test/runtimes/vite.config.ts']);
    driver = await secondDriver();
    // Past the reporter, which may hide what a passing test logs.
    process.stderr.write(`Deno and Bun run WebGPU on ${driver.name}.\n`);
  });

  async function resultsOf(name, ...part) {
    const runtime = RUNTIMES[name];
    const args = [...runtime.flags, 'test/runtimes/dist/guest.js', ...part];
    const options = { env: { ...driver.env, ...OFFLINE }, timeout: 170_000 };
    return JSON.parse((await promisify(execFile)(programOf(runtime), args, options)).stdout);
  }

  it.each(Object.keys(RUNTIMES))('%s agrees on the main jobs, on each back end', async (name) => {
    const { laps } = await resultsOf(name, 'mainJobs');
    expect(laps.filter(({ agrees }) => !agrees)).toEqual([]);
    const onCpu = laps.filter(({ backend }) => backend === 'cpu').flatMap(({ stages }) => stages);
    expect(onCpu.map(({ threads }) => threads)).toContain(2);
    expect(onCpu.flatMap(({ note }) => note ?? [])).toEqual([]);
    const onWebGpu = laps.filter(({ backend }) => backend === 'webgpu');
    expect(onWebGpu.map(({ job }) => job)).toEqual([...JOBS.slice(0, 2), ...JOBS].map((job) => job.name));
    for (const lap of onWebGpu) expectDoneByWebGpu(lap, lap.job);
  });

  it('deno runs the applications, and a program with no rows', async () => {
    const results = await resultsOf('deno', 'applications');
    for (const [name, { cpu, webgpu }] of Object.entries(results)) {
      expect([cpu.status, webgpu.status], name).toEqual(['solved', 'solved']);
      expectDoneByWebGpu(webgpu, name);
      // Each is within a gap of 1% of the optimum. A plan has no objective.
      if (name !== 'plan') expect(Math.abs(webgpu.objective / cpu.objective - 1), name).toBeLessThan(0.01);
    }
    expectNear(results.denoise.webgpu.x.slice(0, 3), [0.11, 0.11, 0.9], 0.005);
    expectNear(results.noRows.webgpu.x, [-1, 2], 1e-6);
  });

  it('deno finds a known answer with the shaders of every method', async () => {
    const entries = methodsWhere(({ backends }) => backends.includes('webgpu'));
    const shares = Array.from({ length: PROCESSES }, (_, share) =>
      resultsOf('deno', 'methods', ...entries.filter((_, k) => k % PROCESSES === share).map(({ id }) => id)),
    );
    const results = Object.assign({}, ...(await Promise.all(shares)));
    for (const entry of entries) {
      const { id, problem } = entry;
      const status = problem === 'leastViolation' ? 'least-violation' : 'solved';
      for (const [k, [, answer]] of trialOf(entry).instances.entries()) {
        const result = results[id][k];
        expect.soft(result, id).toMatchObject({ status, stages: [{ method: id, backend: 'webgpu' }] });
        expect.soft(result.iterations, id).toBeGreaterThan(0);
        const error = Math.max(...answer.map((value, j) => Math.abs(value - result.x?.[j])));
        expect.soft(error, id).toBeLessThan(0.05);
      }
    }
  });
});
