/** Sets that bound one linear form. */

import { toBounds } from '../common/bounds.js';
import { InputError } from '../common/errors.js';
import { checkNumber, checkOptions, type Numbers, toFinite } from '../common/validate.js';
import { axpy, dot, infinityNorm, norm, scaledBy } from '../common/vectors.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid } from './grid.js';

/** The plane normal·x = offset. */
export interface PlaneInput {
  normal: Numbers;
  offset: number;
}

/** normal·x <= offset */
export function halfSpace(input: PlaneInput): ConvexSet {
  return slab({ normal: input?.normal, upper: checkOffset(input) });
}

/** normal·x = offset */
export function hyperplane(input: PlaneInput): ConvexSet {
  const offset = checkOffset(input);
  return slab({ normal: input.normal, lower: offset, upper: offset });
}

function checkOffset(input: PlaneInput): number {
  checkOptions(input, ['normal', 'offset'], 'fields');
  return checkNumber('offset', input.offset, 'a number', (offset) => !Number.isNaN(offset));
}

/** lower <= normal·x <= upper */
export function slab(input: { normal: Numbers; lower?: number; upper?: number }): ConvexSet {
  checkOptions(input, ['normal', 'lower', 'upper'], 'fields');
  const normal = toFinite('normal', input.normal);
  const { lower, upper } = toBounds(['lower', input.lower], ['upper', input.upper], 1);
  const largest = infinityNorm(normal);
  if (largest === 0 && (lower[0] > 0 || upper[0] < 0))
    throw new InputError('normal', 'is 0, so the set is empty');
  const length = largest ? largest * norm(scaledBy(normal, 1 / largest)) : 1;
  return new Slab(scaledBy(normal, 1 / length), lower[0] / length, upper[0] / length, length);
}

export class Slab extends ConvexSet {
  /** The normal has unit length. The user's own was `scale` times it. */
  constructor(
    readonly normal: Float64Array,
    readonly lower: number,
    readonly upper: number,
    readonly scale: number,
  ) {
    super(normal.length);
  }

  nearest(v: Float64Array): Float64Array {
    const height = dot(this.normal, v);
    return axpy(v, Math.max(this.lower, Math.min(height, this.upper)) - height, this.normal);
  }

  load(grid: Grid, sets: readonly Slab[]): Batch {
    const state = {
      ...grid.perSet('height', 'excess', 'along'),
      a: grid.rows(sets.map(({ normal }) => normal)),
      lower: grid.numbers(sets.map(({ lower }) => lower)),
      upper: grid.numbers(sets.map(({ upper }) => upper)),
    };
    return {
      residual: (z, r) => [
        grid.sum({ ...state, z }, { height: 'a * z' }, 'excess = height - clamp(height, lower, upper)'),
        grid.each({ ...state, r }, 'r = excess * a'),
      ],
      curvature: (_, d, out) => [
        grid.sum({ ...state, d }, { rise: 'a * d' }, 'along = lower < height && height < upper ? 0 : rise'),
        grid.each({ ...state, out }, 'out = along * a'),
      ],
    };
  }
}
