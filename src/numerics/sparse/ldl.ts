/** Sparse L D Lᵀ on the CPU back end, for a fixed pattern and a diagonal that changes. */

import assembly from '../../../assembly/ldl.ts?assembly';
import type { Backend } from '../../backend/backend.js';
import { embeddedModule, type Kernel } from '../../backend/kernel.js';
import type { Indices, Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { WORK_BETWEEN_PAUSES } from '../../backend/platform.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { type Supernodes, WIDEST_PANEL } from './supernodes.js';

const wasm = embeddedModule(assembly);
const LAYOUT = {
  firstColumn: 'indices',
  rowStart: 'indices',
  rows: 'indices',
  panelStart: 'indices',
} as const;

const FACTOR: Kernel = {
  name: 'factor',
  wasm,
  parameters: {
    from: 'count',
    to: 'count',
    rowPtr: 'indices',
    colIndex: 'indices',
    values: 'in',
    ...LAYOUT,
    updateStart: 'indices',
    updateSource: 'indices',
    updateRow: 'indices',
    panels: 'out',
    diagonal: 'out',
    offsets: 'indices',
    sizes: 'out',
    scaled: 'out',
  },
};

const SOLVE: Kernel = {
  name: 'solve',
  wasm,
  parameters: { count: 'count', ...LAYOUT, panels: 'in', diagonal: 'in', x: 'out' },
};

export class Ldl {
  private readonly diagonal: Vector;
  private readonly x: Vector;
  private readonly values: Vector;
  private readonly pieces: (() => void)[] = [];
  private readonly substitute: () => void;

  /** `upper` is the strict upper triangle. */
  constructor(
    private readonly backend: Backend,
    upper: CsrMatrix,
    { count, work, ...layout }: Supernodes,
  ) {
    const size = upper.rows;
    const upload = (array: Int32Array): Indices => backend.indices(array.length, (out) => out.set(array));
    const patterns = Object.entries({ ...layout, rowPtr: upper.rowPtr, colIndex: upper.colIndex });
    this.diagonal = backend.vector(size);
    this.x = backend.vector(size);
    this.values = backend.vector(upper.values.length, (out) => out.set(upper.values));
    const args = {
      ...Object.fromEntries(patterns.map(([name, array]) => [name, upload(array)])),
      count,
      values: this.values,
      panels: backend.vector(layout.panelStart[count]),
      diagonal: this.diagonal,
      offsets: upload(new Int32Array(size)),
      sizes: backend.vector(size),
      scaled: backend.vector(4 * WIDEST_PANEL),
      x: this.x,
    };
    for (let from = 0, to = 0; from < count; from = to) {
      for (let spent = 0; to < count && spent < WORK_BETWEEN_PAUSES; ) spent += work[to++];
      this.pieces.push(backend.bind({ kernel: FACTOR, args: { ...args, from, to }, groups: 1 }));
    }
    this.substitute = backend.bind({ kernel: SOLVE, args, groups: 1 });
  }

  /** Other entries for the same pattern. */
  setUpper(values: Float64Array): void {
    this.backend.write(this.values, values);
  }

  /** The matrix must be quasi-definite: then every order works, and each pivot has its diagonal entry's sign. */
  async factor(diagonal: Float64Array, pause: Pause): Promise<void> {
    this.backend.write(this.diagonal, diagonal);
    for (const piece of this.pieces) {
      piece();
      await pause();
    }
  }

  async solve(b: Float64Array): Promise<Float64Array> {
    this.backend.write(this.x, b);
    this.substitute();
    return (await this.backend.read([this.x]))[0];
  }
}
