/** What the driver relies on in every problem, and the debug mode of formulas. */
import { describe, expect, it } from 'vitest';
import { catalogue } from '../../src/catalogue.js';
import * as h from '../../src/index.js';
import { inDebugMode } from '../../src/solver/debug.js';
import { DeviceLoop } from '../../src/solver/device-loop.js';
import { Workspace } from '../../src/solver/workspace.js';
import { KNOWN, trialOf } from '../support/known.js';
import { expectNear } from '../support/numbers.js';

describe.each(Object.keys(KNOWN))('a check of %s', (kind) => {
  it('changes neither its task nor its point, and does not depend on the checks before it', () => {
    for (const [problem, , start = {}] of KNOWN[kind]) {
      const { task, candidate } = Object.freeze(problem.prepare(start)).start(start);
      const check = (x) => Object.freeze(task).check({ x }, { tolerance: 1e-6 });
      const x = candidate.x.map((entry, j) => entry + 0.25 / (j + 1));
      const given = x.slice();
      const first = check(x);
      check(x.map((entry) => 3 * entry));
      expect([check(x), x]).toEqual([first, given]);
    }
  });
});

it('a program keeps its cost once a ray is found', async () => {
  const problem = h.linearProgram({ A: [[1, -1]], upper: 1, xLower: 0, cost: [-1, 0] });
  const solver = h.createSolver(problem);
  expect((await solver.solve()).status).toBe('unbounded');
  const { status, objective } = await solver.solve({ xUpper: 2 });
  solver.dispose();
  expect([status, Number(objective.toFixed(4))]).toEqual(['solved', -2]);
});

it.each([
  ['methodOfMultipliers', h.methodOfMultipliers()],
  ['aggregationKnownOptimum', h.aggregationKnownOptimum({ optimum: 0 })],
])('%s takes a problem with no constraints', async (_, method) => {
  const f = h.leastSquares({ A: h.identity(2), b: [0.5, -0.25] });
  const over = h.box({ lower: -1, upper: 1 });
  const { status, x } = await h.solve(h.minimize({ f, over }), { method, tolerance: 1e-4 });
  expect(status).toBe('solved');
  expectNear(x, [0.5, -0.25], 1e-3);
});

describe('debug mode', () => {
  it('names the line and the entry at which a value stops being finite', async () => {
    const method = {
      id: 'faulty',
      problems: ['minimize'],
      start(task, backend) {
        const space = new Workspace(task, backend, 'x');
        const step = space.compute({}, 'let root = sqrt(x)\nx = root - 2');
        return new DeviceLoop(backend, space.state.x, task.work).iteration({ step });
      },
    };
    const problem = h.minimize({ f: h.leastSquares({ A: h.identity(2), b: [1, 1] }) });
    const options = { x0: [100, 1] };
    expect((await h.solve(problem, { ...options, method })).status).toBe('diverged');
    await expect(h.solve(problem, { ...options, method: inDebugMode(method) })).rejects.toThrow(
      'gives NaN at entry 1 in the line: let root = sqrt(x)',
    );
  });

  it.each(['surrogate-basic', 'halpern-pdhg', 'cq'])('leaves the iterates of %s as they are', async (id) => {
    const { method, instances } = trialOf(catalogue.find((entry) => entry.id === id));
    const [[problem, , start]] = instances;
    const run = (chosen) => h.solve(problem, { ...start, method: chosen, maxIterations: 5, tolerance: 0 });
    expectNear((await run(inDebugMode(method))).x, (await run(method)).x, 1e-12);
  });
});
