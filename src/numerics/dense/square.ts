/** Dense square matrices on the host, row after row. */
import { runOnCpu } from '../../backend/cpu/cpu-backend.js';
import type { Kernel } from '../../backend/kernel.js';
import { dot, tabulate } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { denseModule } from '../../operators/resident.js';

const MULTIPLY: Kernel = {
  name: 'multiply',
  wasm: denseModule,
  parameters: { size: 'count', A: 'in', B: 'in', C: 'out' },
};
const INVERT: Kernel = {
  name: 'invertLower',
  wasm: denseModule,
  parameters: { size: 'count', L: 'in', X: 'out' },
};

export function sideOf(M: Float64Array): number {
  return Math.round(Math.sqrt(M.length));
}

export function rowOf(M: Float64Array, i: number, size = sideOf(M)): Float64Array {
  return M.subarray(i * size, (i + 1) * size);
}

/** The matrix of entry(i, j). */
export function square(size: number, entry: (i: number, j: number) => number): Float64Array {
  const M = new Float64Array(size * size);
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) M[i * size + j] = entry(i, j);
  return M;
}

export function transpose(M: Float64Array): Float64Array {
  const size = sideOf(M);
  return square(size, (i, j) => M[j * size + i]);
}

/** M v */
export function applied(M: Float64Array, v: Float64Array): Float64Array {
  return tabulate(v.length, (i) => dot(rowOf(M, i, v.length), v));
}

/** M + shift · I */
export function shifted(M: Float64Array, shift: number): Float64Array {
  const sum = M.slice();
  const size = sideOf(M);
  for (let i = 0; i < size; i++) sum[i * size + i] += shift;
  return sum;
}

export function product(A: Float64Array, B: Float64Array): Float64Array {
  const out = new Float64Array(A.length);
  runOnCpu(out, (backend, C) => {
    const args = { size: sideOf(A), A: upload(backend, A), B: upload(backend, B), C };
    return { kernel: MULTIPLY, args, groups: 1 };
  });
  return out;
}

export function inverseOfLower(L: Float64Array): Float64Array {
  const out = new Float64Array(L.length);
  runOnCpu(out, (backend, X) => ({
    kernel: INVERT,
    args: { size: sideOf(L), L: upload(backend, L), X },
    groups: 1,
  }));
  return out;
}
