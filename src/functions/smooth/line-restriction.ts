/** A smooth function on a line x + t d, for the methods that choose a direction and then a length. */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute, copy, type Stored, store } from '../../kernels/compute.js';
import { watchingDomain } from '../../kernels/domain-flag.js';
import { limitsOf } from '../../kernels/limits.js';
import type { DeviceMap, Spike } from '../../operators/linear-map.js';
import { Grid } from '../../sets/grid.js';
import { onHost } from '../../sets/user-batch.js';
import type { Oracle } from './oracle.js';

/** The vectors that a restriction follows. */
export interface Course {
  readonly x: Vector;
  readonly d: Vector;
  /** Where d is `keep` · x plus a few spikes. */
  readonly sparse?: { readonly keep: number; readonly spikes: readonly Spike[] };
}

/** With φ(t) = f(x + t d). Outside the domain of f, each is `huge`. */
export interface Profile {
  /** φ'(t) - φ'(0) */
  readonly rise: Scalar;
  /** φ(t) - φ(0) - t φ'(0) */
  readonly excess?: Scalar;
}

/** Its steps run in this order. */
export interface LineRestriction {
  /** out = ∇f(x). With `moved`, x has just gone that multiple of d, which saves a product. */
  gradient(out: Vector, moved?: Scalar): Step;
  /** Takes in a new d. */
  readonly aim: Step;
  /** Adds φ''(0) to `curvature`. */
  addCurvature(curvature: Scalar): Step;
  /** Adds to the profile. */
  probe(t: Scalar, profile: Profile): Step;
}

/** Keeps Ax + b and Ad as a course of their own. A sparse d costs its columns, where A gives those. */
export function imageOf(
  backend: Backend,
  A: DeviceMap,
  rows: number,
  b: Stored,
  { x, d, sparse }: Course,
): Course & { follow(moved?: Scalar): Step; aim: Step } {
  const { u, Ad } = vectors(backend, rows, 'u', 'Ad');
  const { column } = A;
  const add = ({ place, height }: Spike, k: number): Step =>
    compute(
      backend,
      { u, b, Ad, height, keep: sparse?.keep ?? 0, column: column?.(place) ?? 0 },
      `Ad = ${k === 0 ? 'keep * (u - b)' : 'Ad'} + height * column`,
    );
  return {
    x: u,
    d: Ad,
    aim: sparse && column ? sparse.spikes.map(add) : store(A.times(d), Ad),
    follow: (moved) =>
      moved
        ? compute(backend, { u, Ad, moved }, 'u = u + moved * Ad')
        : compute(backend, { u, Ax: A.times(x), b }, 'u = Ax + b'),
  };
}

const RISE = `
  own = sum((gy - g) * d)
  isLost = isOutside || !(abs(own) < huge)
  rise = isLost ? huge : rise + own`;

/** The trapezoid rule, on two halves. By convexity, it gives at least half of the truth. */
const EXCESS_BY_SLOPES = 'excess = isLost ? huge : excess + t * (2 * half + own) / 4';

/** The difference of two values, unless that is lost in their rounding. */
const EXCESS_BY_VALUES = `
  let slope = sum(g * d)
  let plain = there - here - t * slope
  let isClear = plain > clear * (abs(there) + abs(here))
  excess = isLost || !(abs(there) < huge) ? huge : excess + (isClear ? plain : t * own / 2)`;

/** The restriction of any function. WebGPU has no values of it, and so makes do with slopes. */
export function restrictionByGradients(
  f: {
    valueAt(x: Float64Array): number;
    load(backend: Backend, size: number, scale: number): Oracle;
    readonly cpuOnly?: string;
  },
  backend: Backend,
  { x, d }: Course,
  scale: number,
): LineRestriction {
  const oracle = f.load(backend, x.length, scale);
  const state = {
    ...{ x, d, ...limitsOf(backend), clear: 1e4 * backend.capabilities.epsilon },
    ...vectors(backend, x.length, 'g', 'y', 'gy'),
    ...scalars(backend, 'own', 'half', 'here', 'there', 'reach', 'isOutside', 'isLost'),
  };
  const { g, y, gy, here, there, reach } = state;
  const valueAt = (point: Vector, value: Scalar): Step =>
    onHost(new Grid(backend, 1, x.length), { point, value }, (_, entries, out) => {
      out[0] = scale * f.valueAt(entries);
    });
  return {
    gradient: (out) => [oracle.gradient(x, g), copy(backend, out, g)],
    aim: [],
    addCurvature: (curvature) => [oracle.expand(x), oracle.along(d, { curvature, reach })],
    probe(t, profile) {
      const run = (formula: string): Step => compute(backend, { ...state, ...profile, t }, formula);
      const slopeAt = (length: string, formula: string): Step => [
        run(`y = x + ${length} * d`),
        watchingDomain(backend, state.isOutside, () => oracle.gradient(y, gy)),
        run(formula),
      ];
      const rise = slopeAt('t', RISE);
      if (!profile.excess) return rise;
      return backend.capabilities.runsOnHost
        ? [rise, valueAt(x, here), valueAt(y, there), run(EXCESS_BY_VALUES)]
        : [rise, slopeAt('t / 2', 'half = sum((gy - g) * d)'), run(EXCESS_BY_SLOPES)];
    },
  };
}
