/** The projections with momentum and with memory, against plain f64 loops. */
import { describe, expect, it } from 'vitest';
import { isCertificate } from '../../bench/claims.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import {
  linearSystem,
  relaxation,
  relaxationMomentum,
  solve,
  surrogateBasic,
  surrogateLbfgs,
} from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { dot, expectNear, toRows } from '../support/numbers.js';

const { A, upper } = planted({ rows: 400, cols: 200, perRow: 10, slack: 0.001 });
const system = { A, upper, xLower: -1, xUpper: 1 };
const norms = toRows(A).map((row) => Math.hypot(...row));
const rows = toRows(A).map((row, i) => row.map((a) => a / norms[i]));
const clamped = (x) => x.map((value) => Math.max(-1, Math.min(value, 1)));
const plus = (x, t, d) => x.map((value, j) => value + t * d[j]);
const beyond = (x, i) => Math.max(dot(rows[i], x) - upper[i] / norms[i], 0);
const after = async (method, maxIterations, backend = 'cpu') =>
  (await solve(linearSystem(system), { method, maxIterations, backend, tolerance: 0 })).x;

it('sweeps with momentum follow their recurrence across windows', async () => {
  let [x, y] = [Array(200).fill(0), Array(200).fill(0)];
  for (let sweep = 0, k = 0; sweep < 40; sweep++, k++) {
    const z = rows.reduce((point, row, i) => clamped(plus(point, -1.2 * beyond(point, i), row)), y);
    if (dot(plus(y, -1, z), plus(z, -1, x)) > 0) k = 0;
    [x, y] = [z, clamped(plus(z, k / (k + 3), plus(z, -1, x)))];
  }
  expectNear(await after(relaxationMomentum(), 40), x, 1e-9);
});

describe.each(BACKENDS)('the surrogate step with memory on %s', (backend) => {
  it('is L-BFGS by two loops, across windows', async () => {
    const gradient = (x) => rows.reduce((g, row, i) => plus(g, beyond(x, i), row), plus(x, -1, clamped(x)));
    const pairs = [];
    let x = Array(200).fill(0);
    for (let step = 0; step < 20; step++) {
      const g = gradient(x);
      let d = g.map((value) => -value);
      const shares = pairs.map(({ s, y }) => {
        const share = dot(s, d) / dot(s, y);
        d = plus(d, -share, y);
        return share;
      });
      const squares = rows.reduce((sum, _, i) => sum + beyond(x, i) ** 2, 0);
      const gamma =
        step > 0 ? dot(pairs[0].s, pairs[0].y) / dot(pairs[0].y, pairs[0].y) : squares / dot(g, g);
      d = pairs.reduceRight(
        (sum, { s, y }, k) => plus(sum, shares[k] - dot(y, sum) / dot(s, y), s),
        d.map((value) => gamma * value),
      );
      let t = 1;
      for (let newton = 0; newton < 3; newton++) {
        const point = plus(x, t, d);
        const ofRows = rows.reduce((sum, row, i) => sum + (beyond(point, i) > 0 ? dot(row, d) ** 2 : 0), 0);
        t -=
          dot(gradient(point), d) /
          point.reduce((sum, value, j) => sum + (Math.abs(value) > 1 ? d[j] ** 2 : 0), ofRows);
      }
      x = plus(x, t, d);
      pairs.unshift({ s: d.map((value) => t * value), y: plus(gradient(x), -1, g) });
      pairs.length = Math.min(pairs.length, 3);
    }
    expectNear(
      await after(surrogateLbfgs({ memory: 3 }), 20, backend),
      clamped(x),
      backend === 'cpu' ? 1e-9 : 1e-3,
    );
  });

  it('solves a thin system with no help from the CPU', async () => {
    const { status, x, stages } = await solve(linearSystem(system), {
      method: surrogateLbfgs(),
      backend,
      tolerance: 1e-8,
    });
    expect([status, distance(system, x) <= 1e-8, stages.map((stage) => stage.backend)]).toEqual([
      'solved',
      true,
      [backend],
    ]);
  });

  it('proves that crowded rows cannot be met', async () => {
    const crowded = { ...system, upper: upper.map((bound) => bound - 1) };
    const { certificate } = await solve(linearSystem(crowded), { method: surrogateLbfgs(), backend });
    expect(isCertificate(crowded, certificate)).toBe(true);
  });
});

it.each([
  [relaxationMomentum, relaxation],
  [surrogateLbfgs, surrogateBasic],
])('%o takes under half the steps of its plain form', async (quick, plain) => {
  const [few, many] = await Promise.all(
    [quick, plain].map((method) => solve(linearSystem(system), { method: method(), backend: 'cpu' })),
  );
  expect([few.status, few.iterations < many.iterations / 2]).toEqual(['solved', true]);
});

it('refuses bad options', () => {
  expect(() => surrogateLbfgs({ memory: 9 })).toThrow(/memory/);
  expect(() => relaxationMomentum({ relaxation: 2 })).toThrow(/relaxation/);
});
