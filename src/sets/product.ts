import { InputError } from '../common/errors.js';
import { checkArray, checkCount, checkOptions } from '../common/validate.js';
import { joined, startsOf } from '../common/vectors.js';
import { loadPieces } from './batches.js';
import { type Batch, ConvexSet, type Piece, toSets } from './convex-set.js';
import type { Grid } from './grid.js';

/** Consecutive parts of x, each in its set. */
export interface CartesianProductInput {
  sets: readonly ConvexSet[];
  /** The length of each set's part: one number for all, or one for each. Needed where a set does not show it. */
  dimensions?: number | readonly number[];
}

/** The vectors whose consecutive parts lie in the sets. */
export function cartesianProduct(input: CartesianProductInput): ConvexSet {
  checkOptions(input, ['sets', 'dimensions'], 'fields');
  const sets = toSets('sets', input.sets);
  const { dimensions } = input;
  if (typeof dimensions === 'object') checkArray('dimensions', dimensions, sets.length);
  const pieces = sets.map((set, k) => {
    const length = (typeof dimensions === 'object' ? dimensions[k] : dimensions) ?? set.dimension;
    if (length === undefined)
      throw new InputError('sets', 'does not show its dimension, so give dimensions', k);
    if (checkCount('dimensions', length, 1) !== (set.dimension ?? length)) {
      throw new InputError(
        'sets',
        `has the dimension ${set.dimension}, but its part has ${length} entries`,
        k,
      );
    }
    return set.pieces(length);
  });
  return new CartesianProduct(pieces.flat());
}

class CartesianProduct extends ConvexSet {
  override readonly isExact = this.factors.every(({ set }) => set.isExact);
  override readonly cpuOnly = this.factors.find(({ set }) => set.cpuOnly)?.set.cpuOnly;
  private readonly starts: number[];

  constructor(private readonly factors: Piece[]) {
    const starts = startsOf(factors.map(({ length }) => length));
    super(starts[factors.length]);
    this.starts = starts;
  }

  override work(): number {
    return this.factors.reduce((sum, { set }) => sum + set.work(), 0);
  }

  override pieces(): Piece[] {
    return this.factors;
  }

  nearest(v: Float64Array, base: Float64Array): Float64Array {
    const part = (whole: Float64Array, k: number): Float64Array =>
      whole.subarray(this.starts[k], this.starts[k + 1]);
    return joined(this.factors.map(({ set }, k) => set.nearest(part(v, k), part(base, k))));
  }

  load({ backend, length }: Grid, sets: readonly ConvexSet[], useModuli: boolean): Batch {
    const pieces = sets.flatMap((set) => set.pieces(length));
    return loadPieces(backend, pieces, useModuli ? 'balls' : 'exact');
  }
}
