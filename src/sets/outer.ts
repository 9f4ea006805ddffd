/**
 * Outer sets. A function with the value c, a subgradient ξ and the modulus m at a base point has its level set inside
 * {base + e : c + ξ·e + m ‖e‖²/2 <= 0}, which is a half-space for m = 0 and a ball otherwise.
 */
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { copy, type Stored } from '../kernels/compute.js';
import type { Batch } from './convex-set.js';
import type { Grid, PerSet } from './grid.js';

/** The ball's centre and radius grow like 1/m and would cancel, so they are never formed. */
const FACTOR = `
  let phi = value + along + m * ee / 2
  let p = sqrt(max(xx + m * (2 * along + m * ee), 0))
  factor = phi > 0 && p > 0 ? 2 * phi / p / (p + sqrt(max(xx - 2 * m * value, 0))) : 0`;

/** `evaluate` must set the value and a subgradient at a point. */
export function outerSets(
  grid: Grid,
  m: Stored,
  evaluate: (at: Vector, value: PerSet, xi: Vector) => Step,
): Batch {
  const { backend } = grid;
  const state = {
    ...grid.perSet('value', 'xx', 'factor', 'share'),
    xi: backend.vector(grid.size),
    base: backend.vector(grid.size),
    m,
  };
  return {
    linearise: (at) => [
      evaluate(at, state.value, state.xi),
      copy(backend, state.base, at),
      grid.sum(state, { xx: 'xi * xi' }),
    ],
    residual: (z, r) => [
      grid.sum({ ...state, z }, { along: 'xi * (z - base)', ee: '(z - base) * (z - base)' }, FACTOR),
      grid.each({ ...state, z, r }, 'r = factor > 0 ? factor * (xi + m * (z - base)) : 0'),
    ],
    // That of the half-space.
    curvature: (_, d, out) => [
      grid.sum({ ...state, d }, { along: 'xi * d' }, 'share = factor > 0 ? along / xx : 0'),
      grid.each({ ...state, out }, 'out = share * xi'),
    ],
  };
}

/** Sets with a projection, as the level sets of their distances. Both c and ξ are multiplied by the distance. */
export function throughDistance(grid: Grid, exact: Batch): Batch {
  return outerSets(grid, 0, (at, value, xi) => [
    exact.residual(at, xi),
    grid.sum({ value, xi }, { value: 'xi * xi' }),
  ]);
}
