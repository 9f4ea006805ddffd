/** Each kind gives a rescaled problem, its true status, and a judge of the answer in the plain units. */
import { leastViolation, linearProgram, linearSystem } from '../../../src/index.js';
import {
  add,
  apply,
  between,
  CLOSE,
  div,
  dot,
  gram,
  isNear,
  largest,
  list,
  mul,
  outside,
  transpose,
} from './plain.js';

const [ROWS, COLS] = [14, 9];

/** With x = units · plain x, and each row times its factor. */
export function rescaled(dice, { A, lower, upper, xLower, xUpper }) {
  const [rows, units] = [dice.units(A.length), dice.units(A[0].length)];
  const input = {
    ...{
      A: between(
        rows,
        A,
        div(
          list(units.length, () => 1),
          units,
        ),
      ),
      lower: mul(lower, rows),
      upper: mul(upper, rows),
    },
    ...{ xLower: mul(xLower, units), xUpper: mul(xUpper, units) },
  };
  const holds = (x) => Math.max(outside(apply(A, x), lower, upper), outside(x, xLower, xUpper)) <= CLOSE;
  return { input, rows, units, holds };
}

export function planted(dice) {
  const [A, x] = [dice.sparseRows(ROWS, COLS), dice.point(COLS)];
  const [ofRows, ofX] = [dice.holding(apply(A, x)), dice.holding(x)];
  const system = { A, lower: ofRows.lower, upper: ofRows.upper, xLower: ofX.lower, xUpper: ofX.upper };
  return { system, x, slope: add(apply(transpose(A), ofRows.prices), ofX.prices) };
}

/** The last row asks for 1 more than a combination of the others allows. */
export function contradictory(dice) {
  const A = dice.sparseRows(ROWS, COLS);
  const upper = add(apply(A, dice.normal(COLS)), dice.uniform(ROWS));
  const weights = dice.uniform(ROWS).map((weight, i) => (i % 2 ? weight : 0));
  return {
    A: [...A, apply(transpose(A), weights)],
    lower: [...upper.map(() => -Infinity), dot(weights, upper) + 1],
    upper: [...upper, Infinity],
    xLower: list(COLS, () => -Infinity),
    xUpper: list(COLS, () => Infinity),
  };
}

function refutes({ A, lower, upper }, y) {
  const gap = -y.reduce((sum, entry, i) => sum + (entry && entry * (entry > 0 ? upper[i] : lower[i])), 0);
  return gap > 0 && largest(apply(transpose(A), y)) <= 1e-6 * gap;
}

function program(dice, Q) {
  const { system, x, slope } = planted(dice);
  const cost = Q ? add(slope, apply(Q, x), -1) : slope;
  const valueAt = (point) => dot(cost, point) + (Q ? dot(point, apply(Q, point)) / 2 : 0);
  const [{ input, units, holds }, money] = [rescaled(dice, system), dice.unit()];
  const prices = div(
    list(COLS, () => money),
    units,
  );
  return {
    problem: linearProgram({
      ...input,
      cost: mul(cost, prices),
      Q: Q && between(prices, Q, div(prices, money)),
    }),
    status: 'solved',
    judge: (result) =>
      holds(div(result.x, units)) &&
      isNear([valueAt(div(result.x, units)), result.objective / money], [valueAt(x), valueAt(x)], 3),
  };
}

export const LINEAR_KINDS = {
  'a feasible system'(dice) {
    const { input, units, holds } = rescaled(dice, planted(dice).system);
    return { problem: linearSystem(input), status: 'solved', judge: ({ x }) => holds(div(x, units)) };
  },

  'an infeasible system'(dice) {
    const system = contradictory(dice);
    const { input, rows } = rescaled(dice, system);
    const judge = ({ certificate }) => refutes(system, mul(certificate, rows));
    return { problem: linearSystem(input), status: 'infeasible', judge };
  },

  'a linear program': (dice) => program(dice),

  'a quadratic program': (dice) => program(dice, gram(dice.sparseRows(4, COLS))),

  'an infeasible program'(dice) {
    const system = contradictory(dice);
    const { input, rows, units } = rescaled(dice, system);
    const cost = mul(div(dice.normal(COLS), units), dice.unit());
    const judge = ({ certificate }) => refutes(system, mul(certificate, rows));
    return { problem: linearProgram({ ...input, cost }), status: 'infeasible', judge };
  },

  'an unbounded program'(dice) {
    const d = dice.uniform(COLS, 0.2, 1);
    const against = (row) => mul(row, -Math.sign(dot(row, d)));
    const [A, cost] = [dice.sparseRows(ROWS, COLS).map(against), against(dice.normal(COLS))];
    const upper = add(apply(A, dice.uniform(COLS)), dice.uniform(ROWS));
    const [lower, xLower, xUpper] = [upper.map(() => -Infinity), d.map(() => 0), d.map(() => Infinity)];
    const { input, units, holds } = rescaled(dice, { A, lower, upper, xLower, xUpper });
    const isRay = (ray) =>
      dot(cost, ray) < 0 && Math.max(...apply(A, ray), ...mul(ray, -1)) <= 1e-8 * largest(ray);
    return {
      problem: linearProgram({ ...input, cost: mul(div(cost, units), dice.unit()) }),
      status: 'unbounded',
      judge: ({ x, ray }) => holds(div(x, units)) && isRay(div(ray, units)),
    };
  },

  'least violation'(dice) {
    const system = contradictory(dice);
    const [{ input, rows, units }, money] = [rescaled(dice, system), dice.unit()];
    const { A, lower, upper } = system;
    const violations = (x) =>
      apply(A, x).map((value, i) => value - Math.max(lower[i], Math.min(value, upper[i])));
    return {
      problem: leastViolation({ ...input, weights: rows.map((factor) => money / factor ** 2) }),
      status: 'least-violation',
      judge: ({ x }) => largest(apply(transpose(A), violations(div(x, units)))) <= 30 * CLOSE,
    };
  },
};
