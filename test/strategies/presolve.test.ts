/** Presolve by itself. In a solve, the original problem would cover for a wrong way back. */
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { isCertificate, isRay, programResidual, tangentAt } from '../../bench/claims.js';
import { solveWithHighs } from '../../bench/highs.js';
import { dataFiles, readData } from '../../scripts/data.js';
import { planted, seededRandom } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import { createSolver, linearProgram, linearSystem, solve, solveBatch } from '../../src/index.js';
import { readModel } from '../../src/io/index.js';
import { presolve } from '../../src/strategies/linear/presolve/presolve.js';
import { describeWithData } from '../support/data.js';
import { dot, toSparse } from '../support/numbers.js';

const highs = await createRequire(import.meta.url)('highs')();
const presolved = (problem) => presolve(problem.prepare().start({}).task, async () => {});

/** Short rows of small whole numbers around a point that is often at a bound, so that every rule has its chance. */
function ragged(seed, rows = 14, cols = 16) {
  const random = seededRandom(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const many = (length, make) => Array.from({ length }, (_, k) => make(k));
  const x = many(cols, () => pick([0, 0, 1, 2, -3]));
  const A = [];
  for (let i = 0; i < rows; i++) {
    const row = Array(cols).fill(0);
    for (let k = pick([0, 1, 2, 2, 2, 3, 3, 4, 5]); k > 0; k--)
      row[Math.floor(random() * cols)] = pick([1, -1, 2, -3]);
    const factor = pick([2, -1, 0.5]);
    A.push(i > 0 && random() < 0.15 ? pick(A).map((a) => factor * a) : row);
  }
  const around = (values, gaps) => [-1, 1].map((side) => values.map((value) => value + side * pick(gaps)));
  const [xLower, xUpper] = around(x, [0, 1, 2, 5, 5, Infinity]);
  const Ax = A.map((row) => dot(row, x) + (seed % 4 === 0 && random() < 0.2 ? 3 : 0));
  const [lower, upper] = around(Ax, [0, 0, 0, 1, 4, Infinity]);
  return { A: toSparse(A), lower, upper, xLower, xUpper, cost: many(cols, () => pick([0, 0, 1, -1, 3])) };
}

/** The answer to the reduced problem, carried back. */
async function throughPresolve(form, Q) {
  if (form.verdict) return form.back(form.verdict);
  const { A, rowBounds, box } = form.task.constraints;
  const { cost = new Float64Array(A.cols), term } = form.task;
  const program = { A, ...rowBounds, xLower: box.lower, xUpper: box.upper, cost, Q: Q && term?.Q };
  const { x, duals, certificate, ray } = await solve(linearProgram(program), { tolerance: 1e-9 });
  return form.back({
    x,
    y: duals?.map((dual) => -dual),
    certificates: certificate && [certificate],
    rays: ray && [ray],
  });
}

it.each(['system', 'linear', 'quadratic'])(
  'of a %s problem carries points, duals, certificates and rays back',
  async (kind) => {
    const seen = { point: 0, certificate: 0, ray: 0 };
    for (let seed = 1; seed <= 400; seed++) {
      const program = ragged(seed);
      const curved = (i, j) => (i < 4 && j < 4 ? 1 + Number(i === j) : 0);
      if (kind === 'quadratic')
        program.Q = toSparse(program.cost.map((_, i) => program.cost.map((_, j) => curved(i, j))));
      const { cost, ...system } = program;
      const form = await presolved(kind === 'system' ? linearSystem(system) : linearProgram(program));
      if (!form) continue;
      const {
        x,
        y,
        certificates: [certificate] = [],
        rays: [ray] = [],
      } = await throughPresolve(form, program.Q);
      const isEmpty = solveWithHighs(highs, system, { presolve: 'off' }).status === 'infeasible';
      expect(Boolean(certificate), `seed ${seed}`).toBe(isEmpty);
      seen[certificate ? 'certificate' : ray ? 'ray' : 'point']++;
      if (certificate) expect(isCertificate(system, certificate), `seed ${seed}`).toBe(true);
      else if (ray) expect(isRay(program, ray), `seed ${seed}`).toBe(true);
      else if (kind === 'system') expect(distance(system, x), `seed ${seed}`).toBeLessThan(1e-8);
      else
        expect(
          programResidual(
            tangentAt(program, x),
            x,
            y.map((entry) => -entry),
          ),
          `seed ${seed}`,
        ).toBeLessThan(1e-8);
    }
    expect([seen.point > 100, seen.certificate > 20, seen.ray > 10]).toEqual([true, true, kind !== 'system']);
  },
);

it.each([
  ['a fixed column', { A: [[3, 2, 0.25]], xLower: [0, 0, 1] }, [1, 2]],
  ['an empty column', { A: [[3, 2, 0]] }, [1, 2]],
  [
    'a singleton row',
    {
      A: [
        [1, 2, 3],
        [0, 0, 9],
      ],
    },
    [1, 3],
  ],
  [
    'a redundant row',
    {
      A: [
        [1, 2, 3],
        [1, 1, 0],
      ],
    },
    [1, 3],
  ],
  [
    'a forcing row',
    {
      A: [
        [1, 2, 3],
        [1, 1, 0],
      ],
      upper: [4, 0],
    },
    [0, 0],
  ],
  [
    'a parallel row',
    {
      A: [
        [1, 2, 3],
        [2, 4, 6],
      ],
    },
    [1, 3],
  ],
  [
    'a doubleton equation',
    {
      A: [
        [1, 2, 3],
        [1, -1, 0],
      ],
      lower: [-Infinity, 0],
      upper: [4, 0],
    },
    [1, 2],
  ],
  ['a dominated column', { A: [[3, 2, 3]], cost: [-1, -1, 1] }, [1, 2]],
  [
    'a free column singleton',
    {
      A: [
        [1, 2, 3, 0],
        [1, 1, 1, 2],
      ],
      cost: [-3, -3, -3, -1],
      xLower: [0, 0, 0, -Infinity],
      xUpper: [1, 1, 1, Infinity],
    },
    [1, 3],
  ],
])('takes out %s', async (_, own, shape) => {
  const program = { upper: 4, xLower: 0, xUpper: 1, cost: [-1, -1, -1], ...own };
  const { A } = (await presolved(linearProgram(program))).task.constraints;
  expect([A.rows, A.cols]).toEqual(shape);
});

it('leaves a system alone that has nothing to take out', async () => {
  const { A, upper } = planted({ rows: 400, cols: 100, perRow: 8, slack: 0.1 });
  expect(await presolved(linearSystem({ A, upper }))).toBeUndefined();
});

describeWithData('on a public model', () => {
  const load = () => readModel(readData(dataFiles(/^netlib\/bore3d/)[0].file));

  it('a kept solver and a batch follow changes that undo its reductions', async () => {
    const model = await load();
    const cases = [
      {},
      { xLower: model.xLower.map((bound) => bound - 0.5) },
      { cost: model.cost.map((c, j) => c + (j % 3)) },
    ];
    const solver = createSolver(linearProgram(model));
    const batch = await solveBatch(linearProgram(model), cases);
    for (const [k, changes] of cases.entries()) {
      const { objective } = solveWithHighs(highs, { ...model, ...changes }, {});
      const kept = await solver.solve(k === 0 ? undefined : { xLower: model.xLower, ...changes });
      for (const result of [kept, batch[k]])
        expect([result.status, result.objective / objective]).toEqual(['solved', expect.closeTo(1, 5)]);
    }
    solver.dispose();
  });

  it('a conflict that it finds bears the names of the original', async () => {
    const model = await readModel(readData('netlib-infeasible/reactor.mps.gz'));
    const { stages, certificate, conflicts } = await solve(linearProgram(model));
    expect([stages.map(({ method }) => method), isCertificate(model, certificate)]).toEqual([
      ['presolve'],
      true,
    ]);
    expect(conflicts[0].name).toBe(model.rowNames[conflicts[0].index]);
  });
});
