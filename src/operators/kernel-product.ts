/** Products whose entries a kernel works out one by one, with no matrix behind them. */
import type { Backend } from '../backend/backend.js';
import type { Call, Kernel, Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { compute, copy, type Product } from '../kernels/compute.js';
import type { Input } from '../kernels/expression.js';
import { cpuProduct } from './cpu-matrix.js';
import { productOf, rowLoop } from './row-loops.js';

export interface RowCounts {
  readonly count: number;
  /** The terms of one entry. */
  readonly terms: number;
  /** Whether `rowDot` honours `first` and `stride`, so that a team of threads may share an entry. */
  readonly shared?: boolean;
}

/**
 * The kernel's WGSL defines `rowDot(row, first, stride)` from `input(j)`. Its WebAssembly takes the count of rows,
 * its own parameters, and then x and out.
 */
export function kernelProduct(
  backend: Backend,
  kernel: Kernel,
  args: Call['args'],
  input: Input,
  { count, terms, shared }: RowCounts,
): Product {
  const work = count * terms;
  if (backend.capabilities.runsOnHost) {
    const whole: Kernel = {
      ...kernel,
      parameters: { rows: 'count', ...kernel.parameters, x: 'in', out: 'out' },
    };
    const groups = backend.groups(count, work);
    return cpuProduct(backend, input, count, (x, out) => ({
      kernel: whole,
      args: { ...args, rows: count, x, out },
      groups,
    }));
  }
  const layout: Kernel = {
    ...kernel,
    parameters: { firstRow: 'count', rows: 'count', ...kernel.parameters },
  };
  return productOf([rowLoop(backend, layout, { ...args, firstRow: 0 }, count, work, shared)], input, count);
}

/** A product of several steps. Those may use the shared scratch space, so it gives them vectors of their own. */
export function stagedProduct(
  backend: Backend,
  input: Input,
  length: number,
  stages: (x: Vector, out: Vector) => Step,
): Product {
  const entry = input.kind === 'vector' ? input : backend.vector(input.length);
  const fill =
    input.kind === 'vector' ? [] : compute(backend, { ...input.operands, entry }, `entry = ${input.text}`);
  const result = backend.vector(length);
  return {
    kind: 'product',
    length,
    into: (out) => [fill, stages(entry, result), copy(backend, out, result)],
  };
}
