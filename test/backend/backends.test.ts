import { describe, expect, it } from 'vitest';
import { isSoftware, requestDevice, sharedDevice } from '../../src/backend/webgpu/device.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import { BackendError, linearSystem, solve, surrogateBasic, surrogateCombined } from '../../src/index.js';
import { openGpu, using, withLimits } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';

const method = surrogateBasic();
const medium = planted({ rows: 20_001, cols: 9001, perRow: 15, slack: 0.1 });
const thin = linearSystem(planted({ rows: 1001, cols: 503, perRow: 9, slack: 1e-3 }));

describe('WebGPU', () => {
  it.each([
    ['cut short', { maxIterations: 160 }, 'iteration-limit'],
    ['to 1e-9', { tolerance: 1e-9 }, 'solved'],
  ])('a long run %s takes at most 6 dispatches a step and a read-back per 16', async (_, options, ending) => {
    const { status, iterations, stats } = await solve(thin, { backend: 'webgpu', method, ...options });
    expect(status).toBe(ending);
    expect(iterations).toBeGreaterThanOrEqual(160);
    expect(stats.dispatches).toBeLessThanOrEqual(6 * iterations);
    expect(stats.readbacks).toBeLessThanOrEqual(iterations / 16);
  });

  it.each([method, surrogateCombined({ blocks: 3 })])(
    '$id solves on a device with low limits',
    async (chosen) => {
      const limits = {
        maxStorageBufferBindingSize: 2 ** 14,
        maxStorageBuffersPerShaderStage: 8,
        maxComputeWorkgroupsPerDimension: 3,
      };
      const system = planted({ rows: 2001, cols: 1003, perRow: 9, slack: 0.5 });
      const device = withLimits(await sharedDevice(), limits);
      const { status, x, stats, iterations } = await solve(linearSystem(system), {
        device,
        method: chosen,
        tolerance: 1e-9,
      });
      expect([status, distance(system, x) <= 1e-9]).toEqual(['solved', true]);
      expect(stats.dispatches).toBeGreaterThan(12 * iterations);
    },
  );

  it("borrows the caller's device, and rejects once it is lost", async () => {
    const device = await requestDevice();
    for (const _ of [1, 2]) {
      expect((await solve(thin, { device, maxIterations: 1 })).stages).toMatchObject([
        { backend: 'webgpu', iterations: 1 },
      ]);
    }
    const onProgress = () => device.destroy();
    await expect(solve(thin, { backend: 'webgpu', device, onProgress })).rejects.toThrow(/lost/);
  });

  it('turns a late WebGPU error into a rejection, not into zeros', () =>
    using(openGpu, async (backend) => {
      const out = backend.vector(1);
      backend.bind({
        kernel: { name: 'broken', parameters: { out: 'out' }, wgsl: 'fn main(' },
        args: { out },
        groups: 1,
      })();
      await expect(backend.read([out])).rejects.toThrow(BackendError);
    }));

  it('finishes on the CPU where f32 cannot tell two rows from opposites', async () => {
    cpuMayFinishFrom(Infinity);
    const wedge = linearSystem({
      A: [
        [1, 1e-7],
        [-1, 1e-7],
      ],
      upper: -1,
    });
    const { status, stages } = await solve(wedge, { backend: 'webgpu', method });
    expect([status, ...stages.map(({ backend }) => backend)]).toEqual(['solved', 'webgpu', 'cpu']);
  });

  it("'auto' takes it for a large problem, unless the adapter is software", async () => {
    const large = linearSystem(planted({ rows: 50_000, cols: 1000, perRow: 45, slack: 1 }));
    const { stages } = await solve(large, { maxIterations: 1 });
    expect(stages[0].backend).toBe(isSoftware(await sharedDevice()) ? 'cpu' : 'webgpu');
    expect((await solve(thin, { maxIterations: 1 })).stages[0].backend).toBe('cpu');
  });
});

describe('CPU threads', () => {
  it.each([1, 2, 5])('%i of them solve a system, with the same bits each time', async (threads) => {
    const run = () => solve(linearSystem(medium), { backend: 'cpu', method, threads, tolerance: 1e-9 });
    const [first, ...others] = [await run(), ...(await Promise.all([run(), run()]))];
    expect(first).toMatchObject({ status: 'solved', stages: [{ threads }] });
    expect(distance(medium, first.x)).toBeLessThanOrEqual(1e-9);
    for (const { x } of others) expect(x).toEqual(first.x);
  });

  it('are not started for a small problem', async () => {
    expect((await solve(thin, { method, threads: 4, maxIterations: 1 })).stages[0].threads).toBe(1);
  });
});
