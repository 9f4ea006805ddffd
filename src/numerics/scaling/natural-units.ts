/**
 * The units in which the entries of [A b; c 0] are near 1: geometric scaling, as in Curtis and Reid, "On the Automatic
 * Scaling of Matrices for Gaussian Elimination". Sizes spread outward from the bounds, and every step averages
 * logarithms. So a change of the user's units changes the result by just that, however few sweeps are made.
 */

import type { Bounds } from '../../common/bounds.js';
import { lazy } from '../../common/cache.js';
import { at, type Entries } from '../../common/entries.js';
import { lowerMedian, tabulate } from '../../common/vectors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';

export interface Units {
  /** The usual size of a term a_ij x_j in each row. */
  readonly rows: Float64Array;
  /** The usual size of each x_j. */
  readonly cols: Float64Array;
  /** The usual size of a term of the objective, or 1 if there is none. */
  readonly objective: number;
}

/** What shows the size of x. */
export interface Evidence {
  readonly A: CsrMatrix;
  readonly rowBounds: Bounds;
  readonly box: Bounds;
  readonly cost?: Float64Array;
  /** The diagonal of the objective's Hessian. */
  readonly curvature?: Float64Array;
  /** A point, which counts only where nothing else does. */
  readonly start?: Float64Array;
}

const SWEEPS = 3;
/** An entry or a bound below this share of its row's largest entry is taken for rounding dust, and counts only as a last resort. */
const DUST = 2 ** -47;
/** In binary digits: opinions this far from the others count half, and those much farther hardly at all. */
const OUTLYING = 6;

/** The rows or the columns. All sizes are binary logarithms, and NaN stands for none. */
class Side {
  readonly size: Float64Array = new Float64Array(this.links.rows).fill(Number.NaN);
  private readonly opinions: Float64Array;

  constructor(
    private readonly links: CsrMatrix,
    /** With which the logarithm of a link is its size over that of the neighbour. */
    private readonly sign: number,
    /** From a bound: one opinion among those of the neighbours. */
    readonly own: Float64Array,
    private readonly most?: Float64Array,
  ) {
    let longest = 0;
    for (let i = 0; i < links.rows; i++) longest = Math.max(longest, links.rowPtr[i + 1] - links.rowPtr[i]);
    this.opinions = new Float64Array(longest + 1);
  }

  /** Takes the size that its bound and its neighbours suggest, if any does. */
  settle(i: number, other: Side): void {
    const { opinions, sign } = this;
    const { rowPtr, colIndex, values } = this.links;
    let count = 0;
    if (!Number.isNaN(this.own[i])) opinions[count++] = this.own[i];
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      const opinion = other.size[colIndex[k]] + sign * values[k];
      if (!Number.isNaN(opinion)) opinions[count++] = opinion;
    }
    if (count > 0) this.size[i] = Math.min(robustMean(opinions, count), this.most?.[i] ?? Infinity);
  }

  /** Gives a size to the neighbours of `front` that have none, and returns them. */
  reach(front: readonly number[], other: Side): number[] {
    const { rowPtr, colIndex, values } = this.links;
    const reached: number[] = [];
    for (const i of front) {
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
        if (!Number.isNaN(other.size[colIndex[k]]) || Number.isNaN(values[k])) continue;
        other.settle(colIndex[k], this);
        reached.push(colIndex[k]);
      }
    }
    return reached;
  }

  /** Gives the sizes that `guess` knows to those that have none, and returns them. */
  seed(guess: (i: number) => number): number[] {
    const seeded: number[] = [];
    for (let i = 0; i < this.size.length; i++) {
      if (!Number.isNaN(this.size[i]) || !Number.isFinite(guess(i))) continue;
      this.size[i] = guess(i);
      seeded.push(i);
    }
    return seeded;
  }
}

export function naturalUnits({ A, rowBounds, box, cost, curvature, start }: Evidence): Units {
  const [slope, bend] = [cost, curvature].map((part) => (j: number) => logOf(part?.[j] ?? 0));
  const dust = dustOf(A);
  const links = A.withValues(logsWithoutDust(A, dust));
  // A bound that admits 0 may be any large number in place of none, so it only limits the size of its variable.
  const most = new Float64Array(A.cols);
  const forced = new Float64Array(A.cols);
  for (let j = 0; j < A.cols; j++) {
    const widest = logOf(Math.max(-box.lower[j], box.upper[j]));
    const least = Math.max(box.lower[j], -box.upper[j]);
    most[j] = Number.isNaN(widest) ? Infinity : widest;
    forced[j] = logOf(least > DUST ? least : 0);
  }
  const rows = new Side(links, 1, boundSizes(rowBounds, dust));
  const cols = new Side(links.transposed(), -1, forced, most);
  const spread = (first: number[]): void => {
    for (let front = first; front.length > 0; ) front = rows.reach(cols.reach(front, rows), cols);
  };
  const termOf = (j: number): number => {
    const linear = slope(j) + cols.size[j];
    const quadratic = bend(j) + 2 * cols.size[j];
    return Number.isNaN(linear) || quadratic > linear ? quadratic : linear;
  };
  const usualTerm = (): number => {
    return cost || curvature ? lowerMedian(tabulate(A.cols, termOf)) : Number.NaN;
  };

  const seededRows = rows.seed((i) => rows.own[i]);
  spread([...cols.seed((j) => forced[j]), ...rows.reach(seededRows, cols)]);
  if (cols.size.some(Number.isNaN)) guessTheRest();

  /** For the variables that no row or bound reaches. */
  function guessTheRest(): void {
    spread(cols.seed((j) => Math.min(slope(j) - bend(j), most[j])));
    const bounded = boundSizes(box, DUST);
    spread(cols.seed((j) => bounded[j]));
    const byObjective = (term: number): void => {
      spread(cols.seed((j) => (term - bend(j)) / 2));
      spread(cols.seed((j) => term - slope(j)));
    };
    byObjective(usualTerm());
    // What looked like dust is all that is left.
    const [tinyRows, tinyCols] = [rowBounds, box].map((bounds) => boundSizes(bounds));
    spread(
      rows.reach(
        rows.seed((i) => tinyRows[i]),
        cols,
      ),
    );
    spread(cols.seed((j) => tinyCols[j]));
    spread(cols.seed((j) => logOf(start?.[j] ?? 0)));
    const dusty = lazy(() => byDust(A, rows.size));
    spread(cols.seed((j) => dusty()[j]));
    byObjective(0);
    for (let j = 0; j < A.cols; j++) {
      if (!Number.isNaN(cols.size[j])) continue;
      cols.size[j] = 0;
      spread([j]);
    }
  }

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let i = 0; i < A.rows; i++) rows.settle(i, cols);
    for (let j = 0; j < A.cols; j++) cols.settle(j, rows);
  }
  return { rows: rows.size.map(sizeOf), cols: cols.size.map(sizeOf), objective: sizeOf(usualTerm()) };
}

function logOf(value: number): number {
  return value !== 0 && Number.isFinite(value) ? Math.log2(Math.abs(value)) : Number.NaN;
}

/** Its square stays within the range of f64. */
function sizeOf(log: number): number {
  return 2 ** Math.max(-500, Math.min(log || 0, 500));
}

/** Of each pair of bounds: the smaller that is neither dust nor infinite. */
export function boundSizes({ lower, upper }: Bounds, dust: Entries = 0): Float64Array {
  const size = (bound: number, i: number): number =>
    Math.abs(bound) > at(dust, i) ? Math.abs(bound) : Infinity;
  return lower.map((low, i) => logOf(Math.min(size(low, i), size(upper[i], i))));
}

function dustOf({ rows, rowPtr, values }: CsrMatrix): Float64Array {
  const dust = new Float64Array(rows);
  for (let i = 0; i < rows; i++)
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) dust[i] = Math.max(dust[i], DUST * Math.abs(values[k]));
  return dust;
}

function logsWithoutDust({ rows, rowPtr, values }: CsrMatrix, dust: Float64Array): Float64Array {
  const logs = new Float64Array(values.length);
  // Real models repeat their entries, and a logarithm is slow.
  for (let i = 0, last = 1, log = 0; i < rows; i++) {
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      const size = Math.abs(values[k]);
      if (size !== last) log = Math.log(size) * Math.LOG2E;
      last = size;
      logs[k] = size > dust[i] ? log : Number.NaN;
    }
  }
  return logs;
}

/** For each column: the least size at which one of its terms would be usual in its row. */
function byDust({ rows, cols, rowPtr, colIndex, values }: CsrMatrix, rowSizes: Float64Array): Float64Array {
  const sizes = new Float64Array(cols).fill(Infinity);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      const size = rowSizes[i] - logOf(values[k]);
      if (size < sizes[colIndex[k]]) sizes[colIndex[k]] = size;
    }
  }
  return sizes;
}

/** The mean, and then twice more with Cauchy's weights if some lie far from it. */
function robustMean(values: Float64Array, count: number): number {
  let mean = 0;
  let least = Infinity;
  let most = -Infinity;
  for (let k = 0; k < count; k++) {
    mean += values[k];
    if (values[k] < least) least = values[k];
    if (values[k] > most) most = values[k];
  }
  mean /= count;
  for (let round = 0; round < 2 && most - least > 2 * OUTLYING; round++) {
    let total = 0;
    let weights = 0;
    for (let k = 0; k < count; k++) {
      const weight = 1 / (1 + ((values[k] - mean) / OUTLYING) ** 2);
      total += weight * values[k];
      weights += weight;
    }
    mean = total / weights;
  }
  return mean;
}
