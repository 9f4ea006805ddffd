import { afterEach, describe, expect, it, vi } from 'vitest';
import { programResidual } from '../../bench/claims.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import {
  createSolver,
  csr,
  halpernPdhg,
  leastViolation,
  linearProgram,
  linearSystem,
  solve,
} from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { cpuMayFinishFrom } from '../support/hand-over.js';
import { expectNear, randomVector } from '../support/numbers.js';
import { slowOnGpu } from '../support/slow.js';
import { expectCertificate } from '../support/systems.js';

const { A: arrays, upper } = planted({ rows: 200, cols: 60, perRow: 6, slack: 0.1 });
const A = csr(arrays);
const shifted = (by) => upper.map((bound) => bound + by);
const open = [];
const keep = (solver) => open[open.push(solver) - 1];
afterEach(() => {
  for (const solver of open.splice(0)) solver.dispose();
  vi.restoreAllMocks();
});

describe.each(BACKENDS)('a kept solver on %s', (backend) => {
  it('follows its bounds from feasible to infeasible and back', slowOnGpu(backend), async () => {
    const solver = keep(createSolver(linearSystem({ A, upper }), { backend }));
    expect((await solver.solve()).status).toBe('solved');
    expect(await solver.solve({ upper: shifted(1) })).toMatchObject({ status: 'solved', iterations: 0 });

    // A certificate is finished in f64.
    cpuMayFinishFrom(Infinity);
    const refuted = await solver.solve({ upper: shifted(-0.5) });
    expectCertificate({ A, upper: shifted(-0.5) }, refuted.certificate);
    expect(await solver.solve({ upper: shifted(-0.6) })).toMatchObject({
      status: 'infeasible',
      iterations: 0,
    });

    await solver.solve({ upper: shifted(3) });
    const { status, x } = await solver.solve({ xLower: 0 });
    expect([status, distance({ A, upper: shifted(3), xLower: 0 }, x) <= 1e-6]).toEqual(['solved', true]);
  });

  it(
    'goes on from the last point and duals, and neither scales nor uploads again',
    slowOnGpu(backend),
    async () => {
      const program = { A, upper, xLower: -1, xUpper: 1, cost: randomVector(60, 1) };
      const options = { backend, method: halpernPdhg() };
      const solver = keep(createSolver(linearProgram(program), options));
      (await solver.solve()).x.fill(Number.NaN);
      const changed = { ...program, upper: shifted(1e-5) };
      const cold = await solve(linearProgram(changed), options);

      const passes = ['load', 'measureRows', 'transposed'].map((name) => vi.spyOn(A, name));
      const { x, duals, iterations } = await solver.solve({ upper: changed.upper });
      expect(programResidual(changed, x, duals)).toBeLessThanOrEqual(1e-6);
      expect(iterations).toBeLessThan(cold.iterations / 2);
      for (const pass of passes) expect(pass).not.toHaveBeenCalled();
    },
  );
});

it('takes a new cost, and recovers from an unbounded one', async () => {
  const solver = keep(createSolver(linearProgram({ A: [[1, -1]], upper: 1, xLower: 0, cost: [-1, 0] })));
  expect((await solver.solve()).status).toBe('unbounded');
  expectNear((await solver.solve({ cost: [-1, 2] })).x, [1, 0], 1e-5);
});

it('takes new data for least violation', async () => {
  const solver = keep(createSolver(leastViolation({ A: [[1], [1]], lower: [0, 2], upper: [0, 2] })));
  expectNear((await solver.solve()).x, [1], 1e-5);
  expectNear((await solver.solve({ lower: [0, 8], upper: [0, 8] })).x, [4], 1e-5);
});

it('refuses bad changes whole, and stays usable', async () => {
  const solver = keep(createSolver(linearSystem({ A: [[1]], lower: 1, upper: 2 })));
  await expect(solver.solve({ lower: 3, xLower: 9 })).rejects.toThrow(/lower\[0\] is 3/);
  await expect(solver.solve({ cost: [1] })).rejects.toThrow(/cost is not among the changes/);
  await expect(solver.solve({}, { backend: 'cpu' })).rejects.toThrow(/backend is not among/);
  expect((await solver.solve()).status).toBe('solved');
});

it('runs overlapping solves in turn, each with the bounds that it was given', async () => {
  const solver = keep(createSolver(linearSystem({ A: [[1]] })));
  const b = Float64Array.of(0);
  const results = await Promise.all(
    [1, 2, 3].map((value) => solver.solve({ lower: b.fill(value), upper: b })),
  );
  expectNear(
    results.map(({ x }) => x[0]),
    [1, 2, 3],
    1e-6,
  );
});

it('aborts what is waiting when it is disposed of, and refuses more', async () => {
  const solver = createSolver(linearSystem({ A, upper }));
  const waiting = solver.solve();
  solver.dispose();
  solver.dispose();
  expect((await waiting).status).toBe('aborted');
  await expect(solver.solve()).rejects.toThrow(/disposed/);
});
