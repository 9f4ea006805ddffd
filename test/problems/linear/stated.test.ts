/** Nothing that a user states is dropped without a word. */
import { describe, expect, it } from 'vitest';
import {
  ball,
  cartesianProduct,
  convexSet,
  coo,
  createSolver,
  feasibility,
  InputError,
  leastSquares,
  leastViolation,
  levelSet,
  linearProgram,
  linearSystem,
  minimize,
  operator,
  solve,
  solveBatch,
} from '../../../src/index.js';
import { readModel } from '../../../src/io/index.js';

const program = { A: [[1, 1]], upper: [4], xLower: 0, cost: [-1, -2] };

describe('a field that states part of a problem in another solver’s words', () => {
  it.each([
    ['subjectTo', [ball()], /minimize\(\{ f, subjectTo/],
    ['over', ball(), /xLower and xUpper/],
    ['cones', [{ kind: 'second-order' }], /other sets/],
    ['constraints', { oats: { max: 3 } }, /every row in A/],
    ['A_eq', [[1, 0]], /equal in an equation/],
    ['b_eq', [4], /equal in an equation/],
    ['Aineq', [[1, 0]], /every row in A/],
    ['G', [[1, 0]], /every row in A/],
    ['lbA', [1], /its bounds are/],
    ['col_upper', [1, 1], /its bounds are/],
    ['nonneg', true, /xLower: 0/],
    ['integer', [0], /no integer/],
    ['integers', true, /no integer/],
    ['ints', { oats: 1 }, /no integer/],
    ['integrality', [-1, -2], /no integer/],
    ['int_vars_idx', [0], /no integer/],
    ['extraConstraints', [{}], /every row in A/],
    ['isMax', true, /sense/],
    ['vtype', 'BI', /no integer/],
    ['binaries', ['oats'], /no integer/],
    ['P', [[1, 0]], /\{ Q \}/],
    ['hessian', [[1, 0]], /\{ Q \}/],
    ['c', [3, 1], /\{ cost \}/],
    ['optimize', 'profit', /\{ cost \}/],
    ['minimize', false, /sense/],
    ['variables', { oats: { kcal: 1 } }, /coefficients as A/],
  ])('%s is refused, with what to write instead', (field, value, advice) => {
    for (const make of [linearProgram, linearSystem, leastViolation]) {
      const act = () => make({ ...program, [field]: value });
      expect(act).toThrow(InputError);
      expect(act).toThrow(new RegExp(`^${field} is not a field`));
      expect(act).toThrow(advice);
    }
  });

  it('is refused if it is inherited, or added to a finished problem', async () => {
    expect(() => linearProgram(Object.assign(Object.create({ A_eq: [[1, 0]] }), program))).toThrow(
      'A_eq is not',
    );
    await expect(solve({ ...linearProgram(program), subjectTo: [ball()] })).rejects.toThrow(
      'give it to the constructor',
    );
    expect((await solve({ ...linearProgram(program), title: 'diet' })).warnings).toEqual([
      'solve ignored the unknown field title.',
    ]);
  });

  it('is refused by a level set, unless its callbacks read it', async () => {
    const subgradient = () => [1];
    expect(() => levelSet({ value: (x) => x[0], subgradient, upper: -5 })).toThrow('subtract the level');
    expect(() => convexSet({ project: (x) => x, lower: 0 })).toThrow('a set of its own');
    const own = {
      upper: -5,
      subgradient,
      value(x) {
        return x[0] - this.upper;
      },
    };
    const { x, warnings } = await solve(feasibility({ sets: [levelSet(own)], dimension: 1 }));
    expect(x[0]).toBeLessThan(-4.99999);
    expect(warnings).toEqual([]);
  });
});

describe('any other unknown field', () => {
  it('is named in the warnings of every result', async () => {
    const extras = { author: 'planning', timeLimit: 3, integer: [], c: [1, 2], rows: 1 };
    const problem = linearProgram({ ...program, ...extras });
    const solver = createSolver(problem);
    const results = [await solve(problem), await solver.solve(), ...(await solveBatch(problem, [{}]))];
    solver.dispose();
    for (const { objective, warnings } of results) {
      expect(objective).toBeCloseTo(-8, 4);
      expect(warnings).toEqual([
        'linearProgram ignored the unknown fields author, timeLimit, integer, c; pass timeLimit to solve instead.',
        'linearProgram ignored rows.',
      ]);
    }
    expect((await solve(linearProgram(program))).warnings).toEqual([]);
  });

  it('is named where a system was given an objective', async () => {
    const results = await solveBatch(linearSystem(program), [{}, {}]);
    for (const { warnings } of results)
      expect(warnings).toEqual(['linearSystem ignored cost; only linearProgram has an objective.']);
  });

  it('is named from within a matrix, an operator or a set', async () => {
    const A = coo({ rows: 1, cols: 1, rowIndex: [0], colIndex: [0], values: [1], symmetric: true });
    const free = operator({ rows: 1, cols: 1, apply: (x) => x, adjoint: (y) => y, transposed: true });
    const set = convexSet({ project: (x) => x, colour: 'red', dimension: 1 });
    const nested = { f: leastSquares({ A: free, b: [1] }), over: cartesianProduct({ sets: [set] }) };
    expect((await solve(linearSystem({ A, upper: 1 }))).warnings).toEqual([
      'coo ignored the unknown field symmetric.',
    ]);
    expect((await solve(minimize(nested))).warnings.toSorted()).toEqual([
      'convexSet ignored the unknown field colour.',
      'operator ignored the unknown field transposed.',
    ]);
  });
});

describe('a relaxed model', () => {
  const model = (right, ending = 'General\n n') =>
    readModel(`Minimize\n n\nSubject To\n c: 4 n = ${right}\n${ending}\nEnd\n`);

  it.each([
    [3, /relaxation.*x is not whole \(n = 0\.75\)/],
    [8, /relaxation.*x is whole/],
    [-8, /relaxation.*the model has none/],
  ])('with 4 n = %d says so, and whether x is whole', async (right, words) => {
    for (const make of [linearProgram, linearSystem]) {
      const { message, warnings } = await solve(make({ ...(await model(right)) }));
      expect(message).toMatch(words);
      expect(warnings.filter((line) => words.test(line))).toHaveLength(1);
    }
  });

  it('says whether a semi-continuous variable lies in its gap', async () => {
    const ending = 'Bounds\n 2 <= n <= 5\nSemi-continuous\n n';
    expect((await solve(linearProgram(await model(4, ending)))).message).toMatch(
      /neither 0 nor within.*n = 1/,
    );
    expect((await solve(linearProgram(await model(12, ending)))).message).toMatch(/is 0 or within/);
  });
});

it('an unbounded program names the variables that run off, and says which are free', async () => {
  const input = { A: [[1, 0, 0]], lower: 1, upper: 2, cost: [1, 1, 0], columnNames: ['oats', 'milk', 'rye'] };
  const free = await solve(linearProgram(input));
  expect(free.status).toBe('unbounded');
  expect(free.message).toMatch(/on which variable milk falls; variable milk is free.*xLower/);
  const bounded = await solve(linearProgram({ ...input, xLower: 0, sense: 'max' }));
  expect(bounded.message).toMatch(/on which variable milk rises\.$/);
});
