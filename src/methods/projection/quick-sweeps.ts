/**
 * The automatic choice's form of the relaxation method. Its sweeps run on an f32 copy of A, four entries at a time, and
 * skip rows with much slack. Each window solves for a correction, as on WebGPU, and the f64 check decides.
 */

import type { Backend } from '../../backend/backend.js';
import { type Call, counts, type Kernel } from '../../backend/kernel.js';
import type { Indices } from '../../backend/memory.js';
import { scalars, upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { convert } from '../../operators/cpu-matrix.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { matrixModule as wasm } from '../../operators/module.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import type { PreparedMatrix } from '../../problems/linear/prepared-matrix.js';
import type { Method } from '../../solver/contracts.js';
import { MOMENTUM_LAMBDA, withMomentum } from './momentum.js';
import { lambdaOf, projectionMethod } from './projection.js';
import { countSweep, SWEEP_PARAMETERS } from './relaxation.js';

/** `rough` is work space for x in f32. */
export const ROUGH_PARAMETERS: Kernel['parameters'] = {
  ...{ rows: 'count', cols: 'count' },
  ...{ rowPtr: 'indices', colIndex: 'indices', values: 'indices', rowScale: 'in' },
  ...SWEEP_PARAMETERS,
  rough: 'indices',
};

const TO_ADDRESSES: Kernel = {
  name: 'toAddresses',
  wasm,
  parameters: {
    ...counts('entries', 'indexBytes'),
    columns: 'indices',
    colIndex: 'outIndices',
    rough: 'indices',
  },
};
const QUICK_SWEEP: Kernel = {
  name: 'quickSweep',
  wasm,
  parameters: { ...ROUGH_PARAMETERS, due: 'out', drift: 'out', steps: 'in', isWary: 'out', caution: 'real' },
};

/** A row's value is taken to drift by at most this many times the root mean square of the change in x. */
const CAUTION = 6;

/** Rows are copied unscaled, so their lengths must be well within the range of f32. */
const [SHORTEST, LONGEST] = [1e-15, 1e15];

export function fitsF32({ A, rowScale }: PreparedMatrix): boolean {
  for (let i = 0; i < rowScale.length; i++)
    if (!(rowScale[i] > SHORTEST && rowScale[i] < LONGEST)) return false;
  return A instanceof StoredMatrix;
}

/** A copy on a CPU back end, of a matrix that fits f32. With `rough`, each column index becomes an address within that. */
export function loadRough(
  backend: Backend,
  { sparse, rowScale }: PreparedMatrix,
  rough?: Indices,
): Call['args'] {
  const A = sparse() as CsrMatrix;
  const { rows, cols, work: entries } = A;
  const copy = A.hosted?.((hosted) => (hosted.backend === backend ? hosted : undefined));
  const rowPtr = copy?.stored.rowPtr ?? backend.indices(rows + 1, (out) => out.set(A.rowPtr));
  const colIndex = backend.indices(entries, copy && rough ? undefined : (out) => out.set(A.colIndex));
  const values = backend.indices(
    entries,
    copy ? undefined : (out) => convert(A.values, new Float32Array(out.buffer, out.byteOffset, entries)),
  );
  copy?.toSingles(values);
  const { indexBytes = 4, colIndex: columns = colIndex } = copy?.stored ?? {};
  const groups = backend.groups(entries, entries);
  if (rough)
    backend.bind({ kernel: TO_ADDRESSES, args: { entries, indexBytes, columns, colIndex, rough }, groups })();
  return { rows, cols, rowPtr, colIndex, values, rowScale: upload(backend, rowScale) };
}

/** For a matrix that fits f32. */
export function quickSweeps(hasMomentum = false): Method<'linear'> {
  const lambda = hasMomentum ? MOMENTUM_LAMBDA : lambdaOf({});
  const method = projectionMethod(hasMomentum ? 'relaxation-momentum' : 'relaxation', (system) => {
    const { backend, lower, upper, xLower, xUpper, boxed, epsilon, x, steps } = system;
    const { matrix } = system.task;
    const own = scalars(backend, 'moves', 'drift', 'isWary');
    const copy = matrix.keptOn(backend, 'sweeps', () => {
      const rough = backend.indices(system.cols);
      return { ...loadRough(backend, matrix, rough), rough, due: backend.vector(system.rows) };
    });
    const caution = CAUTION / Math.sqrt(system.cols);
    const args = {
      ...copy,
      ...{ ...own, lower, upper, boxed, xLower, xUpper, epsilon, lambda, x, steps, caution },
    };
    const sweep = {
      begin: compute(backend, own, 'isWary = 0'),
      step: [{ kernel: QUICK_SWEEP, args, groups: 1 }, countSweep(system, own.moves)],
    };
    return hasMomentum ? withMomentum(system, sweep, { drift: own.drift, caution }) : sweep;
  });
  return { ...method, cpuOnly: true };
}
