/**
 * Block principal pivoting (Júdice and Pires) for 0 ∈ M(p - x) + r + ∂g(p), with M monotone and g a sum of bounds,
 * kinks and squares. Each entry is either held at a corner of g or free on one of its pieces. It ends exactly.
 */
import type { Pause } from '../../backend/platform.js';
import { at, type Entries } from '../../common/entries.js';
import { axpy, tabulate } from '../../common/vectors.js';
import { factorLu } from './lu.js';
import { applied, square } from './square.js';

/** l1 |p - center| + l2 (p - center)²/2 + tilt p, for p within the bounds. */
export type Pieces = Record<'l1' | 'l2' | 'center' | 'tilt' | 'lower' | 'upper', Entries>;

/** M(p - x) + r, on the host. */
export type AffineModel = Record<'M' | 'r' | 'x', Float64Array>;

/** An entry's places from left to right. The even ones are corners. */
const [LOWER, LEFT, KINK, RIGHT, UPPER] = [0, 1, 2, 3, 4];
/** After this many passes with no new least count of wrong entries, only the first of them moves (Murty). */
const PATIENCE = 3;
const ROUNDING = 64 * Number.EPSILON;

export class Pivoting {
  /** Kept from solve to solve, as the next model is much like the last. */
  private places: Float64Array | undefined;

  constructor(private readonly g: Pieces) {}

  /** p, or nothing if the passes ran out or M is singular on the free entries. */
  async solve(model: AffineModel, pause: Pause): Promise<Float64Array | undefined> {
    const { x } = model;
    const places = this.places ?? x.map((entry, j) => (entry < this.corner(KINK, j) ? LEFT : RIGHT));
    this.places = undefined;
    for (let pass = 0, fewest = Infinity, idle = 0; pass < 100 + 4 * x.length; pass++) {
      const p = await this.pointAt(places, model, pause);
      if (!p.every(Number.isFinite)) return undefined;
      const moves = this.movesFrom(places, p, model);
      const wrong = [...moves.keys()].filter((j) => moves[j] !== 0);
      if (wrong.length === 0) {
        this.places = places;
        return p.map((entry, j) => Math.max(this.corner(LOWER, j), Math.min(entry, this.corner(UPPER, j))));
      }
      idle = wrong.length < fewest ? 0 : idle + 1;
      fewest = Math.min(fewest, wrong.length);
      for (const j of idle < PATIENCE ? wrong : wrong.slice(0, 1)) places[j] += moves[j];
    }
    return undefined;
  }

  /** A kink with no weight is put on the lower bound, where it is no obstacle. */
  private corner(place: number, j: number): number {
    const { l1, center, lower, upper } = this.g;
    if (place === UPPER) return at(upper, j);
    if (place === LOWER || at(l1, j) === 0) return at(lower, j);
    return Math.max(at(lower, j), Math.min(at(center, j), at(upper, j)));
  }

  /** g's slope at p, on a piece or beyond the bounds. */
  private slope(piece: number, p: number, j: number): number {
    if (piece < LOWER || piece > UPPER) return piece * Infinity;
    const { l1, l2, center, tilt } = this.g;
    return (piece - KINK) * at(l1, j) + at(l2, j) * (p - at(center, j)) + at(tilt, j);
  }

  private async pointAt(places: Float64Array, { M, r, x }: AffineModel, pause: Pause): Promise<Float64Array> {
    const p = x.map((entry, j) => (places[j] % 2 ? entry : this.corner(places[j], j)));
    const free = [...p.keys()].filter((j) => places[j] % 2);
    const w = axpy(r, 1, applied(M, axpy(p, -1, x)));
    const block = square(
      free.length,
      (a, b) => M[free[a] * x.length + free[b]] + (a === b ? at(this.g.l2, free[a]) : 0),
    );
    const solve = await factorLu(block, free.length, pause);
    const step = solve(Float64Array.from(free, (j) => w[j] + this.slope(places[j], p[j], j)));
    for (const [k, j] of free.entries()) p[j] -= step[k];
    return p;
  }

  /** How many places each entry must move. One that leaves a corner skips any piece of no length. */
  private movesFrom(places: Float64Array, p: Float64Array, { M, r, x }: AffineModel): Float64Array {
    const d = axpy(p, -1, x);
    const w = axpy(r, 1, applied(M, d));
    const sizes = applied(M.map(Math.abs), d.map(Math.abs));
    return tabulate(p.length, (j) => {
      const place = places[j];
      for (const side of [-1, 1]) {
        if (place % 2) {
          const beyond = side * (p[j] - this.corner(place + side, j));
          if (beyond > ROUNDING * (Math.abs(x[j]) + Math.abs(d[j]))) return side;
          continue;
        }
        let piece = place + side;
        while (piece > LOWER && piece < UPPER && this.corner(piece + side, j) === p[j]) piece += 2 * side;
        const push = -side * (w[j] + this.slope(piece, p[j], j));
        if (push > ROUNDING * (Math.abs(r[j]) + sizes[j])) return piece - place;
      }
      return 0;
    });
  }
}
