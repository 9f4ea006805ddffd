/** Convex quartic forms ρ(x) = ‖q‖², where q = pair(Ax, Ax) for a symmetric bilinear `pair`. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkCount } from '../../common/validate.js';
import { addTo, dot, hadamard, scaledBy, tabulate } from '../../common/vectors.js';
import { compute, store } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import { sumsOfGroups } from '../../numerics/dense/lewis-weights.js';
import { square } from '../../numerics/dense/square.js';
import { blockSums, equalBlocks } from '../../operators/blocks.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { ResidentMatrix } from '../../operators/resident.js';
import { identity } from '../../operators/structured.js';

/** The two maps of a form, on a back end. */
export interface Pairing {
  pair(u: Vector, v: Vector, out: Vector): Step;
  spread(w: Vector, u: Vector, out: Vector): Step;
}

/** In the 2-norm, ρ(x) <= ‖A‖⁴ ‖x‖⁴. */
export abstract class QuarticForm {
  /** `terms` is the length of q. */
  constructor(
    readonly A: LinearMap,
    readonly terms: number,
  ) {}

  /** pair(u, u) */
  abstract squares(u: Float64Array): Float64Array;
  /** The gradient of w·pair(u, u) / 2, so that ∇ρ = 4 Aᵀ spread(q, Ax). */
  abstract spread(w: Float64Array, u: Float64Array): Float64Array;
  abstract load(backend: Backend): Pairing;
  /** Multiplications in one value. */
  abstract readonly work: number;

  value(x: Float64Array): number {
    const q = this.squares(this.A.times(x));
    return dot(q, q);
  }

  /** The gradient of 2 w·q at the x with Ax = u. With w = q, it is ∇ρ. */
  slope(w: Float64Array, u: Float64Array): Float64Array {
    return scaledBy(this.A.transposeTimes(this.spread(w, u)), 4);
  }

  gradient(x: Float64Array): Float64Array {
    const u = this.A.times(x);
    return this.slope(this.squares(u), u);
  }

  columnNorms(): Float64Array {
    const norms = this.A.squaredColumns(new Float64Array(this.A.rows).fill(1)).map(Math.sqrt);
    const huge = norms.findIndex((norm) => !Number.isFinite(norm));
    if (huge < 0) return norms;
    throw new InputError('A', `has a column, number ${huge}, whose squares do not have a finite sum`);
  }
}

/** q_i = ‖A_i x‖², for groups A_i of consecutive rows. */
export class RowForm extends QuarticForm {
  readonly work: number = this.A.work + this.A.rows + this.A.cols;

  constructor(
    A: LinearMap,
    readonly groupSize: number,
  ) {
    super(A, A.rows / groupSize);
  }

  squares(u: Float64Array): Float64Array {
    return sumsOfGroups(hadamard(u, u), this.groupSize);
  }

  spread(w: Float64Array, u: Float64Array): Float64Array {
    return tabulate(u.length, (k) => w[Math.floor(k / this.groupSize)] * u[k]);
  }

  load(backend: Backend): Pairing {
    const { groupSize, terms } = this;
    if (groupSize === 1) {
      const product = (u: Vector, v: Vector, out: Vector): Step =>
        compute(backend, { u, v, out }, 'out = u * v');
      return { pair: product, spread: product };
    }
    const sums = blockSums(equalBlocks(this.A.rows, terms)).load(backend);
    return {
      pair: (u, v, out) => store(sums.times(expression({ u, v }, 'u * v')), out),
      spread: (w, u, out) => compute(backend, { u, out, w: sums.transposeTimes(w) }, 'out = w * u'),
    };
  }
}

export function toRowForm(A: MatrixInput, groupSize = 1): RowForm {
  const map = toLinearMap('A', A);
  if (map.rows % checkCount('groupSize', groupSize, 1) === 0) return new RowForm(map, groupSize);
  throw new InputError('groupSize', `must divide the ${map.rows} rows of A, but is ${groupSize}`);
}

/** q = XᵀX, where x holds the columns of X one after another. */
export class GramForm extends QuarticForm {
  readonly work: number = this.A.cols * (this.rank + 1);

  constructor(
    private readonly height: number,
    private readonly rank: number,
  ) {
    super(identity(height * rank), rank * rank);
  }

  squares(u: Float64Array): Float64Array {
    return square(this.rank, (k, l) => dot(this.column(u, k), this.column(u, l)));
  }

  spread(w: Float64Array, u: Float64Array): Float64Array {
    const { rank } = this;
    const out = new Float64Array(u.length);
    for (let k = 0; k < rank; k++)
      for (let l = 0; l < rank; l++) addTo(this.column(out, k), w[k * rank + l], this.column(u, l));
    return out;
  }

  load(backend: Backend): Pairing {
    const { height, rank } = this;
    const byRows = (cols: number, ...all: Vector[]): ResidentMatrix[] =>
      all.map((values) => new ResidentMatrix(backend, rank, cols, values));
    const forEach = (action: (k: number) => Step): Step => Array.from({ length: rank }, (_, k) => action(k));
    return {
      pair(u, v, out) {
        const [U, V] = byRows(height, u, v);
        const [Q] = byRows(rank, out);
        return forEach((k) => {
          const row = Q.row(k);
          const Uv = U.times(V.row(k));
          const Vu = V.times(U.row(k));
          return compute(backend, { row, Uv, Vu }, u === v ? 'row = Uv' : 'row = (Uv + Vu) / 2');
        });
      },
      spread(w, u, out) {
        const [U, Out] = byRows(height, u, out);
        const [W] = byRows(rank, w);
        return forEach((k) =>
          compute(backend, { row: Out.row(k), Uw: U.transposeTimes(W.row(k)) }, 'row = Uw'),
        );
      },
    };
  }

  private column(x: Float64Array, k: number): Float64Array {
    return x.subarray(k * this.height, (k + 1) * this.height);
  }
}
