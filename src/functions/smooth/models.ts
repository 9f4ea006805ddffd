/** The built-in models of the form φ(Ax + b). */

import { type Bound, toBounds } from '../../common/bounds.js';
import { type Entries, toEntries, toNonNegative } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { checkOptions, checkPositive, checkWithin, type Numbers, toFinite } from '../../common/validate.js';
import { scaledBy, tabulate } from '../../common/vectors.js';
import { RepeatedMap } from '../../operators/implicit/repeated.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { Composition } from './composition.js';
import { LogSumExp } from './log-sum-exp.js';
import { EXPONENTIAL, logarithmicLoss, logisticLoss, SQUARE, violationLoss } from './losses.js';
import { linear } from './quadratic.js';
import { Separable } from './separable.js';
import type { SmoothFunction } from './smooth.js';
import { sumOf } from './sum.js';

/** The matrix and the offset of a model, such as `leastSquares`. */
export interface AffineInput {
  A: MatrixInput;
  /** Default 0. */
  b?: number | Numbers;
}

/** The samples of `logistic` and `multinomial`. */
export interface ClassifierInput {
  /** A row of features for each sample. For an intercept, add a column of ones. */
  A: MatrixInput;
  /** One for each sample. Any numbers will do. */
  labels: Numbers;
  /** Adds ridge · ‖x‖²/2. One number, or one for each entry of x. Default 0. */
  ridge?: number | Numbers;
}

function matrixOf(input: { A: MatrixInput }, others: readonly string[], leastRows = 0): LinearMap {
  checkOptions(input, ['A', ...others], 'fields');
  const A = toLinearMap('A', input.A);
  if (A.rows < leastRows) throw new InputError('A', 'must have at least one row');
  return A;
}

function minusB({ b = 0 }: AffineInput, rows: number): Entries {
  const entries = toEntries('b', b, rows);
  return typeof entries === 'number' ? -entries : scaledBy(entries, -1);
}

function withRidge(f: SmoothFunction, { ridge = 0 }: ClassifierInput): SmoothFunction {
  const factor = toNonNegative('ridge', ridge, f.dimension);
  return factor === 0 ? f : sumOf([f, new Separable(SQUARE, factor)]);
}

function distinct(labels: Float64Array): Float64Array {
  // Most data have two labels, which need no look-up.
  const other = labels.find((label) => label !== labels[0]);
  const values = new Set(labels.subarray(0, 1));
  if (other !== undefined) values.add(other);
  for (let i = 0, first = labels[0]; i < labels.length; i++)
    if (Number(labels[i] !== first) & Number(labels[i] !== other)) values.add(labels[i]);
  return Float64Array.from(values).sort();
}

/** ‖Ax - b‖²/2 */
export function leastSquares(input: AffineInput): SmoothFunction {
  const A = matrixOf(input, ['b']);
  return new Composition(new Separable(SQUARE), A, minusB(input, A.rows));
}

/** The mean of ln(1 + exp(-y_i A_i·x)). Of the two label values, the larger is y = 1. A lone value is so if it is positive. */
export function logistic(input: ClassifierInput): SmoothFunction {
  const A = matrixOf(input, ['labels', 'ridge'], 1);
  const labels = toFinite('labels', input.labels, A.rows);
  const values = distinct(labels);
  if (values.length > 2)
    throw new InputError(
      'labels',
      `must take two values, but take ${values.length}; use multinomial for more`,
    );
  const negative = values.length === 2 ? values[0] : 0;
  const y = tabulate(labels.length, (i) => 2 * Number(labels[i] > negative) - 1);
  return withRidge(new Composition(new Separable(logisticLoss(y), 1 / A.rows), A), input);
}

/**
 * The mean cross-entropy of a softmax. The classes are the label values in rising order. x holds the weights of one
 * class after another, but for the last, whose weights are 0.
 */
export function multinomial(input: ClassifierInput): SmoothFunction {
  const A = matrixOf(input, ['labels', 'ridge'], 1);
  const labels = toFinite('labels', input.labels, A.rows);
  const values = distinct(labels);
  const classes = values.length;
  const samples = A.rows;
  if (classes < 2) throw new InputError('labels', 'must take at least two values');
  if (classes > Math.max(samples / 2, MOST_LONE_CLASSES))
    throw new InputError(
      'labels',
      `take ${classes} values in ${samples} rows, so they are measurements and not classes`,
    );
  const y = tabulate(classes * samples, (i) =>
    Number(labels[i % samples] === values[Math.floor(i / samples)]),
  );
  const loss = new LogSumExp({ classes, samples, mu: 1, factor: 1 / samples, y });
  return withRidge(new Composition(loss, new RepeatedMap(A, classes - 1, samples)), input);
}

const MOST_LONE_CLASSES = 100;

/** Σ exp((Ax + b)_i) + c·x */
export function exponential(input: AffineInput & { c?: Numbers }): SmoothFunction {
  const A = matrixOf(input, ['b', 'c']);
  const f = new Composition(new Separable(EXPONENTIAL), A, toEntries('b', input.b ?? 0, A.rows));
  return input.c === undefined ? f : sumOf([f, linear(input.c, A.cols)]);
}

/**
 * -Σ weights_t ln (Ax + b)_t, with weights of 1 by default. If row t of A holds each asset's price over its price a period
 * before, this is least on the simplex at the portfolio that grows fastest.
 */
export function logUtility(input: AffineInput & { weights?: number | Numbers }): SmoothFunction {
  const A = matrixOf(input, ['b', 'weights'], 1);
  const loss = logarithmicLoss(toNonNegative('weights', input.weights ?? 1, A.rows), 0);
  return new Composition(new Separable(loss), A, toEntries('b', input.b ?? 0, A.rows));
}

/** Counts whose means are Ax + background. */
export interface PoissonInput {
  A: MatrixInput;
  /** None may be negative. They need not be whole. */
  counts: Numbers;
  /** Default 0. */
  background?: number | Numbers;
}

/** Σ u_i - counts_i ln u_i, for the means u = Ax + background. A count of 0 gives the term u_i, whatever its sign. */
export function poisson(input: PoissonInput): SmoothFunction {
  const A = matrixOf(input, ['counts', 'background'], 1);
  const counts = toNonNegative('counts', toFinite('counts', input.counts, A.rows));
  const background = toNonNegative('background', input.background ?? 0, A.rows);
  return new Composition(new Separable(logarithmicLoss(counts, 1)), A, background);
}

/** μ ln Σ exp((Ax - b)_i / μ), which exceeds the largest (Ax - b)_i by at most μ ln(rows). `mu` defaults to 1. */
export function softMaximum(input: AffineInput & { mu?: number }): SmoothFunction {
  const A = matrixOf(input, ['b', 'mu'], 1);
  const mu = checkPositive('mu', input.mu ?? 1);
  return new Composition(
    new LogSumExp({ classes: A.rows, samples: 1, mu, factor: 1 }),
    A,
    minusB(input, A.rows),
  );
}

/** The rows lower <= Ax <= upper, and the power of their violations. */
export interface ViolationsInput {
  A: MatrixInput;
  lower?: Bound;
  upper?: Bound;
  /** At least 2, which is the default. */
  power?: number;
}

/** The sum of the violations of lower <= Ax <= upper, each to a power. */
export function violations(input: ViolationsInput): SmoothFunction {
  const A = matrixOf(input, ['lower', 'upper', 'power']);
  const power = checkWithin('power', input.power ?? 2, '[2, ∞)');
  const bounds = toBounds(['lower', input.lower], ['upper', input.upper], A.rows);
  return new Composition(new Separable(violationLoss(bounds, power)), A);
}
