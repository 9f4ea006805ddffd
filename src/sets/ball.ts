import type { Backend } from '../backend/backend.js';
import type { Vector } from '../backend/memory.js';
import { at, type Entries, largestOf, lengthOf, toEntries } from '../common/entries.js';
import { checkNonNegative, checkOptions, type Numbers } from '../common/validate.js';
import { axpy, norm, tabulate } from '../common/vectors.js';
import { type Batch, ConvexSet } from './convex-set.js';
import { Grid } from './grid.js';
import type { Lmo } from './lmo.js';

/** The centre and the radius of `ball` and `l1Ball`. */
export interface BallInput {
  /** Default 0. */
  center?: number | Numbers;
  /** Default 1. */
  radius?: number;
}

export function checkBall(input: BallInput): [center: Entries, radius: number] {
  checkOptions(input, ['center', 'radius'], 'fields');
  const { center = 0, radius = 1 } = input;
  return [toEntries('center', center), checkNonNegative('radius', radius)];
}

/** ‖x - center‖₂ <= radius */
export function ball(input: BallInput = {}): ConvexSet {
  return new Ball(...checkBall(input));
}

const SHRINK = `
  let length = sqrt(squares)
  shrink = length > radius ? (length - radius) / length : 0`;

class Ball extends ConvexSet {
  override readonly offset = largestOf(this.center);

  constructor(
    private readonly center: Entries,
    private readonly radius: number,
  ) {
    super(lengthOf(center));
  }

  nearest(v: Float64Array): Float64Array {
    const offset = tabulate(v.length, (j) => v[j] - at(this.center, j));
    const length = norm(offset);
    return length <= this.radius ? v.slice() : axpy(v, this.radius / length - 1, offset);
  }

  override extremePoint(g: Float64Array): Float64Array {
    const length = norm(g) || 1;
    return g.map((slope, j) => at(this.center, j) - (this.radius * slope) / length);
  }

  override loadLmo(backend: Backend, g: Vector, s: Vector): Lmo {
    const grid = new Grid(backend, 1, g.length);
    const state = { ...grid.perSet('stretch'), g, s, c: grid.rows([this.center]), radius: this.radius };
    return {
      step: [
        grid.sum(state, { squares: 'g * g' }, 'stretch = squares > 0 ? radius / sqrt(squares) : 0'),
        grid.each(state, 's = c - stretch * g'),
      ],
    };
  }

  load(grid: Grid, sets: readonly Ball[]): Batch {
    const state = {
      ...grid.perSet('squares', 'shrink', 'radial'),
      c: grid.rows(sets.map(({ center }) => center)),
      radius: grid.numbers(sets.map(({ radius }) => radius)),
    };
    return {
      residual: (z, r) => [
        grid.sum({ ...state, z }, { squares: '(z - c) * (z - c)' }, SHRINK),
        grid.each({ ...state, z, r }, 'r = shrink * (z - c)'),
      ],
      curvature: (z, d, out) => [
        grid.sum(
          { ...state, z, d },
          { along: '(z - c) * d' },
          'radial = shrink > 0 ? (1 - shrink) * along / squares : 0',
        ),
        grid.each({ ...state, z, d, out }, 'out = shrink * d + radial * (z - c)'),
      ],
    };
  }
}
