import { at, toEntries } from '../common/entries.js';
import { InputError } from '../common/errors.js';
import { warningsIn } from '../common/fields.js';
import { checkOptions, type Numbers, show } from '../common/validate.js';
import { GradientMap } from '../functions/maps/vector-map.js';
import { Entrywise } from '../functions/proximable/elastic-net.js';
import { Proximable } from '../functions/proximable/proximable.js';
import { asEntrywise, checkDimensions, restricted, toTerm } from '../functions/proximable/terms.js';
import { Composition } from '../functions/smooth/composition.js';
import { SmoothFunction } from '../functions/smooth/smooth.js';
import { sumOf } from '../functions/smooth/sum.js';
import { DenseMatrix } from '../operators/dense.js';
import { type MatrixInput, toLinearMap } from '../operators/matrix-input.js';
import { type SaddleFields, SaddleTask } from '../problems/variational/saddle-task.js';
import { ConvexSet, toSet } from '../sets/convex-set.js';
import type { Problem } from '../solver/contracts.js';
import { saddleStrategy } from '../strategies/variational/strategy.js';

/** A term such as `l1` or `conjugate(simplex())`, a set, or a smooth function. */
export type TermInput = Proximable | ConvexSet | SmoothFunction;

/** The least G(x) + F(Kx + offset). */
export interface SaddleInput {
  /** Default 0. */
  G?: TermInput;
  F: TermInput;
  K: MatrixInput;
  /** F takes Kx + offset. Default 0. */
  offset?: number | Numbers;
  /** A set that x must lie in. Beside a `G` that is not smooth, it must be a box, and `G` l1 or an elastic net. */
  over?: ConvexSet;
}

/**
 * Find the least G(x) + F(Kx), as the saddle point of G(x) + y·Kx - F*(y). The residual is the 2-norm of
 * (x - prox_G(x - Kᵀy), y - prox_F*(y + Kx)). `x0` may be x alone, or x and then y.
 */
export function saddlePoint(input: SaddleInput): Problem<SaddleFields, never, 'monotone'> {
  checkOptions(input, ['G', 'F', 'K', 'offset', 'over'], 'fields');
  const K = toLinearMap('K', input.K);
  const offset = toEntries('offset', input.offset ?? 0, K.rows);
  const over = input.over === undefined ? undefined : toSet('over', input.over);
  checkDimensions({ over }, K.cols);
  const primal = split('G', input.G === undefined ? new Entrywise({}) : input.G, K.cols, 'x', over);
  const { smooth, term: F } = split('F', input.F, K.rows, 'Kx');

  const parts = [primal.smooth ?? [], smooth ? new Composition(smooth, K, offset) : []].flat();
  const common = { H: parts.length > 0 ? new GradientMap(sumOf(parts)) : undefined, G: primal.term, F };
  const dualOf = (x: Float64Array): Float64Array =>
    smooth?.evaluate(K.times(x).map((entry, i) => entry + at(offset, i))).gradient ?? x;
  const noRows = new DenseMatrix(0, K.cols, new Float64Array(0));
  const prepare = (): SaddleTask =>
    smooth
      ? new SaddleTask({ ...common, K: noRows, offset: 0 }, dualOf)
      : new SaddleTask({ ...common, K, offset });
  return { kind: 'saddlePoint', warnings: warningsIn([input, K]), prepare, strategy: saddleStrategy };
}

/** A smooth function becomes a term if it has a cheap prox, and is otherwise left to its gradient. */
function split(
  field: string,
  given: TermInput,
  size: number,
  vector: string,
  over?: ConvexSet,
): { smooth?: SmoothFunction; term: Proximable } {
  if (![Proximable, ConvexSet, SmoothFunction].some((kind) => given instanceof kind))
    throw new InputError(
      field,
      `must be a term such as l1 makes, a set or a smooth function, but is ${show(given)}`,
    );
  checkDimensions({ [field]: given }, size, vector);
  const own = given instanceof SmoothFunction ? asEntrywise(given, size) : toTerm(field, given, size);
  const term = own && over ? restricted(own, over, size) : own;
  if (term) return { term };
  if (given instanceof SmoothFunction)
    return { smooth: given, term: over ? toTerm('over', over, size) : new Entrywise({}) };
  throw new InputError(
    'over',
    'can stand beside G only as a box, with G as l1 or an elastic net, or beside a smooth G',
  );
}
