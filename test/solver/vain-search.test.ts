import { expect, it } from 'vitest';
import * as h from '../../src/index.js';
import { compute } from '../../src/kernels/compute.js';
import { DeviceLoop } from '../../src/solver/device-loop.js';
import { BACKENDS } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';

const neverAccepts = {
  id: 'never-accepts',
  problems: ['minimize'],
  start(task, backend) {
    const accepted = backend.scalar();
    const step = compute(backend, { accepted }, 'accepted = 0');
    return new DeviceLoop(backend, backend.vector(task.size), task.work).iteration({ step, accepted });
  },
};

it.each(BACKENDS)('a search that accepts no trial stalls, on %s', async (backend) => {
  cpuMayFinishFrom(Infinity);
  const problem = h.minimize({ f: h.leastSquares({ A: [[2]], b: [6] }) });
  const { status, stages, stats } = await h.solve(problem, { backend, method: neverAccepts, timeLimit: 30 });
  expect(status).toBe('stalled');
  expect(stages.map((stage) => stage.backend)).toEqual([...new Set([backend, 'cpu'])]);
  expect(stats.dispatches).toBeLessThan(20_000);
});
