/** Stored matrices on WebGPU. There are no float atomics, so Aᵀy gathers from a stored transpose. */

import denseColumn from '../../shaders/dense-column.wgsl?raw';
import productByPanel from '../../shaders/product-by-panel.wgsl?raw';
import rowSizes from '../../shaders/row-sizes.wgsl?raw';
import sparseColumn from '../../shaders/sparse-column.wgsl?raw';
import wholeRows from '../../shaders/whole-rows.wgsl?raw';
import type { Backend } from '../backend/backend.js';
import type { Kernel, Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { lazy } from '../common/cache.js';
import type { Product } from '../kernels/compute.js';
import { compute, store } from '../kernels/compute.js';
import type { Input } from '../kernels/expression.js';
import type { HostedRows, Shard } from './gpu-shard.js';
import { DENSE, SPARSE, uploadShards } from './gpu-shard.js';
import { transposeOnDevice } from './gpu-transpose.js';
import type { DeviceMap, MeasureScaled, Scaling } from './linear-map.js';
import { extended, productOf, rowLoop } from './row-loops.js';
import type { RowLayout } from './row-storage.js';

/** With fewer entries, the host is done before the device's pipelines are. */
const LEAST_ON_DEVICE = 2 ** 17;

/** A sum of matrices, each of which is a list of shards. */
type Terms = readonly (readonly Shard[])[];

/** A is uploaded when it is first used, and transposed when Aᵀ is. */
export function loadOnGpu(backend: Backend, matrix: HostedRows, scaling: Scaling): DeviceMap {
  const { rows, cols, columns } = matrix;
  const { longestArray } = backend.capabilities;
  const entries = matrix.rowStart(rows);
  const layout = columns ? SPARSE : DENSE;
  // The transpose of a shard must fit a binding too, with a pointer for each column.
  const staysOnDevice = entries >= LEAST_ON_DEVICE && (columns ? 4 * cols : entries) <= longestArray;
  const forward = lazy(() => uploadShards(backend, matrix, scaling, staysOnDevice && columns ? cols : 0));
  const backward = lazy((): Terms => {
    if (staysOnDevice) return forward().map((shard) => [transposeOnDevice(backend, matrix, shard)]);
    return [uploadShards(backend, matrix.transposed(), { rows: scaling.cols, cols: scaling.rows })];
  });

  const whole = (x: Input, length: number) => (shards: readonly Shard[]) =>
    productOf(
      shards.map(({ loop }) => loop),
      x,
      length,
    );
  const byPanel =
    (panel: Vector, width: number, length: number) =>
    (shards: readonly Shard[]): Product => {
      const kernel = extended(layout, wholeRows + productByPanel, { panel: 'in', width: 'count' });
      const loops = shards.map(({ args, layout: { rows }, values }) => ({
        kernel,
        args: { ...args, panel, width },
        groups: backend.groups(rows * width, (values.length + rows) * width),
      }));
      return { kind: 'product', length: length * width, loops };
    };
  return {
    times: (x) => whole(x, rows)(forward()),
    transposeTimes: (y) => merged(backend, backward().map(whole(y, cols))),
    panels: (width) => ({
      times: (X) => byPanel(X, width, rows)(forward()),
      transposeTimes: (Y) => merged(backend, backward().map(byPanel(Y, width, cols))),
    }),
    column(place) {
      const wgsl = columns ? sparseColumn : denseColumn;
      const kernel: Kernel = { name: 'column', parameters: { ...layout.parameters, place: 'in' }, wgsl };
      const loops = forward().map(({ args, layout: { rows } }) =>
        rowLoop(backend, kernel, { ...args, place }, rows, rows),
      );
      return { kind: 'product', length: rows, loops };
    },
    measureScaled: () =>
      staysOnDevice && columns ? measuring(backend, matrix, forward(), backward()) : undefined,
  };
}

function merged(
  backend: Backend,
  [first, ...others]: readonly Product[],
  formula = 'out = out + part',
): Product {
  if (others.length === 0) return first;
  const into = (out: Vector): Step => [
    store(first, out),
    others.map((part) => compute(backend, { out, part }, formula)),
  ];
  return { kind: 'product', length: first.length, into };
}

const SIZES: Kernel = {
  name: 'sizes',
  parameters: { ...SPARSE.parameters, isSummed: 'count' },
  wgsl: rowSizes,
};

/** Nothing if a row or a column is too long for one thread. */
function measuring(
  backend: Backend,
  { rows, cols }: RowLayout,
  forward: readonly Shard[],
  backward: Terms,
): MeasureScaled | undefined {
  if ([forward, ...backward].flat().some(({ loop }) => loop.pieces)) return undefined;
  const [R, ofRows, C, ofCols] = [rows, rows, cols, cols].map((length) => backend.vector(length));
  const [largest, sums] = [0, 1].map((isSummed) => {
    const sizes = (scale: Vector, length: number) => (shards: readonly Shard[]) => {
      const loops = shards.map(({ args, layout, values }) =>
        rowLoop(backend, SIZES, { ...args, isSummed }, layout.rows, values.length),
      );
      return productOf(loops, scale, length);
    };
    const ofTerms = merged(
      backend,
      backward.map(sizes(R, cols)),
      isSummed ? undefined : 'out = max(out, part)',
    );
    return backend.bind([
      compute(backend, { ofRows, R, sizes: sizes(C, rows)(forward) }, 'ofRows = R * sizes'),
      compute(backend, { ofCols, C, sizes: ofTerms }, 'ofCols = C * sizes'),
    ]);
  });
  return async (scales, isSummed) => {
    backend.write(R, scales.rows);
    backend.write(C, scales.cols);
    (isSummed ? sums : largest)();
    const [rows, cols] = await backend.read([ofRows, ofCols]);
    return { rows, cols };
  };
}
