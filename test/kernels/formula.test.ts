import { describe, expect, it } from 'vitest';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { when } from '../../src/backend/kernel.js';
import { slice } from '../../src/backend/memory.js';
import { scalars } from '../../src/kernels/allocate.js';
import { compute } from '../../src/kernels/compute.js';
import { evaluate } from '../../src/kernels/formula/evaluate.js';
import { OPERATIONS } from '../../src/kernels/formula/operations.js';
import { parse } from '../../src/kernels/formula/parse.js';
import { openGpu, runAndRead, upload, using, VARIANTS } from '../support/backends.js';
import { dot, expectNear, randomVector } from '../support/numbers.js';

const TWINS = {
  'a + b * 2 - 0.5': (a, b) => a + b * 2 - 0.5,
  'a - b - 1': (a, b) => a - b - 1,
  '-a / (2 + b) / 3e-1': (a, b) => -a / (2 + b) / 3e-1,
  'sqrt(abs(a))': (a) => Math.sqrt(Math.abs(a)),
  'min(a, b) - 2 * max(a, b)': (a, b) => Math.min(a, b) - 2 * Math.max(a, b),
  'clamp(a, -0.25, abs(b))': (a, b) => Math.min(Math.max(a, -0.25), Math.abs(b)),
  'exp(a) - exp(-exp(b))': (a, b) => Math.exp(a) - Math.exp(-Math.exp(b)),
  'log(3 + a) / 4': (a) => Math.log(3 + a) / 4,
  'sign(a)': Math.sign,
  '(a < b) + 2 * (a <= b) + 4 * (a == b)': (a, b) => (a < b) + 2 * (a <= b) + 4 * (a === b),
  '(a > b) + 2 * (a >= b) + 4 * (a != b)': (a, b) => (a > b) + 2 * (a >= b) + 4 * (a !== b),
  'a == b < 0.5': (a, b) => Number(a === Number(b < 0.5)),
  'a > 0 && b > 0 || !a': (a, b) => Number((a > 0 && b > 0) || !a),
  'a ? 1 / (2 + a) : b < 0 ? 7 : 8': (a, b) => (a ? 1 / (2 + a) : b < 0 ? 7 : 8),
};

it('the twins cover every operation', () => {
  const used = (term) => (typeof term === 'object' ? [term.operation, ...term.args.flatMap(used)] : []);
  const covered = Object.keys(TWINS).flatMap((text) => used(parse(`out = ${text}`)[0].value));
  expect(new Set(covered)).toEqual(new Set(Object.values(OPERATIONS)));
});

it.each([
  ['exp', (u) => 745 * u ** 3, [0, -Infinity, Infinity, 709.7, 709.9, -746, Number.NaN]],
  ['log', (u) => 2 ** (1070 * u ** 5), [1, 0, -1, Infinity, 5e-324, Number.MAX_VALUE, Number.NaN]],
])('%s in WebAssembly is within rounding of Math over all of f64', (name, spread, edges) =>
  using(
    () => openCpu(0),
    async (backend) => {
      const inputs = [...randomVector(20_000, 3).map(spread), ...edges];
      const x = upload(backend, inputs);
      const [ours] = await runAndRead(backend, compute(backend, { x }, `x = ${name}(x)`), x);
      const isNear = (got, wanted) =>
        Object.is(got, wanted) || Math.abs(got - wanted) <= 3 * Number.EPSILON * Math.abs(got) + 5e-324;
      expect(inputs.filter((input, i) => !isNear(ours[i], Math[name](input)))).toEqual([]);
    },
  ),
);

describe.each(VARIANTS)('formulas on $name', ({ open }) => {
  it.each(Object.entries(TWINS))('%s equals its twin, on vectors and on scalars', (text, twin) =>
    using(open, async (backend) => {
      // Quarters give zeros and ties.
      const [a, b] = [1, 2].map((seed) => randomVector(131, seed).map((value) => Math.round(4 * value) / 4));
      const [out, single] = [backend.vector(131), backend.scalar()];
      const step = [
        compute(backend, { a: upload(backend, a), b: upload(backend, b), out }, `out = ${text}`),
        compute(backend, { a: backend.scalar(a[0]), b: b[0], out: single }, `out = ${text}`),
      ];
      const [entries, scalar] = await runAndRead(backend, step, out, single);
      const expected = a.map((value, i) => twin(value, b[i]));
      expectNear(evaluate(`out = ${text}`, { a, b, out: a }).out, expected, 0);
      expectNear([...scalar, ...entries], [expected[0], ...expected], 16 * backend.capabilities.epsilon);
    }),
  );

  it.each([1, 2, 63, 64, 65, 1001, 70_001])('updates and reduces %i entries', (length) =>
    using(open, async (backend) => {
      const [a, b] = [randomVector(length, 3), randomVector(length, 4)];
      const x = upload(backend, a);
      const { norm, top, bottom, calls } = scalars(backend, 'norm', 'top', 'bottom', 'calls');
      const formula = `
        x = x + t * b
        let squares = sum(x * x)
        top = largest(x - 5)
        bottom = smallest(x + 5)
        norm = sqrt(squares)
        calls = calls + 1`;
      const operands = { x, b: upload(backend, b), t: backend.scalar(0.5), norm, top, bottom, calls };
      const [actual, ...totals] = await runAndRead(
        backend,
        compute(backend, operands, formula),
        x,
        norm,
        top,
        bottom,
        calls,
      );
      const expected = a.map((value, i) => value + 0.5 * b[i]);
      const sorted = expected.toSorted();
      const { epsilon } = backend.capabilities;
      expectNear(actual, expected, 2 * epsilon);
      expectNear([totals[0][0] / Math.sqrt(dot(expected, expected))], [1], 64 * epsilon);
      expectNear(
        totals.slice(1).map(([total]) => total),
        [sorted.at(-1) - 5, sorted[0] + 5, 1],
        16 * epsilon,
      );
    }),
  );

  it.each([1, 2, 3, 4, 5, 6])('random formula %i gives what the plain evaluator does', (seed) =>
    using(open, async (backend) => {
      const dice = randomVector(4000, seed).values();
      const pick = (...choices) => choices[Math.floor(((dice.next().value + 1) / 2) * choices.length)];
      // Quarters, and operations that are exact on them in f32, so that every comparison falls the same way.
      const term = (depth) =>
        depth === 0
          ? pick('a', 'b', 't', '0.5', '2', '-a', '!b')
          : pick(
              () =>
                `${term(depth - 1)} ${pick('+', '-', '==', '!=', '<', '>=', '&&', '||')} ${term(depth - 1)}`,
              () => `(${term(depth - 1)}) * ${term(0)}`,
              () => `${pick('min', 'max')}(${term(depth - 1)}, abs(${term(depth - 1)}))`,
              () => `(${term(depth - 1)} ? ${term(depth - 1)} : sign(${term(0)}))`,
            )();
      const formula = `let own = ${term(3)}\nout = own + ${term(3)}\nlet all = sum(${term(2)} + 0 * own)\ntop = largest(out)\nt = all - t`;
      const [a, b] = [1, 2].map((k) => randomVector(67, seed + k).map((value) => Math.round(4 * value) / 4));
      const [out, top, t] = [backend.vector(67), backend.scalar(), backend.scalar(0.75)];
      const step = compute(backend, { a: upload(backend, a), b: upload(backend, b), out, top, t }, formula);
      const actual = await runAndRead(backend, step, out, top, t);
      const plain = evaluate(formula, { a, b, out: a, top: 0, t: 0.75 });
      expectNear(
        actual.flatMap((part) => [...part]),
        [...plain.out, plain.top, plain.t],
        0,
      );
    }),
  );

  it('sums no entries to 0', () =>
    using(open, async (backend) => {
      const total = backend.scalar(9);
      const step = compute(backend, { a: backend.vector(0), total }, 'total = sum(a)');
      expect(await runAndRead(backend, step, total)).toEqual([Float64Array.of(0)]);
    }));

  it('runs scalar lines once, after a loop with no reduction', () =>
    using(open, async (backend) => {
      const [a, k] = [backend.vector(70_001), backend.scalar(3)];
      const [entries, [counter]] = await runAndRead(
        backend,
        compute(backend, { a, k }, 'a = k\nk = k + 1'),
        a,
        k,
      );
      expect([new Set(entries), counter]).toEqual([new Set([3]), 4]);
    }));

  it('touches only a slice, even beside another slice of the same vector', () =>
    using(open, async (backend) => {
      const whole = upload(backend, [1, 2, 3, 4, 5, 6, 7, 8]);
      const step = compute(backend, { a: slice(whole, 1, 4), b: slice(whole, 4, 7) }, 'a = 10 * b');
      expect([...(await runAndRead(backend, step, whole))[0]]).toEqual([1, 50, 60, 70, 5, 6, 7, 8]);
    }));

  it('skips calls behind a closed gate, also one that they close themselves', () =>
    using(open, async (backend) => {
      const [count, flag] = [backend.scalar(), backend.scalar(1)];
      const run = backend.bind(
        when(flag, compute(backend, { count, flag }, 'count = count + 1\nflag = count < 3')),
      );
      for (let i = 0; i < 10; i++) run();
      expect((await backend.read([count]))[0][0]).toBe(3);
      expect(backend.stats).toEqual({ dispatches: 10, readbacks: 1 });
    }));
});

it('covers more entries than 65,535 workgroups have threads', () =>
  using(openGpu, async (backend) => {
    const [a, total] = [backend.vector(65_536 * 64 + 3), backend.scalar()];
    const step = compute(backend, { a, total }, 'a = a + 1\ntotal = sum(a)');
    expect((await runAndRead(backend, step, total))[0][0]).toBe(a.length);
  }));

it('the plain evaluator names the line and the entry where a value stops being finite', () => {
  const formula = 'let r = a - 1\na = 2 / r';
  const operands = { a: Float64Array.of(3, 1) };
  expect(evaluate(formula, operands)).toEqual({ a: Float64Array.of(1, Infinity) });
  expect(() => evaluate(formula, operands, { finite: true })).toThrow(
    'Infinity at entry 1 in the line: a = 2 / r',
  );
});

it('keeps infinity out of shaders', () =>
  using(openGpu, async (backend) => {
    const a = backend.vector(3);
    backend.write(a, [Infinity, -Infinity, 1e300]);
    expect((await backend.read([a]))[0].every(Number.isFinite)).toBe(true);
  }));

it.each([
  ['a = b +', /Expected a name/],
  ['a = b b', /end of the line/],
  ['a = cos(b)', /no function cos/],
  ['a = missing', /missing, which is not defined/],
  ['aa = b', /assigns to aa, which is no operand/],
  ['tt = sum(b)', /assigns to tt, which is no operand/],
  ['let a = b', /declares a, which is an operand/],
  ['t = b', /t must be a vector/],
  ['t = sum(b)\na = b / t', /before it is complete/],
  ['let c = 2 * b\nlet k = 1\nt = sum(k)', /reduces no vector/],
  ['a = short', /lengths/],
])('refuses the formula %j', (formula, complaint) =>
  using(
    () => openCpu(0),
    (backend) => {
      const operands = {
        a: backend.vector(4),
        b: backend.vector(4),
        short: backend.vector(3),
        t: backend.scalar(),
      };
      expect(() => compute(backend, operands, formula)).toThrow(complaint);
    },
  ),
);
