/** The boxes and slabs of a problem of sets, as a linear system. Each of their entries may have a unit of its own. */

import type { Bounds } from '../../common/bounds.js';
import { type Entries, spread } from '../../common/entries.js';
import { joined, startsOf } from '../../common/vectors.js';
import { DenseMatrix } from '../../operators/dense.js';
import { stacked } from '../../operators/implicit/block.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { sparseForm } from '../../operators/matrix-input.js';
import { identity } from '../../operators/structured.js';
import { Box } from '../../sets/box.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import { Slab } from '../../sets/slab.js';
import type { Constraints } from '../linear/constraints.js';
import type { Output } from './output.js';

/** A factor of a set, on the entries of an output's image from `start` on. */
export interface Factor {
  readonly set: ConvexSet;
  readonly output: number;
  readonly start: number;
  readonly end: number;
}

export function factorsOf(all: readonly Output[]): Factor[] {
  return all.flatMap(({ sets, length }, output) =>
    sets.flatMap((whole) => {
      const pieces = whole.pieces(length);
      const starts = startsOf(pieces.map((piece) => piece.length));
      return pieces.map(({ set }, k) => ({ set, output, start: starts[k], end: starts[k + 1] }));
    }),
  );
}

export function isFlat({ set }: Factor): boolean {
  return set instanceof Box || set instanceof Slab;
}

export interface Polyhedron extends Constraints {
  /** Ax, from the images of x under the outputs. */
  product(images: readonly Float64Array[]): Float64Array;
}

interface Rows extends Bounds {
  readonly A: LinearMap;
  product(images: readonly Float64Array[]): Float64Array;
}

/** Nothing if no factor is flat. The first box on an entry of x becomes its bounds, and all else rows. */
export function polyhedronOf(all: readonly Output[], factors: readonly Factor[]): Polyhedron | undefined {
  const size = all[0].length;
  const box = { lower: new Float64Array(size).fill(-Infinity), upper: new Float64Array(size).fill(Infinity) };
  const isTaken = new Uint8Array(size);
  const blocks: Rows[] = [];
  for (const { set, output, start, end } of factors) {
    const { A, length } = all[output];
    const sideOf = (side: Entries): Float64Array => spread(side, end - start);
    const part = (images: readonly Float64Array[]): Float64Array => images[output].subarray(start, end);
    if (set instanceof Slab) {
      const normal = new Float64Array(length);
      normal.set(set.normal, start);
      const height = new DenseMatrix(1, end - start, set.normal);
      const lower = Float64Array.of(set.lower);
      const upper = Float64Array.of(set.upper);
      const row = new DenseMatrix(1, size, all[output].pullBack(normal));
      blocks.push({ A: row, lower, upper, product: (images) => height.times(part(images)) });
    } else if (set instanceof Box && !A && !isTaken.subarray(start, end).includes(1)) {
      isTaken.fill(1, start, end);
      box.lower.set(sideOf(set.lower), start);
      box.upper.set(sideOf(set.upper), start);
    } else if (set instanceof Box) {
      const whole = A ?? identity(size);
      const rows = end - start === length ? whole : whole.rowBlock(start, end);
      blocks.push({ A: rows, lower: sideOf(set.lower), upper: sideOf(set.upper), product: part });
    }
  }
  if (!factors.some(isFlat)) return undefined;
  const maps = blocks.map(({ A }) => A);
  const A =
    maps.length === 1
      ? maps[0]
      : stacked(
          [new DenseMatrix(0, size, new Float64Array(0)), ...maps].map((map) => sparseForm(map) ?? map),
        );
  return {
    A,
    rowBounds: {
      lower: joined(blocks.map(({ lower }) => lower)),
      upper: joined(blocks.map(({ upper }) => upper)),
    },
    box,
    product: (images) => joined(blocks.map(({ product }) => product(images))),
  };
}
