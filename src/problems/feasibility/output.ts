/** Sets on x itself or on one image of it, with all that is worked out from the map alone. */

import type { Backend } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { cached, lazy } from '../../common/cache.js';
import { dot, infinityNorm, noise, reciprocals } from '../../common/vectors.js';
import { squaredNormBound } from '../../numerics/iterative/norm.js';
import type { DeviceMap, LinearMap } from '../../operators/linear-map.js';
import { Box } from '../../sets/box.js';
import type { ConvexSet } from '../../sets/convex-set.js';

const PROBES = 32;
/** Rows are scaled only if their norms differ by more than this factor, which chance in the probes cannot explain. */
const UNEVEN = 8;

export class Output {
  readonly length: number;
  /** Where the operator hides them, they are estimated from products with noise. */
  readonly rowNorms: () => Float64Array = lazy(() => {
    const { A, length } = this;
    if (!A) return new Float64Array(length).fill(1);
    return A.knowsRows ? A.measureRows() : probeRows((v) => A.times(v), A.rows, A.cols);
  });
  /** The mean of the squared row norms. */
  readonly gain: () => number = lazy(() => dot(this.rowNorms(), this.rowNorms()) / this.length || 1);
  readonly columnNorms: () => Float64Array = lazy(() => {
    const { A, length } = this;
    return A ? probeRows((v) => A.transposeTimes(v), A.cols, A.rows) : new Float64Array(length).fill(1);
  });
  /** The same constraints with rows of equal length, where the sets are boxes, which can be scaled alike. */
  readonly balanced: () => Output = lazy(() => {
    const { A, sets } = this;
    if (!A || !sets.every((set) => set instanceof Box)) return this;
    const norms = this.rowNorms();
    let least = Infinity;
    for (let i = 0; i < norms.length; i++) if (norms[i] > 0 && norms[i] < least) least = norms[i];
    if (!(infinityNorm(norms) > (A.knowsRows ? 2 : UNEVEN) * least)) return this;
    const scale = reciprocals(norms);
    const boxes = sets.map((set) => set.scaled(scale));
    return new Output(this.path, A, boxes, scale);
  });
  private readonly loaded = new WeakMap<Backend, DeviceMap>();
  private normBound: number | undefined;
  readonly A: LinearMap | undefined;

  /** A number in place of the map is the dimension of x. `path` names the list of sets in messages. */
  constructor(
    readonly path: string,
    map: LinearMap | number,
    readonly sets: readonly ConvexSet[],
    readonly rowScale?: Float64Array,
  ) {
    this.A = typeof map === 'number' ? undefined : map;
    this.length = typeof map === 'number' ? map : map.rows;
  }

  image(x: Float64Array): Float64Array {
    return this.A?.times(x) ?? x;
  }

  pullBack(y: Float64Array): Float64Array {
    return this.A?.transposeTimes(y) ?? y;
  }

  load(backend: Backend): DeviceMap | undefined {
    const { A } = this;
    return A && cached(this.loaded, backend, () => A.load(backend, { rows: this.rowScale }));
  }

  async squaredNorm(backend: Backend, pause: Pause): Promise<number> {
    const A = this.A;
    const loaded = this.load(backend);
    this.normBound ??= A && loaded ? await squaredNormBound(backend, loaded, A.rows, A.cols, pause) : 1;
    return this.normBound;
  }
}

/** The mean square of an entry of A v, over random signs v, is its row's squared norm. */
function probeRows(multiply: (v: Float64Array) => Float64Array, rows: number, cols: number): Float64Array {
  const squares = new Float64Array(rows);
  for (let seed = 0; seed < PROBES; seed++) {
    const image = multiply(noise(cols, seed).map(Math.sign));
    for (let i = 0; i < rows; i++) squares[i] += image[i] * image[i];
  }
  return squares.map((sum) => Math.sqrt(sum / PROBES));
}
