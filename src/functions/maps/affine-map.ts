import type { Backend } from '../../backend/backend.js';
import { at, type Entries, lengthOf, toEntries } from '../../common/entries.js';
import { checkOptions, type Numbers } from '../../common/validate.js';
import { tabulate } from '../../common/vectors.js';
import { compute } from '../../kernels/compute.js';
import { naturalUnits } from '../../numerics/scaling/natural-units.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, sparseForm, toLinearMap } from '../../operators/matrix-input.js';
import { checkSquare, diagonalOf } from '../../operators/symmetric.js';
import { Grid } from '../../sets/grid.js';
import type { Proximable } from '../proximable/proximable.js';
import type { MapOracle } from '../smooth/oracle.js';
import { boundsOfTerm } from '../units.js';
import { VectorMap } from './vector-map.js';

/** F(x) = Ax + b */
export interface AffineMapInput {
  /** Square. The map is monotone if A + Aᵀ is positive semidefinite. Default 0. */
  A?: MatrixInput;
  /** Default 0. */
  b?: number | Numbers;
}

/** x ↦ Ax + b */
export function affineMap(input: AffineMapInput): VectorMap {
  checkOptions(input, ['A', 'b'], 'fields');
  const A = input.A === undefined ? undefined : toLinearMap('A', input.A);
  if (A) checkSquare('A', A);
  return new AffineMap(A, toEntries('b', input.b ?? 0, A?.rows));
}

class AffineMap extends VectorMap {
  override readonly degree = this.A ? 1 : 0;
  override readonly cpuOnly = this.A?.cpuOnly;

  constructor(
    private readonly A: LinearMap | undefined,
    private readonly b: Entries,
  ) {
    super(A?.cols ?? lengthOf(b));
  }

  /** A full diagonal shows them. Otherwise they are those of the system Ax + b = 0. */
  override units(g: Proximable | undefined, size: number): Float64Array | undefined {
    const A = this.A && sparseForm(this.A);
    if (!A) return undefined;
    const diagonal = diagonalOf(A);
    if (diagonal?.every((entry) => entry > 0)) return diagonal.map((entry) => entry ** -0.5);
    const b = tabulate(size, (i) => at(this.b, i));
    const { rows, cols } = naturalUnits({ A, rowBounds: { lower: b, upper: b }, box: boundsOfTerm(g, size) });
    return cols.map((unit, j) =>
      A.rowStart(j + 1) > A.rowStart(j) || b[j] ? Math.sqrt(unit / rows[j]) : unit,
    );
  }

  evaluate(x: Float64Array): { value: Float64Array } {
    const Ax = this.A?.times(x);
    return { value: tabulate(x.length, (i) => (Ax ? Ax[i] : 0) + at(this.b, i)) };
  }

  load(backend: Backend, size: number): MapOracle {
    const A = this.A?.load(backend);
    const b = new Grid(backend, 1, size).rows([this.b]);
    return {
      apply: (x, out) => compute(backend, { out, b, Ax: A?.times(x) ?? 0 }, 'out = Ax + b'),
      expand: () => [],
      jacobianTimes: (d, out) => compute(backend, { out, Ad: A?.times(d) ?? 0 }, 'out = Ad'),
      second: (_, out) => compute(backend, { out }, 'out = 0'),
    };
  }

  work(size: number): number {
    return (this.A?.work ?? 0) + size;
  }
}
