/** The terms whose prox works entry by entry: l1, a ridge, a slope, bounds, and any sum of them. */
import type { Backend } from '../../backend/backend.js';
import { type Bound, toBounds } from '../../common/bounds.js';
import { at, type Entries, lengthOf, toEntries, toNonNegative } from '../../common/entries.js';
import { checkOptions, type Numbers } from '../../common/validate.js';
import { axpy, norm, tabulate } from '../../common/vectors.js';
import type { Pieces } from '../../numerics/dense/pivoting.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import { Grid } from '../../sets/grid.js';
import { boundOf } from '../smooth/smooth.js';
import { fromInline, type InlineProx, Proximable } from './proximable.js';

/** Each is one number, or one for each entry. */
export interface Placement {
  /** The term measures x - center. Default 0. */
  center?: number | Numbers;
  /** Beyond these bounds on x, the term is infinite. */
  lower?: Bound;
  /** Default: none. */
  upper?: Bound;
}

const PLACEMENT = ['center', 'lower', 'upper'];

/** Σ weight_j |x_j|. The weight is one number, 1 by default, or one for each entry. */
export function l1(input: Placement & { weight?: number | Numbers } = {}): Proximable {
  checkOptions(input, ['weight', ...PLACEMENT], 'fields');
  return placed({ l1: toNonNegative('weight', input.weight ?? 1) }, input);
}

/** Σ l1_j |x_j| + l2_j x_j²/2. Each weight is one number, 0 by default, or one for each entry. */
export function elasticNet(input: Placement & { l1?: number | Numbers; l2?: number | Numbers }): Proximable {
  checkOptions(input, ['l1', 'l2', ...PLACEMENT], 'fields');
  const first = toNonNegative('l1', input.l1 ?? 0);
  return placed({ l1: first, l2: toNonNegative('l2', input.l2 ?? 0, lengthOf(first)) }, input);
}

function placed(weights: Partial<Pieces>, input: Placement): Entrywise {
  const length = lengthOf(weights.l1, weights.l2, input.center, input.lower, input.upper);
  const center = toEntries('center', input.center ?? 0, length);
  const bounds = toBounds(['lower', input.lower], ['upper', input.upper], length ?? 1);
  const side = (name: 'lower' | 'upper'): Entries =>
    typeof input[name] === 'object' ? bounds[name] : (bounds[name][0] ?? 0);
  return new Entrywise({ ...weights, center, lower: side('lower'), upper: side('upper') });
}

const least = (entries: Entries): number =>
  typeof entries === 'number' ? entries : entries.reduce((a, b) => Math.min(a, b), Infinity);
const most = (entries: Entries): number =>
  typeof entries === 'number' ? entries : entries.reduce((a, b) => Math.max(a, b), -Infinity);

/** constant + Σ l1 |x - center| + l2 (x - center)²/2 + tilt x, within the bounds. */
export class Entrywise extends Proximable {
  override readonly makesZeros: boolean;
  readonly parts: Pieces;

  constructor(
    parts: Partial<Pieces>,
    readonly constant = 0,
  ) {
    super(lengthOf(...Object.values(parts)));
    this.parts = { l1: 0, l2: 0, center: 0, tilt: 0, lower: -Infinity, upper: Infinity, ...parts };
    this.makesZeros = this.parts.l1 !== 0;
  }

  override get moduli(): { own: number; conjugate: number } {
    const { l1, l2, lower, upper } = this.parts;
    const isSmooth = most(l1) <= 0 && most(lower) === -Infinity && least(upper) === Infinity;
    const finite = (modulus: number): number => (modulus > 0 && modulus < Infinity ? modulus : 0);
    return { own: finite(least(l2)), conjugate: isSmooth ? finite(1 / most(l2)) : 0 };
  }

  override offset(units: Float64Array): number {
    return norm(units.map((unit, j) => at(this.parts.center, j) / unit));
  }

  valueAt(x: Float64Array): number {
    let sum = this.constant;
    for (let j = 0; j < x.length; j++) sum += this.entryValue(x[j], j);
    return sum;
  }

  prox(z: Float64Array, step: Entries = 1): Float64Array {
    const { l1, l2, center, tilt } = this.parts;
    return tabulate(z.length, (j) => {
      const t = at(step, j);
      const away = shrunk(z[j] - t * at(tilt, j) - at(center, j), t * at(l1, j));
      return this.clamped(at(center, j) + away / (1 + t * at(l2, j)), j);
    });
  }

  override enter(x: Float64Array): Float64Array {
    return tabulate(x.length, (j) => this.clamped(x[j], j));
  }

  load(backend: Backend, size: number): Prox {
    return fromInline(backend, this.inline(backend, size));
  }

  override inline(backend: Backend, size: number): InlineProx {
    const grid = new Grid(backend, 1, size);
    return {
      operands: Object.fromEntries(
        Object.entries(this.parts).map(([name, part]) => [name, grid.rows([part])]),
      ),
      lines: (z, t, out) => `
        let away = ${z} - ${t} * tilt - center
        ${out} = clamp(center + (away - clamp(away, -${t} * l1, ${t} * l1)) / (1 + ${t} * l2), lower, upper)`,
    };
  }

  override subgradient(x: Float64Array): Float64Array {
    const { l1, l2, center, tilt } = this.parts;
    return tabulate(x.length, (j) => {
      const away = x[j] - at(center, j);
      return at(l1, j) * Math.sign(away) + at(l2, j) * away + at(tilt, j);
    });
  }

  /** Entries do not mix, so only a slope beside a huge entry of its own is lost. */
  override lostToRounding(x: Float64Array, slope: Float64Array): number {
    const slopes = axpy(slope, 1, this.subgradient(x));
    for (let j = 0; j < x.length; j++)
      if (Math.abs(slopes[j]) > Number.EPSILON * Math.abs(x[j])) slopes[j] = 0;
    return norm(slopes);
  }

  override recession(d: Float64Array): { ray: Float64Array; slope: number } {
    const { l1, l2, tilt, lower, upper } = this.parts;
    const ray = d.map((entry, j) => (Number.isFinite(at(entry > 0 ? upper : lower, j)) ? 0 : entry));
    const slopeOf = (entry: number, j: number): number =>
      at(l1, j) * Math.abs(entry) + at(tilt, j) * entry + boundOf(at(l2, j), Math.abs(entry), Infinity);
    return { ray, slope: ray.reduce((sum, entry, j) => sum + slopeOf(entry, j), 0) };
  }

  override conform(weights: Float64Array): Float64Array {
    return weights;
  }

  override conjugateAt(y: Float64Array): number {
    const { l1, l2, center, tilt } = this.parts;
    let sum = -this.constant;
    for (let j = 0; j < y.length; j++) {
      const pull = shrunk(y[j] - at(tilt, j), at(l1, j));
      const x = this.clamped(at(center, j) + (pull && pull / at(l2, j)), j);
      if (!Number.isFinite(x)) return Infinity;
      sum += y[j] * x - this.entryValue(x, j);
    }
    return sum;
  }

  override enterConjugate(y: Float64Array): Float64Array {
    const { l1, l2, tilt, lower, upper } = this.parts;
    return tabulate(y.length, (j) => {
      const side = y[j] > at(tilt, j) ? 1 : -1;
      const isOpen = at(l2, j) === 0 && !Number.isFinite(at(side > 0 ? upper : lower, j));
      return isOpen && side * (y[j] - at(tilt, j)) > at(l1, j) ? at(tilt, j) + side * at(l1, j) : y[j];
    });
  }

  /** @internal z ↦ g(units · z) / worth */
  inUnits(units: Float64Array, worth = 1): Entrywise {
    const scaled = (name: keyof Pieces, power: number): Float64Array =>
      units.map((unit, j) => (at(this.parts[name], j) * unit ** power) / (power > 0 ? worth : 1));
    const slopes = { l1: scaled('l1', 1), l2: scaled('l2', 2), tilt: scaled('tilt', 1) };
    const places = { center: scaled('center', -1), lower: scaled('lower', -1), upper: scaled('upper', -1) };
    // A part that is absent stays a plain number, as the methods tell by that.
    const given = Object.entries({ ...slopes, ...places }).filter(([, part]) =>
      part.some((entry) => entry && Number.isFinite(entry)),
    );
    return new Entrywise({ ...this.parts, ...Object.fromEntries(given) }, this.constant / worth);
  }

  /** @internal What each entry adds when it moves by its unit. */
  usualValues(units: Float64Array): Float64Array {
    const { l1, l2, tilt } = this.parts;
    return units.map((unit, j) => (at(l1, j) + Math.abs(at(tilt, j)) + at(l2, j) * unit) * unit);
  }

  private entryValue(x: number, j: number): number {
    const { l1, l2, center, tilt } = this.parts;
    const away = x - at(center, j);
    return at(l1, j) * Math.abs(away) + (at(l2, j) * away * away) / 2 + at(tilt, j) * x;
  }

  private clamped(x: number, j: number): number {
    return Math.max(at(this.parts.lower, j), Math.min(x, at(this.parts.upper, j)));
  }
}

/** Soft thresholding. */
function shrunk(value: number, threshold: number): number {
  return value - Math.max(-threshold, Math.min(value, threshold));
}
