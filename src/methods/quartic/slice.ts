/** The projection onto {y in K: c·y = 1}. It is P_K(v + t c), at the root of the rising h(t) = c·P_K(v + t c) - 1. */
import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { limitsOf } from '../../kernels/limits.js';
import type { Cone } from '../../problems/quartic/cone.js';
import { loadPieces } from '../../sets/batches.js';

export interface Slice {
  readonly begin: Step;
  /** If it leaves `found` at 0, it must be run again on the same v. */
  readonly project: Step;
  readonly found: Scalar | 1;
}

const RESET = `
  t = 0
  low = -huge
  high = huge
  lastSlope = 0
  tries = 0
  searching = 1`;

/** Newton's method within a bracket. A Newton move that stays on one linear piece of h has hit the root. */
const SEARCH = `
  along = sum(c * (w - r))
  let size = sum(abs(c * (w - r)))
  let slope = sum(c * (c - held))
  let h = along - 1
  low = h < 0 ? t : low
  high = h < 0 ? high : t
  let newton = slope > 0 ? t - h / slope : huge
  let isNewton = low < newton && newton < high
  let next = isNewton ? newton : low > -huge && high < huge ? (low + high) / 2 : t - sign(h) * max(2 * abs(t), 1)
  tries = tries + 1
  let isRoot = abs(h) <= noise * size || (slope == lastSlope && h * h <= noise) || newton == t || next == t
  found = isRoot || tries >= 200
  searching = !found
  lastSlope = isNewton ? slope : 0
  t = next`;

/** Most searches need no more. */
const TRIES_AT_ONCE = 3;

/** P_K(c) must have the length 1. */
export function loadSlice(backend: Backend, { set }: Cone, given: Record<'c' | 'v' | 'out', Vector>): Slice {
  const state = {
    ...given,
    ...limitsOf(backend),
    ...scalars(backend, 't', 'low', 'high', 'along', 'lastSlope', 'tries', 'searching', 'found'),
  };
  const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
  if (!set)
    return { begin: [], project: [run('along = sum(c * v)'), run('out = v + (1 - along) * c')], found: 1 };

  const { length } = given.c;
  const own = vectors(backend, length, 'w', 'r', 'held');
  const { w, r, held } = own;
  const batch = loadPieces(backend, set.pieces(length), 'exact');
  const attempt = [
    run('w = v + t * c', own),
    batch.residual(w, r),
    batch.curvature(w, given.c, held),
    run(SEARCH, own),
  ];
  return {
    begin: run('found = 1'),
    project: [
      when(state.found, run(RESET)),
      Array(TRIES_AT_ONCE).fill(when(state.searching, attempt)),
      run('out = along > 0 ? (w - r) / along : v', own),
    ],
    found: state.found,
  };
}
