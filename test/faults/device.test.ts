/** A real device that is destroyed, or that refuses buffers. */
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { overlay } from '../../bench/gpu-probe.js';
import { requestDevice, sharedDevice } from '../../src/backend/webgpu/device.js';
import { WebGpuBackend } from '../../src/backend/webgpu/webgpu-backend.js';
import { distance } from '../../src/benchmark/system.js';
import * as h from '../../src/index.js';
import { asHardware, using, withLimits } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';
import { eachSlowIf } from '../support/slow.js';
import { JOBS, thin } from './jobs.js';
import { wasmBytesInUse, withLedger } from './ledger.js';

const problem = h.linearSystem(thin);
const method = h.surrogateBasic();
const ledger = withLedger(await requestDevice());

beforeEach(() => cpuMayFinishFrom(Infinity));
afterEach(async () => {
  ledger.allow(Infinity);
  await expect.poll(() => [ledger.live.size, wasmBytesInUse()]).toEqual([0, 0]);
});

function expectTakeOver({ status, message, stages }, cause) {
  expect(status, message).toBe('solved');
  expect(stages.at(-1)).toMatchObject({ backend: 'cpu', note: expect.stringMatching(cause) });
}

/** Destroys the device at the end of a window, and keeps the point of each. */
function destroying(device, window) {
  const points = [];
  const onProgress = ({ x }) => points.push(x()) === window && device.destroy();
  return { points, options: { device, onProgress } };
}

describe('a lost device', () => {
  it.each([
    ['one window at a time', (device) => device],
    ['with a window in flight', asHardware],
  ])("hands a named method to the CPU under 'auto', from the last checked point: %s", async (_, guise) => {
    const { points, options } = destroying(guise(await requestDevice()), 2);
    const result = await h.solve(problem, { ...options, method });
    expectTakeOver(result, /lost/);
    expect(result.message).toMatch(/the CPU took over.*lost/);
    const [before, after] = result.stages;
    expect([before.backend, before.iterations + after.iterations]).toEqual(['webgpu', result.iterations]);
    const fromThere = await h.solve(problem, { backend: 'cpu', method, x0: await points[1] });
    expect(Math.abs(after.iterations / fromThere.iterations - 1)).toBeLessThan(0.1);
    expect(distance(thin, result.x)).toBeLessThanOrEqual(1e-6);
  });

  it('lets the automatic choice, a batch and a kept solver go on too, all at once', async () => {
    const { options } = destroying(await requestDevice(), 3);
    const solver = h.createSolver(problem, options);
    const results = await Promise.all([
      h.solve(problem, options),
      h.solveBatch(problem, [{}, { xUpper: 1 }], options),
      solver.solve(),
      solver.solve({ xLower: -1 }, { tolerance: 1e-9 }),
    ]);
    solver.dispose();
    for (const result of results.flat()) expectTakeOver(result, /lost/);
  });

  it("rejects under 'webgpu', with the checkpoint", async () => {
    const { points, options } = destroying(await requestDevice(), 2);
    const error = await h.solve(problem, { ...options, method, backend: 'webgpu' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(h.BackendError);
    expect(error.message).toMatch(/lost.*backend: 'auto'/);
    expect(error.checkpoint.x).toEqual(await points[1]);
    expect((await h.solve(problem, { warmStart: error.checkpoint })).status).toBe('solved');
  });

  it("is replaced if it was the library's own, also for a kept solver", async () => {
    const solver = h.createSolver(problem, { backend: 'webgpu', method });
    const { onProgress } = destroying(await sharedDevice(), 1).options;
    await expect(solver.solve(undefined, { onProgress })).rejects.toThrow(/lost/);
    const { stages } = await solver.solve(undefined, { maxIterations: 1 });
    solver.dispose();
    expect(stages).toMatchObject([{ backend: 'webgpu', iterations: 1 }]);
  });

  it('ends a wait that its driver never answers', async () => {
    const real = await requestDevice();
    const queue = overlay(real.queue, { onSubmittedWorkDone: () => new Promise(() => {}) });
    const waiting = new WebGpuBackend(overlay(real, { queue })).finish();
    real.destroy();
    await expect(waiting).rejects.toThrow(/lost/);
  });
});

describe('a failed allocation', () => {
  eachSlowIf(([kind]) => kind !== 'linearSystem', JOBS)('hands %s to the CPU', async (_, job) => {
    ledger.allow(3);
    const result = await job({ device: ledger.device });
    expectTakeOver(result, /exceeds the max buffer size/);
    expect(result.message).toMatch(/the CPU took over/);
  });

  it('does so whichever buffer it hits', async () => {
    const options = { device: ledger.device, method, tolerance: 0.1 };
    const before = ledger.made;
    await h.solve(problem, options);
    const needed = ledger.made - before;
    expect(needed).toBeGreaterThan(10);
    for (let count = 0; count < needed; count++) {
      ledger.allow(count);
      expectTakeOver(await h.solve(problem, options), /WebGPU/);
    }
  });

  it.each([
    ['throws', (real) => overlay(real, { createBuffer: () => new ArrayBuffer(2 ** 53 - 1) }), /alloc|length/],
    ['has limits too low for a vector', (real) => withLimits(real, { maxBufferSize: 256 }), /limit of 64/],
  ])("does so on a device that %s, and rejects under 'webgpu'", async (_, guise, cause) => {
    const device = guise(ledger.device);
    expectTakeOver(await h.solve(problem, { device }), cause);
    await expect(h.solve(problem, { device, backend: 'webgpu' })).rejects.toThrow(h.BackendError);
  });

  it('fails every later read, so that no zeros pass for numbers', () =>
    using(
      () => new WebGpuBackend(ledger.device),
      async (backend) => {
        const sound = backend.vector(1);
        ledger.allow(0);
        backend.vector(1);
        ledger.allow(Infinity);
        for (const _ of [1, 2]) await expect(backend.read([sound])).rejects.toThrow(h.BackendError);
      },
    ));
});
