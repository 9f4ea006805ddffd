/** Runs users' code on a batch of sets: their callbacks on the CPU, and their WGSL on WebGPU. */

import type { Call, Kernel, Step } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import type { Foreign } from '../common/fields.js';
import { joined } from '../common/vectors.js';
import { upload } from '../kernels/allocate.js';
import { store } from '../kernels/compute.js';
import { GUESSED_TERMS } from '../operators/implicit/callbacks.js';
import { kernelProduct } from '../operators/kernel-product.js';
import type { CheckedCode } from '../operators/user-code.js';
import type { Grid, PerSet } from './grid.js';

export const FURTHER_SETS: Foreign = [
  /^(x?(lower|upper)|bounds|over|sets|subjectto|constraints|integers?)$/,
  'list each further constraint as a set of its own, such as box({ lower, upper })',
];

/** Sets with the same WGSL and as much data share a kernel. Callbacks can all share one. */
export function keyOf(kind: string, { wgsl, data }: CheckedCode): string {
  return `${kind} ${data.length} ${wgsl}`;
}

/** Calls `action` for each set, with its row of each grid and its entry of each per-set operand. */
export function onHost(
  grid: Grid,
  operands: Record<string, Vector | Scalar>,
  action: (k: number, ...parts: Float64Array[]) => void,
): Call {
  const kernel: Kernel = {
    name: 'callbacks',
    parameters: Object.fromEntries(Object.keys(operands).map((name) => [name, 'out'])),
    host(...vectors) {
      const { count } = grid;
      for (let k = 0; k < count; k++)
        action(k, ...vectors.map((v) => v.subarray((k * v.length) / count, ((k + 1) * v.length) / count)));
    },
  };
  return { kernel, args: operands, groups: 1 };
}

/** Gives a way to fill a grid with a WGSL expression of the entry `j`, the point `x`, and each set's `value`. */
export function onDevice(
  grid: Grid,
  owners: readonly { code: CheckedCode }[],
): (call: string, x: Vector, out: Vector, values?: PerSet) => Step {
  const [{ code }] = owners;
  const data = upload(grid.backend, joined(owners.map((owner) => owner.code.data)));
  const parameters = { allData: 'in', dataLength: 'count', dimension: 'count', setValues: 'in' } as const;
  return (call, x, out, setValues = data) => {
    const wgsl = `
      var<private> setIndex: u32;
      fn x(j: u32) -> f32 { return input(setIndex * dimension() + j); }
      fn data(i: u32) -> f32 { return allData(setIndex * dataLength() + i); }
      fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
        setIndex = row / dimension();
        let j = row % dimension();
        return ${call.replace('value', 'setValues(setIndex)')};
      }
      ${code.wgsl}`;
    const args = { allData: data, dataLength: code.data.length, dimension: grid.length, setValues };
    const rows = { count: grid.size, terms: GUESSED_TERMS };
    return store(kernelProduct(grid.backend, { name: 'user', parameters, wgsl }, args, x, rows), out);
  };
}
