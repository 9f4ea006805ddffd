/** The main jobs as a hardware GPU gets them, on the adapter at hand. */
import { afterEach, expect, it, vi } from 'vitest';
import { overlay } from '../../bench/gpu-probe.js';
import { requestDevice } from '../../src/backend/webgpu/device.js';
import { emptyWaitOf } from '../../src/backend/webgpu/empty-wait.js';
import { JOBS } from '../../src/benchmark/jobs.js';
import { planted } from '../../src/benchmark/planted.js';
import * as h from '../../src/index.js';
import { assumeVariant } from '../../src/operators/tuning.js';
import { asHardware } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';
import { SLOW } from '../support/slow.js';

const real = await requestDevice();
const device = asHardware(real);
afterEach(() => vi.unstubAllGlobals());

// Teams of threads are slow in software, and are tested elsewhere.
vi.mock('../../src/backend/webgpu/webgpu-backend.js', async (original) => {
  const { WebGpuBackend } = await original();
  return {
    WebGpuBackend: class extends WebGpuBackend {
      constructor(chosen, overrides) {
        super(chosen, { ...overrides, cheapBarriers: false });
      }
    },
  };
});

it.each(JOBS)(
  '$name is done on the device alone, with few checks, and agrees with the CPU',
  SLOW,
  async (job) => {
    const trial = job.prepare(job.name === 'CT' ? 8e4 : 2.7e5);
    let checks = 0;
    const result = await trial.run({ device, onProgress: () => checks++ });
    expect(result.stages.map(({ backend }) => backend)).toEqual(['webgpu']);
    expect([trial.agree(await trial.run({ backend: 'cpu' }), result), checks <= 3]).toEqual([true, true]);
  },
);

it('screened primal-dual steps find new bases, and so reach 1e-11 in f32', SLOW, async () => {
  const { A, upper } = planted({ rows: 6000, cols: 1000, perRow: 22, slack: 0 });
  const problem = h.linearSystem({ A, lower: upper, upper });
  const { status, stages } = await h.solve(problem, { device, method: h.halpernPdhg(), tolerance: 1e-11 });
  expect([status, stages.length]).toEqual(['solved', 1]);
});

it("'auto' sweeps on the CPU, and asks for the GPU only once those fail", SLOW, async () => {
  cpuMayFinishFrom(Infinity);
  assumeVariant(device, {});
  const adapter = { limits: real.limits, features: real.features, requestDevice: async () => device };
  const requestAdapter = vi.fn(async () => adapter);
  vi.stubGlobal('navigator', { gpu: { requestAdapter } });
  const { A, upper } = planted({ rows: 53_000, cols: 26_000, perRow: 40, slack: 0.1 });
  const stagesOf = ({ stages }) => stages.map(({ method, backend }) => `${method} on ${backend}`);
  expect(stagesOf(await h.solve(h.linearSystem({ A, upper })))).toEqual(['relaxation on cpu']);
  expect(requestAdapter).not.toHaveBeenCalled();

  const problem = h.linearSystem({ A, upper: -1, xLower: -0.01, xUpper: 0.01 });
  const [{ iterations }] = (await h.solve(problem, { backend: 'cpu', maxIterations: 100 })).stages;
  const result = await h.solve(problem, { maxIterations: iterations + 1 });
  expect(stagesOf(result)).toEqual(['relaxation on cpu', 'surrogate-lbfgs on webgpu']);
});

const small = h.linearSystem(planted({ rows: 60, cols: 20, perRow: 3, slack: 0.1 }));

it('an abort does not wait for a device that never answers, and the solver then starts afresh', async () => {
  let isHung = false;
  const stop = new AbortController();
  const slow = overlay(real, {
    popErrorScope() {
      const report = real.popErrorScope();
      if (isHung) stop.abort();
      return isHung ? new Promise(() => {}) : report;
    },
  });
  await emptyWaitOf(slow);
  const solver = h.createSolver(small, { device: slow, method: h.surrogateBasic() });
  isHung = true;
  expect((await solver.solve(undefined, { signal: stop.signal })).status).toBe('aborted');
  isHung = false;
  expect((await solver.solve()).status).toBe('solved');
  solver.dispose();
});

it('a stack that polls is waited for once a window, and is never sent an empty write', async () => {
  const waits = { count: 0 };
  const queue = overlay(real.queue, {
    async onSubmittedWorkDone() {
      waits.count++;
      await Promise.all([real.queue.onSubmittedWorkDone(), new Promise((wake) => setTimeout(wake, 50))]);
    },
    writeBuffer(buffer, offset, data) {
      expect(data.byteLength).toBeGreaterThan(0);
      real.queue.writeBuffer(buffer, offset, data);
    },
  });
  const polled = overlay(real, { queue });
  expect(await emptyWaitOf(polled)).toBeGreaterThan(45);
  waits.count = 0;
  await h.solve(small, { device: polled, method: h.surrogateBasic(), maxIterations: 16 });
  expect(waits.count).toBe(0);
  const noRows = h.linearProgram({ A: [], cost: [1], xLower: 2, xUpper: 3 });
  const { status, stages } = await h.solve(noRows, { device: polled, x0: [3], method: h.halpernPdhg() });
  expect([status, stages[0].backend]).toEqual(['solved', 'webgpu']);
});

it('a named method that leaves the GPU says why', async () => {
  const f = h.leastSquares({
    A: [
      [1, 2],
      [3, 4.1],
    ],
    b: [0.3, 0.7],
  });
  const options = { device: real, method: h.restartedFista(), tolerance: 1e-12 };
  const { stages } = await h.solve(h.minimize({ f }), options);
  expect(stages.map(({ note }) => note)).toEqual([
    undefined,
    expect.stringMatching(/restarted-fista could do no more in f32/),
  ]);
});

it('a step of Newton-CG takes at most two read-backs', async () => {
  const { A, upper } = planted({ rows: 300, cols: 40, perRow: 5, slack: 0 });
  const problem = h.minimize({ f: h.logistic({ A, labels: upper.map(Math.sign), ridge: 0.01 }) });
  const options = { device: real, method: h.newtonCg(), tolerance: 1e-4 };
  const { status, iterations, stats } = await h.solve(problem, options);
  expect([status, iterations > 2]).toEqual(['solved', true]);
  expect(stats.readbacks).toBeLessThanOrEqual(2 * iterations + 1);
});
