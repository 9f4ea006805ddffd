/**
 * The simplices and the l1 ball. All project by cutting a threshold θ off sizes a_j, such that Σ max(a_j - θ, 0) is the
 * radius. Newton's method on that sum is Michelot's algorithm: it needs no sort, and ends exactly.
 */

import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { at, type Entries, largestOf, lengthOf } from '../common/entries.js';
import { checkOptions, checkPositive } from '../common/validate.js';
import { scaledBy, tabulate } from '../common/vectors.js';
import type { Stored } from '../kernels/compute.js';
import { type BallInput, checkBall } from './ball.js';
import { type Batch, ConvexSet } from './convex-set.js';
import { Grid, type PerSet } from './grid.js';
import { type Lmo, lmoOnAxes } from './lmo.js';

/** x >= 0, with entries that add up to `total`, which is 1 by default. */
export function simplex(input: { total?: number } = {}): ConvexSet {
  checkOptions(input, ['total'], 'fields');
  return new Simplex(checkPositive('total', input.total ?? 1));
}

/** x >= 0, with entries that add up to at most `total`, which is 1 by default. */
export function solidSimplex(input: { total?: number } = {}): ConvexSet {
  checkOptions(input, ['total'], 'fields');
  return new Simplex(checkPositive('total', input.total ?? 1), true);
}

/** ‖x - center‖₁ <= radius */
export function l1Ball(input: BallInput = {}): ConvexSet {
  return new L1Ball(...checkBall(input));
}

/** The first, where there is a tie. */
function placeOfLeast(values: Float64Array): number {
  return values.reduce((best, value, j) => (value < values[best] ? j : best), 0);
}

/** By sorting, which is the plain way. */
function thresholdOf(sizes: Float64Array, radius: number): number {
  const sorted = sizes.slice().sort();
  let theta = -Infinity;
  let total = -radius;
  for (let count = 1; count <= sorted.length && sorted[sorted.length - count] > theta; count++) {
    total += sorted[sorted.length - count];
    theta = total / count;
  }
  return theta;
}

type State = Record<'theta' | 'count' | 'moved' | 'radius', PerSet> & Record<string, Stored>;

function stateOf(grid: Grid, radii: readonly number[]): State {
  return { ...grid.perSet('theta', 'count', 'moved', 'mean'), radius: grid.numbers(radii) };
}

/** Any θ leads to a lower bound, so start from the last call's. So does taking all entries. */
const FIRST = `
  let ofAll = (all - radius) / entries
  theta = above > 0 ? max(theta + (cut - radius) / above, ofAll) : ofAll
  count = -1
  moved = 1`;

const NEXT = `
  theta = above > 0 ? theta + (cut - radius) / above : theta
  moved = above != count
  count = above`;

/** `size` is the formula for a_j. */
function findThreshold(grid: Grid, state: State, z: Vector, size: string): Step {
  const operands = { ...state, z, entries: grid.length };
  const totals = { above: `${size} > theta`, cut: `max(${size} - theta, 0)` };
  // Each round quarters the product of the count and the excess, so the precision bounds their number.
  const rounds = Math.min(
    grid.length + 1,
    Math.ceil(Math.log2(grid.length / grid.backend.capabilities.epsilon) / 2),
  );
  return [
    grid.sum(operands, { ...totals, all: size }, FIRST),
    grid.whileMoving(state.moved, rounds, grid.sum(operands, totals, NEXT)),
  ];
}

/** A solid one has θ >= 0, and so leaves alone what adds up to less than the total. */
export class Simplex extends ConvexSet {
  override readonly batchKey = `simplex ${this.isSolid}`;
  private readonly leastTheta = this.isSolid ? 0 : -Infinity;

  constructor(
    readonly total: number,
    readonly isSolid = false,
  ) {
    super(undefined);
  }

  nearest(v: Float64Array): Float64Array {
    const theta = Math.max(thresholdOf(v, this.total), this.leastTheta);
    return tabulate(v.length, (j) => Math.max(v[j] - theta, 0));
  }

  /** A projection would fill the zeros. */
  override settle(x: Float64Array): Float64Array {
    const kept = x.map((entry) => Math.max(entry, 0));
    const sum = kept.reduce((total, entry) => total + entry, 0);
    return sum > 0 && !this.isSolid ? scaledBy(kept, this.total / sum) : this.nearest(x);
  }

  override extremePoint(g: Float64Array): Float64Array {
    const best = placeOfLeast(g);
    return g.map((slope, j) => (j === best && (slope < 0 || !this.isSolid) ? this.total : 0));
  }

  override loadLmo(backend: Backend, g: Vector, s: Vector): Lmo {
    return lmoOnAxes(backend, g, s, { radius: this.total, isSigned: false, hasOrigin: this.isSolid });
  }

  load(grid: Grid, sets: readonly Simplex[]): Batch {
    const totals = sets.map(({ total }) => total);
    const state = { ...stateOf(grid, totals), least: this.leastTheta };
    const mean = 'mean = theta > least ? along / max(count, 1) : 0';
    return {
      residual: (z, r) => [
        findThreshold(grid, state, z, 'z'),
        grid.each({ ...state, z, r }, 'r = min(z, max(theta, least))'),
      ],
      curvature: (z, d, out) => [
        grid.sum({ ...state, z, d }, { along: 'z > theta ? d : 0' }, mean),
        grid.each({ ...state, z, d, out }, 'out = z > max(theta, least) ? mean : d'),
      ],
    };
  }
}

const L1_CURVATURE = `
  let onFace = abs(z - c) > theta ? mean * sign(z - c) : d
  out = theta > 0 ? onFace : 0`;

class L1Ball extends ConvexSet {
  override readonly offset = largestOf(this.center);

  constructor(
    private readonly center: Entries,
    private readonly radius: number,
  ) {
    super(lengthOf(center));
  }

  nearest(v: Float64Array): Float64Array {
    const offset = tabulate(v.length, (j) => v[j] - at(this.center, j));
    const theta = Math.max(thresholdOf(offset.map(Math.abs), this.radius), 0);
    return tabulate(v.length, (j) => v[j] - Math.max(-theta, Math.min(offset[j], theta)));
  }

  override extremePoint(g: Float64Array): Float64Array {
    const best = placeOfLeast(g.map((slope) => -Math.abs(slope)));
    return g.map((slope, j) => at(this.center, j) - (j === best ? this.radius * Math.sign(slope) : 0));
  }

  override loadLmo(backend: Backend, g: Vector, s: Vector): Lmo {
    const { center, radius } = this;
    const isAtZero = typeof center === 'number' ? center === 0 : !center.some(Boolean);
    const c = isAtZero ? 0 : new Grid(backend, 1, g.length).rows([center]);
    return lmoOnAxes(backend, g, s, { radius, isSigned: true, hasOrigin: true }, c);
  }

  load(grid: Grid, sets: readonly L1Ball[]): Batch {
    const radii = sets.map(({ radius }) => radius);
    const state = { ...stateOf(grid, radii), c: grid.rows(sets.map(({ center }) => center)) };
    return {
      residual: (z, r) => [
        findThreshold(grid, state, z, 'abs(z - c)'),
        grid.each({ ...state, z, r }, 'r = theta > 0 ? clamp(z - c, -theta, theta) : 0'),
      ],
      curvature: (z, d, out) => [
        grid.sum(
          { ...state, z, d },
          { along: 'abs(z - c) > theta ? sign(z - c) * d : 0' },
          'mean = along / max(count, 1)',
        ),
        grid.each({ ...state, z, d, out }, L1_CURVATURE),
      ],
    };
  }
}
