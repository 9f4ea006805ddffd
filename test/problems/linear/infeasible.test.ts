import { beforeEach, describe, expect, it } from 'vitest';
import { planted } from '../../../src/benchmark/planted.js';
import {
  checkCertificate,
  checkPoint,
  csr,
  halpernPdhg,
  InputError,
  interiorPoint,
  irreducibleConflicts,
  linearSystem,
  newtonLinear,
  operator,
  solve,
} from '../../../src/index.js';
import { BACKENDS } from '../../support/backends.js';
import { cpuMayFinishFrom } from '../../support/hand-over.js';
import { toRows, toSparse } from '../../support/numbers.js';
import { slowOnGpu } from '../../support/slow.js';
import { expectCertificate, onlyConflicts } from '../../support/systems.js';

const crowded = planted({ rows: 240, cols: 30, perRow: 6, slack: 0.1 });
const impossible = { A: csr(crowded.A), upper: crowded.upper.map((bound) => bound - 0.2) };
const budget = {
  A: toSparse([
    [1, 1, 0],
    [1, 0, 0],
    [0, 0, 1],
    [1, 0, -1],
  ]),
  lower: [-Infinity, 7, 0, -50],
  upper: [10, Infinity, 5, 50],
  xLower: [0, 4, 0],
  rowNames: ['budget', 'demand', 'spare', 'balance'],
  columnNames: ['steel', 'wood', 'glue'],
};

async function expectInfeasible(system, options = {}) {
  const result = await solve(linearSystem(system), options);
  expect(result.status, result.message).toBe('infeasible');
  expectCertificate(system, result.certificate);
  expectCertificate(onlyConflicts(system, result.conflicts), result.certificate);
  return result;
}

describe.each(BACKENDS)('started on %s', (backend) => {
  // The residual cannot fall far, and a certificate is finished in f64.
  beforeEach(() => cpuMayFinishFrom(0.5));

  it('names the constraints that conflict, and no others', async () => {
    const { conflicts, message } = await expectInfeasible(budget, { backend });
    expect(conflicts).toMatchObject([
      { kind: 'row', index: 0, name: 'budget', side: 'upper', bound: 10, weight: 1 },
      { kind: 'row', index: 1, name: 'demand', side: 'lower', bound: 7 },
      { kind: 'variable', index: 1, name: 'wood', side: 'lower', bound: 4 },
    ]);
    expect(message).toMatch(/row budget, row demand and variable wood cannot all hold/);
  });

  it('finds two rows that clash among hundreds', slowOnGpu(backend), async () => {
    const rows = toRows(crowded.A);
    const system = {
      A: toSparse([...rows, rows[17].map((a) => -a)]),
      upper: [...crowded.upper, -crowded.upper[17] - 0.5],
    };
    const { conflicts } = await expectInfeasible(system, { backend });
    expect(conflicts.map(({ index }) => index).sort()).toEqual([17, 240]);
  });

  it('proves a planted system with free variables infeasible, and returns its best point', async () => {
    const residuals = [];
    const { stages, residual } = await expectInfeasible(impossible, {
      backend,
      onProgress: (at) => residuals.push(at.residual),
    });
    expect([stages[0].backend, residual]).toEqual([backend, Math.min(...residuals)]);
  });

  it('halpern-pdhg finishes a certificate in f64', async () => {
    const { stages } = await expectInfeasible(impossible, { backend, method: halpernPdhg() });
    expect([stages[0].backend, stages.at(-1).backend]).toEqual([backend, 'cpu']);
  });
});

it.each([
  ['interior-point', interiorPoint()],
  ['newton-linear', newtonLinear()],
  ['newton-linear with conjugate gradients', newtonLinear({ subproblem: 'conjugate-gradients' })],
])('%s proves infeasibility', async (_, method) => {
  for (const system of [
    budget,
    impossible,
    {
      A: toSparse([
        [1, 2],
        [2, 4],
      ]),
      lower: [1, 3],
      upper: [1, 3],
    },
  ]) {
    await expectInfeasible(system, { method });
  }
});

it('decides a matrix-free system', async () => {
  const { A, upper } = impossible;
  const free = operator({ ...A, apply: (x, out) => A.apply(x, out), adjoint: (y, out) => A.adjoint(y, out) });
  const { status, certificate } = await solve(linearSystem({ A: free, upper }));
  expect(status).toBe('infeasible');
  expectCertificate(impossible, certificate);
  await expect(solve(linearSystem({ A: free, upper }), { method: interiorPoint() })).rejects.toThrow(
    /needs the entries/,
  );
});

it('makes an exact proof from the bounds that rows imply', async () => {
  const A = toSparse(toRows(crowded.A).map((row) => row.map(Math.abs)));
  const system = { A, lower: crowded.upper.map((_, i) => (i % 2 ? 1 : -Infinity)), upper: 1.5, xLower: 0 };
  const { certificate } = await expectInfeasible(system, { method: halpernPdhg() });
  expect(checkCertificate(system, certificate)).toMatchObject({ valid: true, exact: true });
});

it.each([
  ['a far bound', { A: [[1]], lower: 2e8 }],
  ['a tiny coefficient', { A: [[1, -1e-10]], upper: 0, xLower: [1, -Infinity] }],
  [
    'rows that are nearly parallel',
    {
      A: [
        [1, -1],
        [1, -1 - 1e-8],
      ],
      lower: [1, -Infinity],
      upper: [Infinity, 0],
    },
  ],
])('does not take %s for a contradiction', async (_, system) => {
  expect((await solve(linearSystem(system))).status).toBe('solved');
});

describe('an irreducible conflict', () => {
  it('is infeasible, and feasible without any one member', async () => {
    const system = { ...impossible, xLower: -0.3 };
    const first = await expectInfeasible(system, { method: interiorPoint() });
    const { conflicts, certificate, irreducible } = await irreducibleConflicts(system, first.certificate);
    expect([irreducible, conflicts.length <= 31, first.conflicts.length > 31]).toEqual([true, true, true]);
    expectCertificate(system, certificate);
    expectCertificate(onlyConflicts(system, conflicts), certificate);
    for (const member of conflicts) {
      const rest = onlyConflicts(
        system,
        conflicts.filter((other) => other !== member),
      );
      expect((await solve(linearSystem(rest))).status).toBe('solved');
    }
  });

  it('is not claimed after an abort', async () => {
    const shrunk = await irreducibleConflicts(budget, [1, -1, 0, 0], { signal: AbortSignal.abort() });
    expect(shrunk).toMatchObject({ irreducible: false, certificate: Float64Array.of(1, -1, 0, 0) });
  });

  it('needs a certificate', () =>
    expect(irreducibleConflicts(budget, [1, 0, 0, 0])).rejects.toThrow(InputError));
});

describe('the public checks', () => {
  it('measure a point', () => {
    expect(checkPoint(budget, [7, 4, 0])).toMatchObject({
      feasible: false,
      residual: expect.closeTo(Math.SQRT1_2, 14),
      worst: { name: 'budget' },
    });
    expect(checkPoint(budget, [7, 4, 0], { tolerance: 0.8 }).feasible).toBe(true);
    expect(() => checkPoint(budget, [7, Number.NaN, 0])).toThrow(/x\[1\]/);
  });

  it.each([
    [budget, [2, -2, 0, 0], { valid: true, exact: true, gap: 2, conflicts: { length: 3 } }],
    [budget, [0, 0, 0, 0], { valid: false }],
    [
      budget,
      [-1, 1, 0, 0],
      { valid: false, message: expect.stringMatching(/row budget points to an infinite/) },
    ],
    [budget, [1, -1, 1, 0], { valid: false, gap: -4 }],
    [{ A: [[1]], lower: 2e8 }, [-1], { valid: false, message: expect.stringMatching(/entry of size 1.00/) }],
    [
      { A: [[1], [1]], lower: [1, -Infinity], upper: [Infinity, 0] },
      [-1, 1 + 1e-12],
      { valid: true, exact: false },
    ],
  ])('weigh certificate %#', (system, y, expected) =>
    expect(checkCertificate(system, y)).toMatchObject(expected),
  );
});
