/** Sets on consecutive parts of one vector, sorted into a batch for each kind and length. */

import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import { slice, type Vector } from '../backend/memory.js';
import { cached } from '../common/cache.js';
import { startsOf } from '../common/vectors.js';
import { store } from '../kernels/compute.js';
import type { CsrMatrix } from '../operators/csr-matrix.js';
import { picking } from '../operators/structured.js';
import type { Batch, Piece } from './convex-set.js';
import { Grid } from './grid.js';
import { throughDistance } from './outer.js';

/**
 * What stands in for a set. `exact`: the set itself, or a level set's outer half-space. `half-spaces`: an outer
 * half-space for every set. `balls`: the same, but an outer ball for a level set with a modulus.
 */
export type Treatment = 'exact' | 'half-spaces' | 'balls';

export function loadPieces(backend: Backend, pieces: readonly Piece[], treatment: Treatment): Batch {
  const groups = groupsOf(pieces);
  const starts = startsOf(groups.map((members) => members.length * pieces[members[0]].length));
  const batches = groups.map((members) => {
    const { set, length } = pieces[members[0]];
    const grid = new Grid(backend, members.length, length);
    const sets = members.map((k) => pieces[k].set);
    const batch = set.load(grid, sets, treatment === 'balls');
    return set.isExact && treatment !== 'exact' ? throughDistance(grid, batch) : batch;
  });
  const forEach = (vectors: Vector[], action: (batch: Batch, ...parts: Vector[]) => Step): Step =>
    batches.map((batch, g) =>
      action(batch, ...vectors.map((vector) => slice(vector, starts[g], starts[g + 1]))),
    );
  const linearise = (at: Vector): Step => forEach([at], (batch, part) => batch.linearise?.(part) ?? []);
  const sorted: Batch = {
    linearise: batches.some((batch) => batch.linearise) ? linearise : undefined,
    residual: (...whole) => forEach(whole, (batch, z, r) => batch.residual(z, r)),
    curvature: (...whole) => forEach(whole, (batch, z, d, out) => batch.curvature(z, d, out)),
  };
  const order = groups.flat();
  return order.every((k, place) => k === place)
    ? sorted
    : reordered(backend, sorted, permutation(pieces, order));
}

/** The indices of the pieces that can share a batch. */
function groupsOf(pieces: readonly Piece[]): number[][] {
  const byKey = new Map<unknown, Map<number, number[]>>();
  for (const [k, { set, length }] of pieces.entries()) {
    if (length === 0) continue;
    const byLength = cached(byKey, set.batchKey, () => new Map<number, number[]>());
    cached(byLength, length, (): number[] => []).push(k);
  }
  return [...byKey.values()].flatMap((byLength) => [...byLength.values()]);
}

function permutation(pieces: readonly Piece[], order: readonly number[]): CsrMatrix {
  const starts = startsOf(pieces.map(({ length }) => length));
  const size = starts[pieces.length];
  const sources = new Int32Array(size);
  let place = 0;
  for (const k of order) for (let j = starts[k]; j < starts[k + 1]; j++) sources[place++] = j;
  return picking(size, sources);
}

function reordered(backend: Backend, { linearise, residual, curvature }: Batch, matrix: CsrMatrix): Batch {
  const P = matrix.load(backend);
  const [point, input, output] = [0, 1, 2].map(() => backend.vector(matrix.rows));
  return {
    linearise: linearise && ((at) => [store(P.times(at), input), linearise(input)]),
    residual: (z, r) => [
      store(P.times(z), point),
      residual(point, output),
      store(P.transposeTimes(output), r),
    ],
    curvature: (_, d, out) => [
      store(P.times(d), input),
      curvature(point, input, output),
      store(P.transposeTimes(output), out),
    ],
  };
}
