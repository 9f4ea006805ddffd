/** What only a hardware GPU is given, run on the adapter at hand. */
import { expect, it } from 'vitest';
import { Probe } from '../../bench/gpu-probe.js';
import { offeredShuffleWidth, sharedDevice } from '../../src/backend/webgpu/device.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import * as h from '../../src/index.js';
import { timeVariants, tune } from '../../src/operators/tuning.js';
import { asHardware } from '../support/backends.js';
import { expectNear } from '../support/numbers.js';

const real = await sharedDevice();
const device = asHardware(real);
const { A, upper } = planted({ rows: 60, cols: 20, perRow: 3, slack: 0 });
const equations = { A, lower: upper, upper };
const sets = h.feasibility({ sets: [h.ball({ center: [-1, 0] }), h.ball({ center: [1, 0] })] });

it('times every variant, each of which gives the right sums, and keeps the choice', async () => {
  const timings = await timeVariants(device, 128);
  expect(timings.every(({ ms }) => ms > 0 && ms < Infinity)).toBe(true);
  expect(new Set(timings.map(({ variant }) => variant.shuffleWidth))).toEqual(
    new Set([1, offeredShuffleWidth(real)]),
  );
  const chosen = tune(device, 128);
  expect(timings.map(({ variant }) => variant)).toContainEqual(await chosen);
  expect(tune(device)).toBe(chosen);
});

it.each([h.surrogateBasic(), h.halpernPdhg()])(
  '$id reaches 1e-10 in f32 with windows queued ahead',
  async (method) => {
    const { status, x, stages } = await h.solve(h.linearSystem(equations), {
      device,
      method,
      tolerance: 1e-10,
    });
    expect([status, stages.length, distance(equations, x) <= 1e-10]).toEqual(['solved', 1, true]);
  },
);

it('queues the next window before the check, and counts only the steps that it returns', async () => {
  const options = { method: h.parallelProjection(), x0: [0, 1], maxIterations: 70, tolerance: 0 };
  const runs = [];
  for (const chosen of [real, device]) {
    const probe = new Probe(chosen);
    const asked = [];
    const result = await h.solve(sets, {
      ...options,
      device: probe.device,
      onProgress: () => asked.push(probe.counts.bytesUp),
    });
    runs.push({ ...result, asked });
  }
  const [inTurn, ahead] = runs;
  expect([ahead.iterations, ahead.stats]).toEqual([70, inTurn.stats]);
  expectNear(ahead.x, inTurn.x, 1e-7);
  expect(ahead.asked[0]).toBe(inTurn.asked[1]);
});

it('a window in flight outlives neither a callback that throws nor an abort', async () => {
  const options = { device, method: h.parallelProjection(), x0: [0, 1], tolerance: 0 };
  const solver = h.createSolver(sets, options);
  const onProgress = () => {
    throw new Error('mine');
  };
  await expect(solver.solve(undefined, { onProgress })).rejects.toThrow('mine');
  const stop = new AbortController();
  expect(
    (await solver.solve(undefined, { signal: stop.signal, onProgress: () => stop.abort() })).status,
  ).toBe('aborted');
  expect((await solver.solve(undefined, { tolerance: 1e-2 })).status).toBe('solved');
  solver.dispose();
});

it.each([
  [h.linearSystem(equations), h.surrogateBasic()],
  [h.linearSystem(equations), h.halpernPdhg()],
  [sets, h.cqAccelerated()],
])('makes no pipeline or bind group after its first window: %#', async (problem, method) => {
  const probe = new Probe(real);
  const made = [];
  const onProgress = () => made.push(probe.counts.pipelines + probe.counts.bindGroups);
  await h.solve(problem, {
    device: probe.device,
    method,
    tolerance: 0,
    maxIterations: 100,
    onProgress,
    ...(problem === sets && { x0: [0, 1] }),
  });
  expect([made.length > 1, made[0] > 0, new Set(made).size]).toEqual([true, true, 1]);
});
