/** Minimisations, each built round a point that meets its optimality conditions. */
import {
  ball,
  box,
  convexQuartic,
  l1,
  leastSquares,
  levelSet,
  logistic,
  logUtility,
  minimize,
  quadratic,
  quadraticInverse,
  simplex,
  smoothFunction,
  sumOf,
} from '../../../src/index.js';
import { contradictory, planted, rescaled } from './linear-kinds.js';
import { add, apply, between, CLOSE, div, dot, isNear, length, list, mul, transpose } from './plain.js';

const [ROWS, SIZE] = [24, 9];
const inverse = (units) => units.map((unit) => 1 / unit);
const solvedAt = (problem, x, units) => ({
  problem,
  status: 'solved',
  judge: (result) => isNear(div(result.x, units), x),
});

/** A quadratic whose gradient at x is `slope`. */
function bowl(dice, x, slope, units) {
  const [Q, money] = [dice.definite(SIZE), dice.unit()];
  const prices = mul(inverse(units), money);
  return quadratic({ Q: between(prices, Q, inverse(units)), c: mul(add(slope, apply(Q, x), -1), prices) });
}

/** A and b of a fit whose gradient at x is `slope`. */
function fit(dice, x, slope, noise) {
  const columns = [];
  for (const raw of dice.normalRows(SIZE + 1, ROWS)) {
    const rest = columns.reduce((v, q) => add(v, q, -dot(q, v)), raw);
    columns.push(div(rest, length(rest)));
  }
  // A = Q R with a triangular R, so that Aᵀr = slope can be solved by substitution.
  const R = list(SIZE, (i) => dice.normal(SIZE).map((entry, j) => (j < i ? 0 : j === i ? 1 : entry / 4)));
  const w = [];
  for (const [j, entry] of slope.entries()) w.push(entry - dot(w, transpose(R)[j]));
  const A = transpose(columns.slice(0, SIZE)).map((row) => apply(transpose(R), row));
  return { A, b: add(apply(A, x), apply(transpose(columns), [...w, noise]), -1) };
}

function squares(dice, noise) {
  const [x, units, factor] = [dice.point(SIZE), dice.units(SIZE), dice.unit()];
  const { A, b } = fit(dice, x, mul(x, 0), noise);
  return solvedAt(
    minimize({ f: leastSquares({ A: between(factor, A, inverse(units)), b: mul(b, factor) }) }),
    x,
    units,
  );
}

/** On the edge of a ball of radius 1, with the slope that points into it. */
function onSphere(dice) {
  const [x, direction] = [dice.normal(SIZE), dice.normal(SIZE)];
  const slope = div(direction, length(direction));
  return { x, slope, center: add(x, slope), unit: dice.unit() };
}

export const SMOOTH_KINDS = {
  'least squares': (dice) => squares(dice, 1),

  'an exact fit': (dice) => squares(dice, 0),

  'a lasso'(dice) {
    const [x, units, factor] = [dice.point(SIZE), dice.units(SIZE), dice.unit()];
    const { A, b } = fit(
      dice,
      x,
      x.map((entry) => (entry ? -0.1 * Math.sign(entry) : 0.03)),
      1,
    );
    const f = leastSquares({ A: between(factor, A, inverse(units)), b: mul(b, factor) });
    return solvedAt(minimize({ f, g: l1({ weight: mul(inverse(units), 0.1 * factor ** 2) }) }), x, units);
  },

  'a logistic regression'(dice) {
    const [A, labels] = [dice.normalRows(80, 4), dice.normal(80).map(Math.sign)];
    const units = dice.units(4);
    const f = sumOf([logistic({ A: between(1, A, inverse(units)), labels })], [dice.unit()]);
    const gradient = (x) =>
      apply(
        transpose(A),
        labels.map((y, i) => y / (1 + Math.exp(y * dot(A[i], x))) / 80),
      );
    return {
      problem: minimize({ f }),
      status: 'solved',
      judge: ({ x }) => length(gradient(div(x, units))) <= CLOSE / 10,
    };
  },

  'a quadratic over a box'(dice) {
    const [x, units] = [dice.point(SIZE), dice.units(SIZE)];
    const { lower, upper, prices } = dice.holding(x);
    const over = box({ lower: mul(lower, units), upper: mul(upper, units) });
    return solvedAt(minimize({ f: bowl(dice, x, prices, units), over }), x, units);
  },

  'a linear cost over a box'(dice) {
    const [c, units] = [
      dice.uniform(SIZE, 0.2, 1).map((entry, j) => (j % 2 ? entry : -entry)),
      dice.units(SIZE),
    ];
    const f = quadratic({ c: mul(div(c, units), dice.unit()) });
    return solvedAt(
      minimize({ f, over: box({ lower: mul(units, -1), upper: units }) }),
      c.map((entry) => -Math.sign(entry)),
      units,
    );
  },

  'a quadratic over a ball'(dice) {
    const { x, slope, center, unit } = onSphere(dice);
    const over = ball({ center: mul(center, unit), radius: unit });
    const f = bowl(
      dice,
      x,
      slope,
      list(SIZE, () => unit),
    );
    return {
      ...solvedAt(minimize({ f, over }), x, unit),
      judge: (result) => isNear(div(result.x, unit), x, 30),
    };
  },

  'a portfolio'(dice) {
    const [A, unit] = [dice.uniformRows(ROWS, 5, 0.5, 1.5), dice.unit()];
    const f = sumOf([logUtility({ A: between(dice.units(ROWS), A, 1) })], [dice.unit()]);
    const gap = (x) => Math.max(...apply(transpose(A), inverse(apply(A, x)))) / ROWS - 1;
    return {
      problem: minimize({ f, over: simplex({ total: unit }) }),
      status: 'solved',
      judge: ({ x }) => Math.abs(gap(div(x, unit))) <= CLOSE,
    };
  },

  'a function of callbacks'(dice) {
    const [A, x, unit, money] = [dice.normalRows(ROWS, 4), dice.normal(4), dice.unit(), dice.unit()];
    const misses = (point) => apply(A, add(div(point, unit), x, -1));
    const f = smoothFunction({
      dimension: 4,
      value: (point) => money * misses(point).reduce((sum, r) => sum + Math.hypot(1, r), 0),
      gradient: (point) =>
        mul(
          apply(
            transpose(A),
            misses(point).map((r) => r / Math.hypot(1, r)),
          ),
          money / unit,
        ),
    });
    return solvedAt(minimize({ f }), x, unit);
  },

  'a quadratic under rows'(dice) {
    const { system, x, slope } = planted(dice);
    const { input, units } = rescaled(dice, system);
    const { A, lower, upper, xLower, xUpper } = input;
    const over = box({ lower: xLower, upper: xUpper });
    const problem = minimize({ f: bowl(dice, x, slope, units), over, subjectTo: [{ A, lower, upper }] });
    return { problem, status: 'solved', judge: (result) => isNear(div(result.x, units), x, 10) };
  },

  'a minimisation under rows that conflict'(dice) {
    const { input, units } = rescaled(dice, contradictory(dice));
    const { A, lower, upper } = input;
    const f = bowl(dice, dice.normal(SIZE), dice.normal(SIZE), units);
    return {
      problem: minimize({ f, subjectTo: [{ A, lower, upper }] }),
      status: 'infeasible',
      judge: () => true,
    };
  },

  'a quadratic subject to a ball'(dice) {
    const { x, slope, center, unit } = onSphere(dice);
    const subjectTo = [ball({ center: mul(center, unit), radius: unit })];
    return solvedAt(
      minimize({
        f: bowl(
          dice,
          x,
          slope,
          list(SIZE, () => unit),
        ),
        subjectTo,
      }),
      x,
      unit,
    );
  },

  'a quadratic subject to a level set'(dice) {
    const [{ x, slope, center, unit }, factor] = [onSphere(dice), dice.unit()];
    const offset = (point) => add(div(point, unit), center, -1);
    const set = levelSet({
      value: (point) => factor * (length(offset(point)) ** 2 - 1),
      subgradient: (point) => mul(offset(point), (2 * factor) / unit),
    });
    return solvedAt(
      minimize({
        f: bowl(
          dice,
          x,
          slope,
          list(SIZE, () => unit),
        ),
        subjectTo: [set],
      }),
      x,
      unit,
    );
  },

  'a convex quartic'(dice) {
    const [A, x, units, factor] = [dice.normalRows(ROWS, 4), dice.normal(4), dice.units(4), dice.unit()];
    const c = apply(
      transpose(A),
      apply(A, x).map((value) => 4 * value ** 3),
    );
    const problem = convexQuartic({
      A: between(factor, A, inverse(units)),
      c: mul(div(c, units), factor ** 4),
    });
    return solvedAt(problem, x, units);
  },

  'a quadratic inverse problem'(dice) {
    const [A, x, units, factor] = [dice.normalRows(40, 4), dice.normal(4), dice.units(4), dice.unit()];
    const d = apply(A, x).map((value) => value ** 2);
    const gradient = (point) =>
      apply(
        transpose(A),
        apply(A, point).map((value, i) => value * (value ** 2 - d[i])),
      );
    return {
      problem: quadraticInverse({ A: between(factor, A, inverse(units)), d: mul(d, factor ** 2) }),
      status: 'solved',
      judge: (result) => length(gradient(div(result.x, units))) <= CLOSE * length(gradient(mul(x, 2))),
    };
  },
};
