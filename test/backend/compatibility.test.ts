import { afterEach, expect, it, vi } from 'vitest';
import { create } from 'webgpu';
import { overlay } from '../../bench/gpu-probe.js';
import { requestDevice } from '../../src/backend/webgpu/device.js';
import * as h from '../../src/index.js';
import { asHardware, withLimits } from '../support/backends.js';

/** Dawn crashes if its instance is collected while a device lives. */
globalThis.compatibleDawn = create([]);

/** Dawn's real adapter in compatibility mode, and no other. */
function offerOnlyCompatibility(change = (adapter) => adapter) {
  const requestAdapter = async (options) =>
    options.featureLevel === 'compatibility' ? change(await compatibleDawn.requestAdapter(options)) : null;
  vi.stubGlobal('navigator', { gpu: overlay(compatibleDawn, { requestAdapter }) });
}

afterEach(() => vi.unstubAllGlobals());

it('an adapter in compatibility mode solves problems, where there is no other', async () => {
  offerOnlyCompatibility();
  const real = await requestDevice();
  expect(real.features.has('core-features-and-limits')).toBe(false);
  expect(real.limits.maxComputeInvocationsPerWorkgroup).toBe(128);
  // biome-ignore format: a matrix
  const A = [[1, 1], [1, -1]];
  const problems = [
    [h.linearSystem({ A, lower: [3, 1], upper: [3, 1] })],
    [h.minimize({ f: h.poisson({ A, counts: [3, 1] }) }), h.newtonCg()],
  ];
  for (const device of [real, asHardware(real)]) {
    for (const [problem, method] of problems) {
      const { status, stages, x } = await h.solve(problem, { backend: 'webgpu', device, method });
      expect([status, stages[0].backend]).toEqual(['solved', 'webgpu']);
      expect([...x]).toEqual([expect.closeTo(2, 4), expect.closeTo(1, 4)]);
    }
  }
  real.destroy();
});

it('one with too few storage buffers is refused, with the reason', async () => {
  offerOnlyCompatibility((adapter) => withLimits(adapter, { maxStorageBuffersPerShaderStage: 4 }));
  await expect(requestDevice()).rejects.toThrow(
    /allows 4 storage buffers in a shader, and the kernels need 8/,
  );
});
