import { describe, expect, it } from 'vitest';
import {
  createSolver,
  diagonal,
  halpernPdhg,
  InputError,
  interiorPoint,
  linearProgram,
  operator,
  solve,
} from '../../../src/index.js';
import { BACKENDS } from '../../support/backends.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { expectNear, toSparse } from '../../support/numbers.js';
import { plantedProgram } from '../../support/programs.js';
import { slowIf } from '../../support/slow.js';
import { expectCertificate } from '../../support/systems.js';

/** The point of x + y >= 2 nearest to 0, in the norm of Q. */
const small = { A: [[1, 1]], lower: 2, cost: [0, 0], Q: diagonal([1, 3]) };

describe.each([
  ...BACKENDS.map((backend) => [`the automatic choice on ${backend}`, { backend }]),
  ['halpern-pdhg', { backend: 'cpu', method: halpernPdhg() }],
  // With no limit, WebGPU gives up after 5000 steps without progress, and the planted program has such a stretch.
  ['halpern-pdhg on webgpu', { backend: 'webgpu', method: halpernPdhg(), maxIterations: 20_000 }],
  ['interior-point', { method: interiorPoint() }],
])('%s', (_, options) => {
  /** The automatic choice soon leaves a small program to interior-point steps. A named method must do it all. */
  const mayHandOverFrom = (fraction) => cpuMayFinishFrom(options.method ? 0 : fraction);

  it('gives the optimum and its price, in either sense', async () => {
    mayHandOverFrom(0.05);
    for (const sign of [1, -1]) {
      const program = sign > 0 ? small : { ...small, Q: diagonal([-1, -3]), sense: 'max' };
      const result = await solve(linearProgram(program), { ...options, tolerance: 1e-9 });
      expect(result.status).toBe('solved');
      expectNear(
        [...result.x, result.objective, result.dualObjective, ...result.duals, ...result.reducedCosts],
        [1.5, 0.5, 1.5 * sign, 1.5 * sign, 1.5 * sign, 0, 0],
        1e-7,
      );
    }
  });

  const others = [{ rank: 40 }, { rank: 1 }, { scale: 1e-5 }, { scale: 1e6 }];
  it.each([{}, ...(options.backend === 'webgpu' ? [] : others)])(
    'finds a planted optimum with %o',
    slowIf(options.backend === 'webgpu'),
    async (shape) => {
      mayHandOverFrom(0.05);
      const { program, optimum } = plantedProgram(1, shape);
      const { status, objective } = await solve(linearProgram(program), options);
      expect(status).toBe('solved');
      expect(objective / optimum).toBeCloseTo(1, 4);
    },
  );

  it('takes a ray only where Q is flat', async () => {
    // The residual does not fall along a ray, which is finished in f64.
    cpuMayFinishFrom(Infinity);
    const program = { A: [[1, 0]], lower: 0, cost: [-1, -1] };
    const Q = [
      [1, -1],
      [-1, 1],
    ];
    const { status, ray } = await solve(linearProgram({ ...program, Q }), options);
    expect([status, ray[0] > 0]).toEqual(['unbounded', true]);
    expect(ray[1] / ray[0]).toBeCloseTo(1, 8);
    const curved = await solve(linearProgram({ ...program, Q: diagonal([1e-3, 1]) }), options);
    expect(curved.status).toBe('solved');
    expect(curved.objective).toBeCloseTo(-500.5, 2);
  });

  it('proves that there is no point', async () => {
    const program = { ...small, xUpper: 0.5 };
    const { status, certificate } = await solve(linearProgram(program), options);
    expect(status).toBe('infeasible');
    expectCertificate({ ...program, A: toSparse(program.A) }, certificate);
  });
});

it('solves forty planted programs', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const shape = { rows: 1 + (seed % 30), cols: 2 + (seed % 23), rank: 1 + (seed % 11) };
    const { program, optimum } = plantedProgram(seed, shape);
    for (const method of [undefined, interiorPoint()]) {
      const { status, objective } = await solve(linearProgram(program), { method });
      expect([seed, status]).toEqual([seed, 'solved']);
      expect(Math.abs(objective - optimum)).toBeLessThan(1e-5 * (1 + Math.abs(optimum)));
    }
  }
});

it('needs no cost and no rows beside Q', async () => {
  expectNear((await solve(linearProgram({ Q: diagonal([1, 3]), xLower: [-1, 2] }))).x, [0, 2], 1e-4);
});

it('takes Q as an operator, and keeps it through an update', async () => {
  const apply = (x, out) => out.set([x[0], 3 * x[1]]);
  const problem = linearProgram({ ...small, Q: operator({ rows: 2, cols: 2, apply, adjoint: apply }) });
  const solver = await createSolver(problem, { tolerance: 1e-9 });
  expectNear((await solver.solve()).x, [1.5, 0.5], 1e-7);
  expectNear((await solver.solve({ lower: 4 })).x, [3, 1], 1e-7);
  solver.dispose();
  await expect(solve(problem, { method: interiorPoint() })).rejects.toThrow(/entries of Q/);
});

it.each([
  [{ Q: [[1]] }, /Q must be 2 x 2/],
  [{ Q: diagonal([1, -1]) }, /positive semidefinite/],
  [{ sense: 'max' }, /negative semidefinite/],
  [
    {
      Q: toSparse([
        [1, 1],
        [0, 1],
      ]),
    },
    /symmetric/,
  ],
])('refuses a Q that it cannot solve: %#', (change, cause) => {
  expect(() => linearProgram({ ...small, ...change })).toThrow(InputError);
  expect(() => linearProgram({ ...small, ...change })).toThrow(cause);
});
