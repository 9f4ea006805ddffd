import { InputError } from '../common/errors.js';
import { warningsIn } from '../common/fields.js';
import { checkCount, checkOptions, type Numbers, toFinite } from '../common/validate.js';
import type { MatrixInput } from '../operators/matrix-input.js';
import { toCone } from '../problems/quartic/cone.js';
import { type ConvexQuarticFields, ConvexQuarticTask } from '../problems/quartic/convex-task.js';
import { GramForm, toRowForm } from '../problems/quartic/forms.js';
import { InverseTask, type QuadraticInverseFields } from '../problems/quartic/inverse-task.js';
import { matrixToFactorise, valuesOfTerms } from '../problems/quartic/measurements.js';
import type { ConvexSet } from '../sets/convex-set.js';
import type { Problem } from '../solver/contracts.js';
import { convexQuarticStrategy, quadraticInverseStrategy } from '../strategies/quartic/strategy.js';

interface QuarticInput {
  /** Term i is ‖A_i x‖², for a group of consecutive rows A_i. */
  A?: MatrixInput;
  /** The rows in each group. Default 1. */
  groupSize?: number;
  /** In place of `A`: x holds this many columns of a matrix X, one after another. */
  rank?: number;
  /** A cone that x must lie in, such as `box({ lower: 0 })`. */
  over?: ConvexSet;
}

/** The least value of a quartic form less c·x. */
export interface ConvexQuarticInput extends QuarticInput {
  c: Numbers;
}

/** Squared magnitudes `d` to fit, or a matrix `M` to write as XXᵀ. */
export interface QuadraticInverseInput extends QuarticInput {
  /** With `A`: the value that each term should have. */
  d?: Numbers;
  /** With `rank`: the symmetric matrix that X Xᵀ should be. */
  M?: MatrixInput;
}

/**
 * Find the least Σ ‖A_i x‖⁴ - c·x, or with `rank`, the least ‖XᵀX‖² - c·x. The residual is the size of the projected
 * gradient, relative to that of c.
 */
export function convexQuartic(
  input: ConvexQuarticInput,
): Problem<ConvexQuarticFields, { c?: Numbers }, 'quartic'> {
  checkOptions(input, ['A', 'groupSize', 'rank', 'c', 'over'], 'fields');
  const rows = hasRows(input, ['groupSize'], ['rank']) ? toRowForm(input.A, input.groupSize) : undefined;
  const c = toFinite('c', input.c, rows?.A.cols);
  const form = rows ?? toGramForm(c.length, checkCount('rank', input.rank, 1));
  const cone = toCone(input.over, c.length);
  const warnings = warningsIn([input, form]);
  const prepare = (): ConvexQuarticTask => new ConvexQuarticTask(form, cone, c);
  return { kind: 'convexQuartic', warnings, prepare, strategy: convexQuarticStrategy };
}

/**
 * Find a stationary point of Σ (‖A_i x‖² - d_i)², or of ‖X Xᵀ - M‖². Neither is convex. The residual is the size of the
 * projected gradient, relative to the larger of its quartic and its quadratic part.
 */
export function quadraticInverse(
  input: QuadraticInverseInput,
): Problem<QuadraticInverseFields, { d?: Numbers }, 'quartic'> {
  checkOptions(input, ['A', 'groupSize', 'd', 'M', 'rank', 'over'], 'fields');
  const data = hasRows(input, ['groupSize', 'd'], ['M', 'rank'])
    ? valuesOfTerms(toRowForm(input.A, input.groupSize), input.d)
    : matrixToFactorise(input.M as MatrixInput, input.rank);
  const cone = toCone(input.over, data.form.A.cols);
  const warnings = warningsIn([input, data]);
  const prepare = (): InverseTask => new InverseTask(data, cone);
  return { kind: 'quadraticInverse', warnings, prepare, strategy: quadraticInverseStrategy };
}

/** Whether the form is given by A. Fields of the other form are refused. */
function hasRows<Input extends QuarticInput>(
  input: Input,
  withA: readonly (keyof Input & string)[],
  withoutA: readonly (keyof Input & string)[],
): input is Input & { A: MatrixInput } {
  const isGiven = (field: keyof Input): boolean => input[field] !== undefined;
  const hasA = isGiven('A');
  if (!hasA && !withoutA.some(isGiven))
    throw new InputError('A', `must be given, or else ${withoutA.join(' and ')}`);
  const stray = (hasA ? withoutA : withA).find(isGiven);
  if (stray) throw new InputError(stray, hasA ? 'cannot be given together with A' : 'needs A');
  return hasA;
}

function toGramForm(size: number, rank: number): GramForm {
  if (size % rank === 0 && rank <= size) return new GramForm(size / rank, rank);
  throw new InputError('rank', `must divide the ${size} entries of c, but is ${rank}`);
}
