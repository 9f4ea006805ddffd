/** For every feasible z, a step lowers ‖x - z‖² by at least λ(2 - λ) ρ²/‖s‖². */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { planted } from '../../src/benchmark/planted.js';
import { csr, dense, linearSystem, relaxation, solve } from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { dot, expectNear, randomVector, squaredDistance, toRows } from '../support/numbers.js';
import { slowOnGpu } from '../support/slow.js';
import { methodById } from '../support/systems.js';

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** The surrogate of some rows at x, straight from its definition. */
function surrogate({ A, lower, upper }, rows, x, theta) {
  const violated = rows
    .map((i) => {
      const [norm, Ax] = [Math.hypot(...A[i]), dot(A[i], x)];
      return { unit: A[i].map((value) => value / norm), r: (Ax - clamp(Ax, lower[i], upper[i])) / norm };
    })
    .filter(({ r }) => Math.abs(r) > 1e-9);
  if (violated.length === 0) return undefined;
  const S1 = total(violated.map(({ r }) => Math.abs(r)));
  const weight = ({ r }) => (theta * Math.abs(r)) / S1 + (1 - theta) / violated.length;
  const s = x.map((_, j) => total(violated.map((row) => weight(row) * Math.sign(row.r) * row.unit[j])));
  return { s, rho: total(violated.map((row) => weight(row) * Math.abs(row.r))) };
}

const gainOf = (cut) => (cut ? cut.rho ** 2 / dot(cut.s, cut.s) : 0);
const moved = (system, x, t, s) =>
  x.map((value, j) => clamp(value - t * s[j], system.xLower[j], system.xUpper[j]));

/** What one iteration is sure to gain, at λ(2 - λ) = 1. */
const GAINS = {
  'surrogate-basic': (system, blocks, x, theta) => gainOf(surrogate(system, blocks.flat(), x, theta)),
  'surrogate-parallel': (system, blocks, x, theta) =>
    total(blocks.map((rows) => gainOf(surrogate(system, rows, x, theta)))) / blocks.length,
  'surrogate-combined': (system, blocks, x, theta) => {
    const cuts = blocks.map((rows) => surrogate(system, rows, x, theta)).filter(Boolean);
    const merge = (part) => total(cuts.map((cut) => (cut.rho / dot(cut.s, cut.s)) * part(cut)));
    return (
      cuts.length && gainOf({ rho: merge((cut) => cut.rho), s: x.map((_, j) => merge((cut) => cut.s[j])) })
    );
  },
  'surrogate-sequential': (system, blocks, start, theta, lambda) => {
    let x = start;
    return total(
      blocks.map((rows) => {
        const cut = surrogate(system, rows, x, theta);
        if (cut) x = moved(system, x, (lambda * cut.rho) / dot(cut.s, cut.s), cut.s);
        return gainOf(cut);
      }),
    );
  },
};

const cases = fc.record({
  seed: fc.nat(1e6),
  blockCount: fc.integer({ min: 1, max: 4 }),
  blockRows: fc.integer({ min: 1, max: 6 }),
  cols: fc.integer({ min: 1, max: 8 }),
  theta: fc.integer({ min: 0, max: 10 }).map((tenths) => tenths / 10),
  lambda: fc.integer({ min: 1, max: 19 }).map((tenths) => tenths / 10),
  boxed: fc.boolean(),
});

/** One-sided, two-sided and equality rows of very different lengths, all met by z. */
function systemAround(z, rows, seed, boxed) {
  const A = Array.from({ length: rows }, (_, i) =>
    [...randomVector(z.length, seed + i)].map((v) => v * 10 ** ((i % 5) - 2)),
  );
  const Az = A.map((row) => dot(row, z));
  return {
    A,
    lower: Az.map((value, i) => [-Infinity, value - 0.01, value][i % 3]),
    upper: Az.map((value, i) => (i % 3 === 2 ? value : value + 0.01)),
    xLower: z.map((value) => (boxed ? value - 0.5 : -Infinity)),
    xUpper: z.map((value) => (boxed ? value + 2 : Infinity)),
  };
}

describe.each(BACKENDS)('on %s', (backend) => {
  it.each(Object.entries(GAINS))(
    '%s nears every feasible point as fast as theory says',
    slowOnGpu(backend),
    async (id, gain) => {
      const property = fc.asyncProperty(
        cases,
        async ({ seed, blockCount, blockRows, cols, theta, lambda, boxed }) => {
          const z = [...randomVector(cols, seed - 1)];
          const system = systemAround(z, blockCount * blockRows, seed, boxed);
          const blocks = Array.from({ length: blockCount }, (_, t) =>
            Array.from({ length: blockRows }, (_, i) => t * blockRows + i),
          );
          const method = methodById(id, {
            theta,
            relaxation: lambda,
            ...(id !== 'surrogate-basic' && { blocks: blockCount }),
          });
          let x = moved(system, z, 3, randomVector(cols, seed - 2));
          for (let step = 0; step < 3; step++) {
            const result = await solve(linearSystem(system), {
              method,
              backend,
              x0: x,
              maxIterations: 1,
              tolerance: 1e-9,
            });
            const before = squaredDistance(x, z);
            const promised = before - lambda * (2 - lambda) * gain(system, blocks, x, theta, lambda);
            expect(squaredDistance(result.x, z)).toBeLessThanOrEqual(
              promised + (backend === 'cpu' ? 1e-12 : 1e-5) * (1 + before),
            );
            x = [...result.x];
          }
        },
      );
      await fc.assert(property, { seed: 7, numRuns: backend === 'cpu' ? 300 : 40 });
    },
  );
});

it.each([
  ['16-bit indices', 203, csr],
  ['32-bit indices', 70_001, csr],
  ['a dense matrix', 203, (A) => dense({ ...A, values: toRows(A).flat() })],
])('the relaxation kernel equals a plain sweep, with %s', async (_, cols, convert) => {
  const { A, upper } = planted({ rows: 101, cols, perRow: 23, slack: 0.1 });
  const lower = upper.map((value) => value - 0.5);
  const x = new Float64Array(cols);
  for (const [i, row] of toRows(A).entries()) {
    const excess = dot(row, x) - clamp(dot(row, x), lower[i], upper[i]);
    const t = (1.3 * excess) / dot(row, row);
    for (let j = 0; j < cols; j++) x[j] = clamp(x[j] - t * row[j], -0.2, 0.3);
  }
  const problem = linearSystem({ A: convert(A), lower, upper, xLower: -0.2, xUpper: 0.3 });
  expectNear(
    (await solve(problem, { method: relaxation({ relaxation: 1.3 }), maxIterations: 1 })).x,
    x,
    1e-13,
  );
});
