/** Problems of sets, monotone problems and plans. */

import { planTreatment } from '../../../src/applications/radiotherapy/index.js';
import {
  affineMap,
  ball,
  box,
  conjugate,
  elasticNet,
  feasibility,
  halfSpace,
  inclusion,
  l1,
  levelSet,
  saddlePoint,
  simplex,
  splitEquality,
  splitFeasibility,
  variationalInequality,
} from '../../../src/index.js';
import { planted, rescaled } from './linear-kinds.js';
import { add, apply, between, CLOSE, div, dot, isNear, length, list, mul, transpose } from './plain.js';

const SIZE = 6;
const inverse = (units) => units.map((unit) => 1 / unit);
const direction = (dice, size = SIZE) => ((v) => div(v, length(v)))(dice.normal(size));
const isWithin = (x, center, radius = 1) => length(add(x, center, -1)) <= radius + CLOSE;

const roundSet = (center, unit) => ball({ center: mul(center, unit), radius: unit });
function roundLevel(center, unit, factor) {
  const offset = (x) => add(div(x, unit), center, -1);
  return levelSet({
    dimension: SIZE,
    value: (x) => factor * (length(offset(x)) ** 2 - 1),
    subgradient: (x) => mul(offset(x), (2 * factor) / unit),
  });
}

/** Three balls of radius 1 round a common point. */
function meeting(dice, make) {
  const [point, unit] = [mul(dice.normal(SIZE), 2), dice.unit()];
  const centers = list(3, () => add(point, direction(dice), 0.95));
  return {
    problem: feasibility({ sets: centers.map((center) => make(center, unit, dice.unit())) }),
    status: 'solved',
    judge: ({ x }) => centers.every((center) => isWithin(div(x, unit), center)),
  };
}

/** Two balls with a gap of 1 between them. */
function apart(dice, make) {
  const [middle, axis, unit] = [dice.normal(SIZE), direction(dice), dice.unit()];
  return {
    problem: feasibility({ sets: [1.5, -1.5].map((t) => make(add(middle, axis, t), unit, dice.unit())) }),
    status: 'least-violation',
    judge: ({ x }) => isNear(div(x, unit), middle),
  };
}

function nearest(dice, make) {
  const [x, unit] = [dice.normal(SIZE), dice.unit()];
  const normals = list(2, () => direction(dice));
  const sets = normals.map((normal) => make(add(x, normal, -1), unit, dice.unit()));
  const nearestTo = mul(add(add(x, normals[0]), normals[1]), unit);
  return {
    problem: feasibility({ sets, nearestTo }),
    status: 'solved',
    judge: (result) => isNear(div(result.x, unit), x),
  };
}

/** F(x) = Mx + b over a box, with a planted solution. */
function monotone(dice, units) {
  const [x, B] = [dice.point(SIZE), dice.normalRows(SIZE, SIZE)];
  const M = dice.definite(SIZE).map((row, i) => add(add(row, B[i], 0.5), transpose(B)[i], -0.5));
  const { lower, upper, prices } = dice.holding(x);
  const weights = mul(inverse(units), dice.unit());
  return {
    A: between(weights, M, inverse(units)),
    b: mul(add(prices, apply(M, x), -1), weights),
    over: box({ lower: mul(lower, units), upper: mul(upper, units) }),
    claim: { status: 'solved', judge: (result) => isNear(div(result.x, units), x) },
  };
}

function plan(dice, organLimit) {
  const [influence, beamlets, gray] = [dice.uniformRows(12, 8, 0.2, 1), dice.units(8), dice.unit()];
  const doses = apply(
    influence,
    list(8, () => 1),
  );
  const [low, high] = [0.97 * Math.min(...doses.slice(0, 8)), 1.03 * Math.max(...doses.slice(0, 8))];
  const most = organLimit * Math.max(...doses.slice(8));
  const structures = [
    { name: 'target', voxels: list(8, (k) => k), min: low * gray, max: high * gray },
    { name: 'organ', voxels: [8, 9, 10, 11], max: most * gray },
  ];
  const meets = (dose) =>
    dose.every((value, k) => (k < 8 ? value >= low - CLOSE && value <= high + CLOSE : value <= most + CLOSE));
  return {
    run: (options) =>
      planTreatment({ influence: between(gray, influence, inverse(beamlets)), structures }, options),
    meets: ({ x }) => meets(apply(influence, div(x, beamlets))),
  };
}

export const SET_KINDS = {
  'balls that meet': (dice) => meeting(dice, roundSet),
  'level sets that meet': (dice) => meeting(dice, roundLevel),
  'balls that lie apart': (dice) => apart(dice, roundSet),
  'level sets that lie apart': (dice) => apart(dice, roundLevel),
  'the nearest point of balls': (dice) => nearest(dice, roundSet),
  'the nearest point of level sets': (dice) => nearest(dice, roundLevel),

  'half-spaces'(dice) {
    const [A, point, units] = [dice.sparseRows(12, SIZE), dice.normal(SIZE), dice.units(SIZE)];
    const [offsets, factors] = [add(apply(A, point), dice.uniform(12, 0, 0.1)), dice.units(12)];
    const normals = between(factors, A, inverse(units));
    return {
      problem: feasibility({
        sets: normals.map((normal, i) => halfSpace({ normal, offset: offsets[i] * factors[i] })),
      }),
      status: 'solved',
      judge: ({ x }) => A.every((row, i) => dot(row, div(x, units)) <= offsets[i] + CLOSE),
    };
  },

  'split feasibility of boxes'(dice) {
    const { input, units, holds } = rescaled(dice, planted(dice).system);
    const { A, lower, upper, xLower, xUpper } = input;
    const outputs = [{ A, sets: [box({ lower, upper })] }];
    const problem = splitFeasibility({ sets: [box({ lower: xLower, upper: xUpper })], outputs });
    return { problem, status: 'solved', judge: ({ x }) => holds(div(x, units)) };
  },

  'split feasibility of balls'(dice) {
    const [point, unit] = [mul(dice.normal(SIZE), 2), dice.unit()];
    const center = add(point, direction(dice), 0.95);
    const images = list(2, () => {
      const A = dice.normalRows(4, SIZE);
      return { A, factor: dice.unit(), center: add(apply(A, point), direction(dice, 4), 0.95) };
    });
    const outputs = images.map((image) => ({
      A: between(image.factor / unit, image.A, 1),
      sets: [roundSet(image.center, image.factor)],
    }));
    const holds = (x) =>
      isWithin(x, center) && images.every((image) => isWithin(apply(image.A, x), image.center));
    const problem = splitFeasibility({ sets: [roundSet(center, unit)], outputs });
    return { problem, status: 'solved', judge: ({ x }) => holds(div(x, unit)) };
  },

  'split equality'(dice) {
    const [A, B] = [dice.normalRows(3, SIZE), dice.normalRows(3, SIZE)];
    const [x, y, units, factor] = [dice.normal(SIZE), dice.normal(SIZE), dice.units(2), dice.unit()];
    const miss = add(apply(A, x), apply(B, y), -1);
    for (const [i, row] of B.entries()) B[i] = add(row, y, miss[i] / dot(y, y));
    const centers = [x, y].map((point) => add(point, direction(dice), 0.9));
    const [C, Q] = centers.map((center, k) => roundSet(center, units[k]));
    return {
      problem: splitEquality({
        A: between(factor / units[0], A, 1),
        B: between(factor / units[1], B, 1),
        C,
        Q,
      }),
      status: 'solved',
      judge(result) {
        const [u, v] = [div(result.x, units[0]), div(result.y, units[1])];
        return isWithin(u, centers[0]) && isWithin(v, centers[1]) && isNear(apply(A, u), apply(B, v));
      },
    };
  },

  'a variational inequality'(dice) {
    const { A, b, over, claim } = monotone(dice, dice.units(SIZE));
    return { problem: variationalInequality({ F: affineMap({ A, b }), over }), ...claim };
  },

  'an inclusion with a callback'(dice) {
    const unit = dice.unit();
    const { A, b, over, claim } = monotone(
      dice,
      list(SIZE, () => unit),
    );
    return { problem: inclusion({ F: (x) => add(apply(A, x), b), G: over }), ...claim };
  },

  'a saddle point'(dice) {
    // Σ (x - a)²/2 + Σ |Kx + offset|, in which every other entry of Kx + offset is 0 at the solution.
    const [K, x, units, rows, money] = [
      dice.sparseRows(8, SIZE),
      dice.normal(SIZE),
      dice.units(SIZE),
      dice.units(8),
      dice.unit(),
    ];
    const image = dice.normal(8).map((entry, i) => (i % 2 ? entry : 0));
    const a = add(
      x,
      apply(
        transpose(K),
        image.map((entry) => Math.sign(entry) || 0.3),
      ),
    );
    const problem = saddlePoint({
      G: elasticNet({ l2: units.map((unit) => money / unit ** 2), center: mul(a, units) }),
      F: l1({ weight: mul(inverse(rows), money) }),
      K: between(rows, K, inverse(units)),
      offset: mul(add(image, apply(K, x), -1), rows),
    });
    return { problem, status: 'solved', judge: (result) => isNear(div(result.x, units), x) };
  },

  'a fit as a saddle point'(dice) {
    // Σ |x| + ‖Kx - b‖²/2, where an orthogonal K lets each entry shrink by itself. All may shrink to 0.
    const [v, a, units, rows, money] = [
      direction(dice),
      dice.normal(SIZE),
      dice.units(SIZE),
      dice.units(SIZE),
      dice.unit(),
    ];
    const K = list(SIZE, (i) => v.map((entry, j) => Number(i === j) - 2 * v[i] * entry));
    const problem = saddlePoint({
      G: l1({ weight: mul(inverse(units), money) }),
      F: elasticNet({ l2: rows.map((unit) => money / unit ** 2), center: mul(apply(K, a), rows) }),
      K: between(rows, K, inverse(units)),
    });
    const x = a.map((entry) => Math.sign(entry) * Math.max(Math.abs(entry) - 1, 0));
    return { problem, status: 'solved', judge: (result) => isNear(div(result.x, units), x) };
  },

  'a game'(dice) {
    const [K, unit, money] = [dice.normalRows(5, SIZE), dice.unit(), dice.unit()];
    const problem = saddlePoint({
      G: simplex({ total: unit }),
      F: conjugate(simplex()),
      K: between(money / unit, K, 1),
    });
    const gap = ({ x, y }) => Math.max(...apply(K, div(x, unit))) - Math.min(...apply(transpose(K), y));
    return { problem, status: 'solved', judge: (result) => Math.abs(gap(result)) <= CLOSE };
  },

  'a plan'(dice) {
    const { run, meets } = plan(dice, 1);
    return { run, status: 'solved', judge: meets };
  },

  'an impossible plan': (dice) => ({ run: plan(dice, 0.1).run, status: 'infeasible', judge: () => true }),
};
