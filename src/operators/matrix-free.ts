import type { Backend } from '../backend/backend.js';
import type { Kernel } from '../backend/kernel.js';
import { InputError } from '../common/errors.js';
import { checkFunction, checkShape, type Numbers, toFinite } from '../common/validate.js';
import type { Product } from '../kernels/compute.js';
import type { Input } from '../kernels/expression.js';
import { cpuProduct } from './cpu-matrix.js';
import { type DeviceMap, LinearMap, type Scaling } from './linear-map.js';

type Multiply = (input: Float64Array, out: Float64Array) => void;

export interface OperatorInput {
  rows: number;
  cols: number;
  /** Writes A x into `out`, which arrives as zeros. It must be synchronous. */
  apply(x: Float64Array, out: Float64Array): void;
  /** Writes Aᵀ y into `out`, likewise. */
  adjoint(y: Float64Array, out: Float64Array): void;
  /** The 2-norm of each row. Without them, every row counts as having norm 1. */
  rowNorms?: Numbers;
}

/** A matrix-free operator. Its callbacks run on the CPU, on the calling thread. */
export function operator(input: OperatorInput): LinearMap {
  const { rows, cols } = checkShape(input);
  const rowNorms =
    input.rowNorms === undefined ? undefined : toFinite('rowNorms', input.rowNorms, rows).slice();
  const negative = rowNorms?.findIndex((norm) => norm < 0) ?? -1;
  if (negative >= 0)
    throw new InputError('rowNorms', `must not be negative, but is ${rowNorms?.[negative]}`, negative);
  return new MatrixFree(rows, cols, guarded(input, 'apply'), guarded(input, 'adjoint'), rowNorms);
}

/** A callback that left `out` at zero by mistake could make any system look solved. */
function guarded(input: OperatorInput, name: 'apply' | 'adjoint'): Multiply {
  checkFunction(name, input[name]);
  return (vector, out) => {
    const returned: unknown = input[name](vector.slice(), out.fill(0));
    if (returned instanceof Promise)
      throw new InputError(name, 'must be synchronous, but returned a promise');
    const isOtherArray = returned !== out && (Array.isArray(returned) || ArrayBuffer.isView(returned));
    if (isOtherArray && out.every((entry) => entry === 0) && Object.values(returned).some(Boolean)) {
      throw new InputError(name, 'must write into its second argument, but returned a new array');
    }
  };
}

export class MatrixFree extends LinearMap {
  constructor(
    rows: number,
    cols: number,
    readonly apply: Multiply,
    readonly adjoint: Multiply,
    private readonly rowNorms: Float64Array = new Float64Array(rows).fill(1),
  ) {
    super(rows, cols);
  }

  /** The true cost is hidden; this is the least that it can be. */
  get work(): number {
    return this.rows + this.cols;
  }

  override get cpuOnly(): string {
    return 'A matrix-free operator with JavaScript callbacks';
  }

  measureRows(): Float64Array {
    return this.rowNorms;
  }

  /** Each product with a block costs a whole one. */
  rowBlock(first: number, end: number): LinearMap {
    if (end - first === this.rows) return this;
    const apply: Multiply = (x, out) => {
      const whole = new Float64Array(this.rows);
      this.apply(x, whole);
      out.set(whole.subarray(first, end));
    };
    const adjoint: Multiply = (y, out) => {
      const whole = new Float64Array(this.rows);
      whole.set(y, first);
      this.adjoint(whole, out);
    };
    return new MatrixFree(end - first, this.cols, apply, adjoint, this.rowNorms.subarray(first, end));
  }

  load(backend: Backend, { rows, cols }: Scaling = {}): DeviceMap {
    return {
      times: (x) => hostProduct(backend, x, this.rows, this.apply, cols, rows),
      transposeTimes: (y) => hostProduct(backend, y, this.cols, this.adjoint, rows, cols),
    };
  }
}

/** diag(after) · multiply(diag(before) · input). Callbacks see only copies, never WebAssembly memory. */
function hostProduct(
  backend: Backend,
  input: Input,
  length: number,
  multiply: Multiply,
  before?: Float64Array,
  after?: Float64Array,
): Product {
  const scaled = new Float64Array(input.length);
  const result = new Float64Array(length);
  const kernel: Kernel = {
    name: 'callback',
    parameters: { x: 'in', out: 'out' },
    host(x, out) {
      for (let j = 0; j < x.length; j++) scaled[j] = before ? before[j] * x[j] : x[j];
      multiply(scaled, result);
      for (let i = 0; i < length; i++) out[i] = after ? after[i] * result[i] : result[i];
    },
  };
  return cpuProduct(backend, input, length, (x, out) => ({ kernel, args: { x, out }, groups: 1 }));
}
