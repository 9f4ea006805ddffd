/** Ways in which users of other solvers and GPU libraries have come to grief. */
import { afterEach, describe, expect, it, vi } from 'vitest';
import { parallelBeam, reconstruct, sart, sirt } from '../../src/applications/tomography/index.js';
import { Pacer } from '../../src/backend/pacer.js';
import { sharedDevice } from '../../src/backend/webgpu/device.js';
import { WebGpuBackend } from '../../src/backend/webgpu/webgpu-backend.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import * as h from '../../src/index.js';
import { BACKENDS, openGpu, using, withLimits } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';

afterEach(() => vi.restoreAllMocks());

describe('WebGPU', () => {
  it("gets the adapter's own limits, and yet binds less than 2 GiB", async () => {
    const device = await sharedDevice();
    expect(device.limits.maxStorageBufferBindingSize).toBeGreaterThan(2 ** 27);
    const vast = withLimits(device, { maxBufferSize: 2 ** 34, maxStorageBufferBindingSize: 2 ** 34 });
    expect(() => new WebGpuBackend(vast).vector(2 ** 29)).toThrow(/exceeds this WebGPU device's limit/);
  });

  it('is given slow steps a few at a time, so that no watchdog fires', () =>
    using(openGpu, async (backend) => {
      const STEP_MS = 10;
      const submissions = [0];
      let now = 0;
      vi.spyOn(performance, 'now').mockImplementation(() => now);
      const finish = backend.finish.bind(backend);
      vi.spyOn(backend, 'finish').mockImplementation(async () => {
        now += STEP_MS * (submissions.at(-2) ?? 0);
        submissions.push(0);
        return finish();
      });
      const pacer = new Pacer(backend, () => submissions[submissions.length - 1]++);
      await pacer.run(
        200,
        async () => [],
        async () => true,
      );
      expect([submissions.reduce((a, b) => a + b), Math.max(...submissions)]).toEqual([200, 40 / STEP_MS]);
    }));

  it.each(['bitcast<f32>(0x7fc00000u | i)', '0.0', '2 * x(i)'])(
    'decides nothing, so a shader that gives %s leaves the answer right',
    async (wrong) => {
      cpuMayFinishFrom(Infinity);
      const wgsl = `fn apply(i: u32) -> f32 { return ${wrong}; } fn adjoint(j: u32) -> f32 { return y(j); }`;
      const A = h.operator({ rows: 2, cols: 2, apply: (x) => x, adjoint: (y) => y, wgsl });
      const problem = h.linearSystem({ A, lower: [1, 2], upper: [1.5, 2] });
      const { status, x, stages } = await h.solve(problem, {
        backend: 'webgpu',
        method: h.surrogateBasic(),
        maxIterations: 2000,
      });
      const holds = x[0] >= 1 - 1e-6 && x[0] <= 1.5 + 1e-6 && Math.abs(x[1] - 2) <= 1e-6;
      expect([stages[0].backend, x.every(Number.isFinite), status === 'solved']).toEqual([
        'webgpu',
        true,
        holds,
      ]);
    },
  );
});

describe.each(BACKENDS)('on %s', (backend) => {
  it('a contradiction of the size of rounding proves nothing', async () => {
    cpuMayFinishFrom(0.01);
    // In f64, 0.1 + 0.2 exceeds 0.3 by 6e-17.
    const system = { A: [[1, 1]], upper: 0.3, xLower: [0.1, 0.2] };
    expect(h.checkCertificate(system, [1]).valid).toBe(false);
    const program = h.linearProgram({ ...system, cost: [1, -1] });
    const { status } = await h.solve(program, { backend, tolerance: 0, maxIterations: 200 });
    expect(['stalled', 'iteration-limit']).toContain(status);
  });

  it('a tiny infeasible program is never optimal', async () => {
    cpuMayFinishFrom(0.7);
    // biome-ignore format: a matrix
    const system = { A: [[1, -1, 0], [0, 1, -1], [-1, 0, 1]], upper: [0, 0, -1e-3], xLower: 0, xUpper: 1e3 };
    const { status, certificate } = await h.solve(h.linearProgram({ ...system, cost: [0, 0, 1] }), {
      backend,
    });
    expect([status, h.checkCertificate(system, certificate).valid]).toEqual(['infeasible', true]);
  });

  it('a violation between two tolerances is reported with its row and the tolerance', async () => {
    const system = {
      A: [[1], [1]],
      lower: [1 + 4.7e-7, -Infinity],
      upper: [Infinity, 1],
      rowNames: ['floor', 'roof'],
    };
    const loose = await h.solve(h.linearSystem(system), { backend, x0: [1] });
    expect(loose).toMatchObject({ status: 'solved', worst: { name: 'floor' } });
    expect(loose.message).toMatch(/4\.70e-7, at row floor, within the tolerance of 0\.000001/);
    const tight = await h.solve(h.linearSystem(system), { backend, x0: [1], tolerance: 1e-7 });
    expect([tight.status, tight.residual < 5e-7]).toEqual(['infeasible', true]);
  });

  it('a rough optimum can be polished until it is feasible, at little cost to its objective', async () => {
    const { A, upper, hidden: cost } = planted({ rows: 120, cols: 40, perRow: 6, slack: 0.5 });
    const system = { A, upper, xLower: -1, xUpper: 1 };
    const rough = await h.solve(h.linearProgram({ ...system, cost }), {
      backend,
      tolerance: 1e-3,
      method: h.halpernPdhg(),
    });
    const { x } = await h.solve(h.linearSystem(system), { backend, x0: rough.x, tolerance: 1e-12 });
    expect([distance(system, rough.x) > 1e-7, distance(system, x) <= 1e-12]).toEqual([true, true]);
    expect(x.reduce((sum, entry, j) => sum + entry * cost[j], 0) / rough.objective).toBeCloseTo(1, 2);
  });

  it.each([sirt(), sart()])(
    '$id gives no weight to rays that miss and pixels that none crosses',
    async (method) => {
      const projector = parallelBeam({ size: 8, angles: [0, 0.01], detectorCount: 6, rotationCenter: -2 });
      const sinogram = new Float64Array(projector.rows);
      projector.apply(new Float64Array(64).fill(1), sinogram);
      const { status, x } = await reconstruct(
        { projector, sinogram, noise: 0 },
        { backend, method, tolerance: 1e-2 },
      );
      expect([status, sinogram.includes(0), x[0], x.every(Number.isFinite)]).toEqual([
        'solved',
        true,
        0,
        true,
      ]);
    },
  );
});
