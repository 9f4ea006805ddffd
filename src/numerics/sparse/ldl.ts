/**
 * Sparse L D Lᵀ on all threads of the CPU back end, for a fixed pattern. Small subtrees of the elimination tree are
 * independent, and threads take them in bundles. Above those, the threads share the rows of each large panel.
 */

import type { HostBackend } from '../../backend/backend.js';
import type { Indices, Vector } from '../../backend/memory.js';
import { type Pause, WORK_BETWEEN_PAUSES } from '../../backend/platform.js';
import { sequenceOf } from '../../common/vectors.js';
import { uploadIndices, workSpace } from '../../kernels/allocate.js';
import { RecordKernels } from '../../kernels/record-kernels.js';
import { saddleModule as wasm } from './module.js';
import { type Supernodes, WIDEST_PANEL } from './supernodes.js';

/** Less work is not worth sharing. */
const LEAST_SHARED_WORK = 2 ** 18;
const FEWEST_SHARED_ROWS = 48;
const BUNDLES_PER_THREAD = 8;

export class Ldl {
  /** For a kernel that fills the panels; see assembly/factor.ts. */
  readonly record: Indices;
  /** The right side of `solve`, and then its solution. */
  readonly x: Vector;
  readonly solve: () => void;
  private readonly pieces: (() => void)[] = [];

  constructor(backend: HostBackend, supernodes: Supernodes) {
    const { count, firstColumn, rowStart, rows, panelStart, updateStart, updateSource, updateRow, work } =
      supernodes;
    const size = firstColumn[count];
    const total = work.reduce((sum, part) => sum + part, 0);
    const groups = total < LEAST_SHARED_WORK ? 1 : backend.groups(count * WIDEST_PANEL, total);
    const threads = Math.min(groups, backend.capabilities.threads);
    const bundleWork = groups > 1 ? Math.min(total / (BUNDLES_PER_THREAD * threads), WORK_BETWEEN_PAUSES) : 0;
    const { schedule, bundleStart } = inBundles(supernodes, bundleWork);
    const bundles = bundleStart.length - 1;
    const top = bundleStart[bundles];

    const layout = {
      firstColumn,
      rowStart,
      rows,
      panelStart,
      updateStart,
      updateSource,
      updateRow,
      schedule,
      bundleStart,
    };
    const packedLength = WIDEST_PANEL ** 2;
    this.x = workSpace(backend, size);
    const kernels = new RecordKernels(backend, wasm, {
      size,
      ...Object.fromEntries(
        Object.entries(layout).map(([name, array]) => [name, uploadIndices(backend, array)]),
      ),
      // A pair may be loaded from the last entry.
      panels: workSpace(backend, panelStart[count] + 1),
      pivots: workSpace(backend, size),
      sizes: workSpace(backend, size),
      x: this.x,
      offsets: backend.indices(groups * size),
      slabs: backend.vector(threads * size),
      packed: workSpace(backend, groups * packedLength),
      packedLength,
    });
    this.record = kernels.record;

    const factorRun = kernels.bind('factorRun');
    const [forward, backward] = ['forward', 'backward'].map((name) => kernels.bind(name));
    const shared = (name: string, parts: number) => (groups > 1 ? kernels.bind(name, parts) : (): void => {});
    const [factorBundles, updatePanel, solvePanel] = ['factorBundles', 'updatePanel', 'solvePanel'].map(
      (name) => shared(name, groups),
    );
    const factorHead = shared('factorHead', 1);
    const [forwardBundles, backwardBundles] = ['forwardBundles', 'backwardBundles'].map((name) =>
      shared(name, threads),
    );

    for (let bundle = 0; bundle < bundles; bundle += groups)
      this.pieces.push(() => factorBundles(bundle, bundles));
    const sharesOf = (s: number): number =>
      work[s] < LEAST_SHARED_WORK
        ? 1
        : Math.min(groups, Math.floor((rowStart[s + 1] - rowStart[s]) / FEWEST_SHARED_ROWS));
    for (let next = top; next < count; ) {
      const from = next;
      for (let spent = 0; next < count && spent < WORK_BETWEEN_PAUSES && sharesOf(schedule[next]) <= 1; )
        spent += work[schedule[next++]];
      const to = next;
      const panel = schedule[from];
      if (to > from) this.pieces.push(() => factorRun(from, to));
      else {
        const shares = sharesOf(schedule[next++]);
        this.pieces.push(() => {
          updatePanel(panel, shares);
          factorHead(panel);
          solvePanel(panel, shares);
        });
      }
    }
    this.solve = () => {
      forwardBundles(bundles);
      forward(top, count, threads);
      backward(top, count);
      backwardBundles(bundles);
    };
  }

  /** The matrix must be quasi-definite: then every order works, and each pivot has its diagonal entry's sign. */
  async factor(pause: Pause): Promise<void> {
    for (const piece of this.pieces) {
      piece();
      await pause();
    }
  }
}

/** The supernodes of all subtrees of at most `mostWork`, in bundles of about half that or more, and then the rest. */
function inBundles(
  { count, parent, work }: Supernodes,
  mostWork: number,
): Record<'schedule' | 'bundleStart', Int32Array> {
  const below = work.slice();
  for (let s = 0; s < count; s++) if (parent[s] >= 0) below[parent[s]] += below[s];
  const schedule = sequenceOf(count);
  const above: number[] = [];
  const bundleStart = [0];
  let placed = 0;
  for (let s = 0, spent = 0; s < count; s++) {
    if (below[s] > mostWork) above.push(s);
    else {
      schedule[placed++] = s;
      spent += work[s];
      if (spent < mostWork / 2 || (parent[s] >= 0 && below[parent[s]] <= mostWork)) continue;
      bundleStart.push(placed);
      spent = 0;
    }
  }
  if (placed > bundleStart[bundleStart.length - 1]) bundleStart.push(placed);
  schedule.set(above, placed);
  return { schedule, bundleStart: new Int32Array(bundleStart) };
}
