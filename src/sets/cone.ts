import { norm, scaledBy } from '../common/vectors.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid } from './grid.js';

/** The points (u, t) with ‖u‖₂ <= t, where t is the last entry. */
export function secondOrderCone(): ConvexSet {
  return new SecondOrderCone(undefined);
}

/** The residual is (shrink u, drop): 0 inside the cone, and the whole point inside its polar. */
const RESIDUAL = `
  radius = sqrt(squares)
  polar = radius <= -t && t < 0
  beside = radius > abs(t)
  shrink = beside ? (radius - t) / (2 * radius) : polar
  drop = beside ? (t - radius) / 2 : polar * t`;

const DERIVATIVE = `
  let dRadius = along / radius
  dShrink = beside ? (t * dRadius / radius - dt) / (2 * radius) : 0
  dDrop = beside ? (dt - dRadius) / 2 : polar * dt`;

export class SecondOrderCone extends ConvexSet {
  nearest(v: Float64Array): Float64Array {
    const radius = norm(v.subarray(0, -1));
    const t = v[v.length - 1];
    if (radius <= Math.abs(t)) return scaledBy(v, t > 0 ? 1 : 0);
    return scaledBy(v, (radius + t) / (2 * radius)).fill((radius + t) / 2, -1);
  }

  load(grid: Grid, sets: readonly SecondOrderCone[]): Batch {
    const mask = new Float64Array(grid.length).fill(1, -1);
    const state = {
      ...grid.perSet('t', 'radius', 'polar', 'beside', 'shrink', 'drop', 'dShrink', 'dDrop'),
      isLast: grid.rows(sets.map(() => mask)),
    };
    return {
      residual: (z, r) => [
        grid.sum({ ...state, z }, { squares: 'isLast ? 0 : z * z', t: 'isLast * z' }, RESIDUAL),
        grid.each({ ...state, z, r }, 'r = isLast ? drop : shrink * z'),
      ],
      curvature: (z, d, out) => [
        grid.sum({ ...state, z, d }, { along: 'isLast ? 0 : z * d', dt: 'isLast * d' }, DERIVATIVE),
        grid.each({ ...state, z, d, out }, 'out = isLast ? dDrop : shrink * d + dShrink * z'),
      ],
    };
  }
}
