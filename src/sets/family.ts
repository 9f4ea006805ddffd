/** Sets that all constrain one vector, on a back end. Each operation serves all of them at once. */
import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import { lazy } from '../common/cache.js';
import { compute } from '../kernels/compute.js';
import { loadPieces, type Treatment } from './batches.js';
import { box } from './box.js';
import type { Batch, ConvexSet } from './convex-set.js';
import { Grid } from './grid.js';

/** One for each set, or one for all. */
export type Weights = Vector | Scalar | number;

export class Family {
  readonly grid: Grid;
  readonly batch: Batch;
  /** Row i is v - P_i v, for the v of the last `measure`. */
  readonly residuals: Vector;
  private readonly points: () => Vector;
  private readonly spare: () => Vector;

  /** Each member is a string of sets, whose projections are applied in turn. Most strings have one set. */
  constructor(
    readonly backend: Backend,
    strings: readonly (readonly ConvexSet[])[],
    length: number,
    treatment: Treatment,
  ) {
    this.grid = new Grid(backend, strings.length, length);
    this.batch = loadStrings(this.grid, strings, treatment);
    this.residuals = backend.vector(this.grid.size);
    this.points = lazy(() => backend.vector(this.grid.size));
    this.spare = lazy(() => backend.vector(this.grid.size));
  }

  /** Builds the outer sets, which then stay until the next call. */
  linearise(at: Vector): Step {
    if (!this.batch.linearise) return [];
    const [rows, fill] = this.inEveryRow(at, this.spare);
    return [fill, this.batch.linearise(rows)];
  }

  measure(v: Vector): Step {
    const [rows, fill] = this.inEveryRow(v, this.points);
    return [fill, this.batch.residual(rows, this.residuals)];
  }

  /** The squared length of each residual. */
  squares(out: Vector): Step {
    const { grid, residuals } = this;
    return grid.count === 0
      ? []
      : grid.sum({ residuals, squares: grid.ofSets(out) }, { squares: 'residuals * residuals' });
  }

  /** out = Σ w_i rows_i. By default the rows are the residuals. */
  combine(weights: Weights, out: Vector, rows = this.residuals): Step {
    const { backend, grid } = this;
    if (grid.count === 0) return compute(backend, { out }, 'out = 0');
    const w = typeof weights === 'object' && weights.kind === 'vector' ? grid.ofSets(weights) : weights;
    if (typeof w === 'number' || w.kind === 'scalar')
      return compute(backend, { out, w, total: grid.total(rows) }, 'out = w * total');
    const terms = this.spare();
    return [
      grid.each({ terms, w, rows }, 'terms = w * rows'),
      compute(backend, { out, total: grid.total(terms) }, 'out = total'),
    ];
  }

  /** out = Σ w_i (I - J_i) d. `v` must be that of the last `measure`, and unchanged since. */
  curvature(v: Vector, d: Vector, weights: Weights, out: Vector): Step {
    const [rows, fill] = this.inEveryRow(d, this.spare);
    const bent = this.backend.vector(this.grid.size);
    return [
      fill,
      this.batch.curvature(this.grid.count === 1 ? v : this.points(), rows, bent),
      this.combine(weights, out, bent),
    ];
  }

  private inEveryRow(v: Vector, storage: () => Vector): [rows: Vector, fill: Step] {
    if (this.grid.count === 1) return [v, []];
    const rows = storage();
    return [
      rows,
      rows.length === 0 ? [] : compute(this.backend, { rows, copies: this.grid.copies(v) }, 'rows = copies'),
    ];
  }
}

/** The first sets of all strings run together, then the second ones, and so on. */
function loadStrings(
  { backend, length, size }: Grid,
  strings: readonly (readonly ConvexSet[])[],
  treatment: Treatment,
): Batch {
  const longest = strings.reduce((most, string) => Math.max(most, string.length), 1);
  const everywhere = box();
  const levels = Array.from({ length: longest }, (_, level) =>
    loadPieces(
      backend,
      strings.flatMap((string) => (string[level] ?? everywhere).pieces(length)),
      treatment,
    ),
  );
  if (longest === 1) return levels[0];
  // Adding up the displacements avoids the cancellation in z - T(z).
  const later = levels.slice(1);
  const w = backend.vector(size);
  const e = backend.vector(size);
  return {
    linearise: (at) => levels.map((level) => level.linearise?.(at) ?? []),
    residual: (z, r) => [
      levels[0].residual(z, r),
      later.map((level) => [
        compute(backend, { w, z, r }, 'w = z - r'),
        level.residual(w, e),
        compute(backend, { r, e }, 'r = r + e'),
      ]),
    ],
    curvature() {
      throw new TypeError('A string of projections is given no Jacobian');
    },
  };
}
