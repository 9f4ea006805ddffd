/** The sizes against which the errors of a linear problem are relative. They are worked out only when a check asks. */

import type { Bounds } from '../../common/bounds.js';
import { lazy } from '../../common/cache.js';
import { isUneven } from '../../common/units.js';
import { hadamard, infinityNorm } from '../../common/vectors.js';
import { boundSizes, type Evidence, naturalUnits, type Units } from '../../numerics/scaling/natural-units.js';
import { coo } from '../../operators/sparse.js';
import type { Constraints } from './constraints.js';
import { PreparedMatrix } from './prepared-matrix.js';

type Objective = Pick<Evidence, 'cost' | 'curvature' | 'start'>;

/** Terms count up to this many times their bound or their usual size. More cancel only because x has run far off. */
const MOST_CANCELLING = 1e3;
/** A term counts as the least of its row down to this share of the usual one. */
const LEAST_TERM = 1e-4;
/** Other bounds keep the units if they fit them as well, to this many binary digits in the mean. */
const REFIT = 2;
const SHORTEST_COLUMN = 1e-4;

export class Yardstick {
  private known: Units | undefined;

  constructor(
    readonly constraints: Constraints,
    readonly matrix = new PreparedMatrix(constraints.A),
    private readonly objective: Objective = {},
    /** Shared by the problems on one matrix, as those of a batch are. */
    private readonly memory: { units?: Units; misfit?: () => number[] } = {},
    /** The units, where they are those of a larger problem. */
    private readonly given?: () => Units,
  ) {}

  /** For other data on the same matrix. */
  with(constraints: Constraints, objective = this.objective): Yardstick {
    return new Yardstick(constraints, this.matrix, objective, this.memory);
  }

  /** For some of these constraints, in the units of all. */
  ofPart(constraints: Constraints): Yardstick {
    return new Yardstick(constraints, this.matrix, this.objective, this.memory, () => this.units);
  }

  inUnits(units: Units): Yardstick {
    return new Yardstick(this.constraints, this.matrix, this.objective, { units }, () => units);
  }

  /** Whether they have been worked out, for these data or others on the matrix. */
  get hasUnits(): boolean {
    return this.memory.units !== undefined;
  }

  /** Whether the units may be uneven, as one pass shows in the lengths of the columns and the bounds of unit rows. */
  get isSuspect(): boolean {
    const { A, rowScale } = this.matrix;
    const { lower, upper } = this.constraints.rowBounds;
    const lengths = A.squaredColumns(hadamard(rowScale, rowScale)).map(Math.sqrt);
    const isShort = (length: number): boolean => length > 0 && length < SHORTEST_COLUMN;
    return (
      [lengths, hadamard(lower, rowScale), hadamard(upper, rowScale)].some(isUneven) || lengths.some(isShort)
    );
  }

  get units(): Units {
    if (this.given) return this.given();
    if (this.known) return this.known;
    const { memory } = this;
    const isKept = (units: Units): boolean =>
      this.misfit(units).every((misfit, k) => Math.abs(misfit - (memory.misfit?.()[k] ?? 0)) <= REFIT);
    if (!memory.units || !isKept(memory.units)) {
      const units = this.fit();
      memory.units = units;
      memory.misfit = lazy(() => this.misfit(units));
    }
    this.known = memory.units;
    return this.known;
  }

  /** Of Σ |a_ij x_j|, the part that can be believed without the units. */
  plainTerms(terms: number, bound: number): number {
    return Math.min(terms, MOST_CANCELLING * Math.abs(bound));
  }

  /** The part that can be believed with them. */
  believedTerms(i: number, terms: number, bound: number): number {
    return Math.min(terms, MOST_CANCELLING * Math.max(Math.abs(bound), this.units.rows[i]));
  }

  /** What a row whose terms all vanish is judged by: its least usual term, as a big M makes the others mislead. */
  leastTerm(i: number): number {
    const { rows, cols } = this.units;
    return Math.max(this.matrix.stored?.leastTermOfRow(i, cols) ?? rows[i], LEAST_TERM * rows[i]);
  }

  private fit(): Units {
    const { constraints, matrix, objective } = this;
    const A = matrix.sparse();
    if (A) return naturalUnits({ ...constraints, A, ...objective });
    // The entries are hidden, so all variables share one unit, as if they were a single one.
    const { rowBounds, box } = constraints;
    const rowIndex = [...matrix.rowNorms.keys()];
    const colIndex = new Int32Array(matrix.A.rows);
    const one = (all?: Float64Array): Float64Array => Float64Array.of(all ? infinityNorm(all) : 0);
    const { rows, cols, ...rest } = naturalUnits({
      A: coo({ rows: matrix.A.rows, cols: 1, rowIndex, colIndex, values: matrix.rowNorms }),
      rowBounds,
      box: hull(box),
      ...{ cost: one(objective.cost), curvature: one(objective.curvature), start: one(objective.start) },
    });
    return { rows, cols: new Float64Array(matrix.A.cols).fill(cols[0]), ...rest };
  }

  /** By how many binary digits the row bounds, the variable bounds, the costs and the start miss the units, in the mean. */
  private misfit({ rows, cols, objective }: Units): number[] {
    const { rowBounds, box } = this.constraints;
    const { cost, start } = this.objective;
    const mean = (logs: Float64Array = new Float64Array(0)): number => {
      const sizes = logs.filter(Number.isFinite);
      return sizes.reduce((sum, log) => sum + Math.abs(log), 0) / (sizes.length || 1);
    };
    const ofRows = boundSizes(rowBounds);
    const ofCols = boundSizes(box);
    const isAnchored = ofRows.some(Number.isFinite) || ofCols.some(Number.isFinite);
    return [
      mean(ofRows.map((log, i) => log - Math.log2(rows[i]))),
      mean(ofCols.map((log, j) => log - Math.log2(cols[j]))),
      mean(cost && hadamard(cost, cols).map((term) => Math.log2(Math.abs(term) / objective))),
      mean(isAnchored ? undefined : start?.map((entry, j) => Math.log2(Math.abs(entry) / cols[j]))),
    ];
  }
}

/** One interval that is as far from 0 as the farthest of these, and as wide as the widest. */
function hull({ lower, upper }: Bounds): Bounds {
  const farthest = lower.reduce((most, low, j) => Math.max(most, low, -upper[j]), 0);
  const widest = lower.reduce((most, low, j) => Math.max(most, -low, upper[j]), 0);
  return { lower: Float64Array.of(farthest), upper: Float64Array.of(widest) };
}
