/** Many products with one hosted matrix, which share each pass over it in fours. */
import assembly from '../../assembly/four-products.ts?assembly';
import { embeddedModule, type Kernel } from '../backend/kernel.js';
import { slice } from '../backend/memory.js';
import { scratch } from '../kernels/scratch.js';
import { ROW_PARAMETERS } from './cpu-matrix.js';
import type { HostedMatrix } from './hosted-matrix.js';

const wasm = embeddedModule(assembly);
const INTERLEAVE: Kernel = {
  name: 'interleave',
  wasm,
  parameters: { cols: 'count', apart: 'in', mixed: 'out' },
};
const BY_FOUR: Kernel = {
  name: 'fourProducts',
  wasm,
  parameters: { ...ROW_PARAMETERS, mixed: 'in', out: 'out' },
};

/** The same bits as `times` gives each. */
export function timesEach(
  { backend, stored }: HostedMatrix,
  points: readonly Float64Array[],
): Float64Array[] {
  const { rows, values } = stored;
  const cols = points[0]?.length ?? 0;
  const [apart, mixed] = ['apart', 'mixed'].map((purpose) => scratch(backend, purpose, 4 * cols));
  const out = scratch(backend, 'four products', 4 * rows);
  const multiply = backend.bind([
    { kernel: INTERLEAVE, args: { cols, apart, mixed }, groups: 1 },
    { kernel: BY_FOUR, args: { ...stored, mixed, out }, groups: backend.groups(rows, values.length) },
  ]);
  return points.map((_, k) => {
    if (k % 4 === 0) {
      for (const [b, x] of points.slice(k, k + 4).entries())
        backend.write(slice(apart, b * cols, (b + 1) * cols), x);
      multiply();
    }
    return backend.view(slice(out, (k % 4) * rows, ((k % 4) + 1) * rows)).slice();
  });
}
