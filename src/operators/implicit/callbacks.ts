import type { Backend } from '../../backend/backend.js';
import type { Kernel } from '../../backend/kernel.js';
import { toNonNegatives } from '../../common/entries.js';
import { vetCallbackFields, warned } from '../../common/fields.js';
import { checkShape, type Numbers } from '../../common/validate.js';
import { upload } from '../../kernels/allocate.js';
import type { Product } from '../../kernels/compute.js';
import type { Input } from '../../kernels/expression.js';
import { cpuProduct } from '../cpu-matrix.js';
import { kernelProduct } from '../kernel-product.js';
import type { DeviceMap, LinearMap } from '../linear-map.js';
import {
  type CheckedCode,
  CODE_FIELDS,
  checkUserCode,
  type Filler,
  guarded,
  type UserCode,
} from '../user-code.js';
import type { Traits } from './implicit-map.js';
import { ImplicitMap } from './implicit-map.js';

/** A matrix of your own, given by its products. */
export interface OperatorInput extends UserCode {
  rows: number;
  cols: number;
  /** Writes A x into `out`, which arrives as zeros. It must be synchronous. */
  apply(x: Float64Array, out: Float64Array): void;
  /** Writes Aᵀ y into `out`, likewise. */
  adjoint(y: Float64Array, out: Float64Array): void;
  /** The 2-norm of each row. Without them, every row counts as having norm 1. */
  rowNorms?: Numbers;
}

/** A matrix-free operator. Its callbacks run on the calling thread, and make every f64 check. */
export function operator(input: OperatorInput): LinearMap {
  const { rows, cols } = checkShape(input);
  const fields = ['rows', 'cols', 'apply', 'adjoint', 'rowNorms', ...CODE_FIELDS];
  const warnings = vetCallbackFields(input, { owner: 'operator', fields });
  const rowNorms =
    input.rowNorms === undefined ? undefined : toNonNegatives('rowNorms', input.rowNorms, rows);
  const code = checkUserCode(input, 'matrix-free operator', ['apply', 'adjoint']);
  // The true cost is hidden; this is the least that it can be.
  const traits = { work: rows + cols, cpuOnly: code.cpuOnly, rowNorms: rowNorms && (() => rowNorms) };
  const map = new CallbackMap(rows, cols, guarded(input, 'apply'), guarded(input, 'adjoint'), code, traits);
  return warned(map, warnings);
}

/** How many terms a user's entry is taken to have, when its work is shared out. */
export const GUESSED_TERMS = 16;

class CallbackMap extends ImplicitMap {
  constructor(
    rows: number,
    cols: number,
    readonly apply: Filler,
    readonly adjoint: Filler,
    private readonly code: CheckedCode,
    protected readonly traits: Traits,
  ) {
    super(rows, cols);
  }

  loadPlain(backend: Backend): DeviceMap {
    const data = upload(backend, this.code.data);
    const product = (name: 'apply' | 'adjoint', count: number, input: Input): Product => {
      if (backend.capabilities.runsOnHost) {
        const kernel: Kernel = { name, parameters: { x: 'in', out: 'out' }, host: this[name] };
        return cpuProduct(backend, input, count, (x, out) => ({ kernel, args: { x, out }, groups: 1 }));
      }
      const wgsl = `
        fn x(j: u32) -> f32 { return input(j); }
        fn y(i: u32) -> f32 { return input(i); }
        fn rowDot(row: u32, first: u32, stride: u32) -> f32 { return ${name}(row); }
        ${this.code.wgsl}`;
      return kernelProduct(backend, { name, parameters: { data: 'in' }, wgsl }, { data }, input, {
        count,
        terms: GUESSED_TERMS,
      });
    };
    return {
      times: (x) => product('apply', this.rows, x),
      transposeTimes: (y) => product('adjoint', this.cols, y),
    };
  }
}
