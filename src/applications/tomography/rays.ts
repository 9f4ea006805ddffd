/**
 * The rays of P. M. Joseph, "An Improved Algorithm for Reprojecting Rays through Pixel Images", on a back end.
 *
 * A steep ray is followed from row to row, and a flat one from column to column. It crosses line l at
 * offset + slope l, takes the two pixels there by linear interpolation, and counts them with its length between two
 * lines. Both products read one table of these numbers, so each is the exact adjoint of the other.
 */

import assembly from '../../../assembly/projector.ts?assembly';
import backProjectWgsl from '../../../shaders/back-project.wgsl?raw';
import projectWgsl from '../../../shaders/project.wgsl?raw';
import sheetsWgsl from '../../../shaders/sheets.wgsl?raw';
import type { Backend } from '../../backend/backend.js';
import { counts, embeddedModule, type Kernel, type Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { upload } from '../../kernels/allocate.js';
import { store } from '../../kernels/compute.js';
import { scratch } from '../../kernels/scratch.js';
import { cpuProduct } from '../../operators/cpu-matrix.js';
import { kernelProduct } from '../../operators/kernel-product.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import { forEachRay, type Geometry } from './geometry.js';

/** Consecutive rays of a scan. */
export interface Rays {
  readonly geometry: Geometry;
  /** The first one's place in the sinogram. */
  readonly first: number;
  /** Offset, slope and length of each. A flat ray's length is stored as negative. */
  readonly table: Float64Array;
}

/** The kernels divide by the slope, also in f32. */
const LEAST_SLOPE = 1e-20;

export function traceRays(geometry: Geometry): Rays {
  const { size, pixelSize, angles, detectorCount } = geometry;
  const middle = (size - 1) / 2;
  const table = new Float64Array(3 * angles.length * detectorCount);
  forEachRay(geometry, (ray, nx, ny, t) => {
    const isSteep = Math.abs(nx) >= Math.abs(ny);
    const slope = isSteep ? ny / nx : nx / ny;
    const offset = middle * (1 - slope) + (isSteep ? t / nx : -t / ny);
    // A ray that starts farther out misses the image all the same.
    table[3 * ray] = Math.max(-4 * size, Math.min(offset, 4 * size));
    table[3 * ray + 1] = Math.abs(slope) < LEAST_SLOPE ? LEAST_SLOPE : slope;
    table[3 * ray + 2] = (isSteep ? pixelSize : -pixelSize) * Math.sqrt(1 + slope * slope);
  });
  return { geometry, first: 0, table };
}

/** A row's scale is merely a factor on its length. */
export function loadRays(backend: Backend, rays: Rays, rowScale?: Float64Array): DeviceMap {
  const table = backend.vector(rays.table.length, (entries) => {
    entries.set(rays.table);
    if (rowScale) for (let i = 0; i < rowScale.length; i++) entries[3 * i + 2] *= rowScale[i];
  });
  if (!backend.capabilities.runsOnHost) return onGpu(backend, rays, table);
  const { size } = rays.geometry;
  const { project, backProject } = onCpu(backend, size, table);
  return {
    times: (input) => cpuProduct(backend, input, table.length / 3, project),
    transposeTimes: (input) => cpuProduct(backend, input, size * size, backProject),
  };
}

/** out = the 2-norm of each row. CPU only. */
export function measureRays(backend: Backend, { geometry: { size }, table }: Rays, out: Vector): Step {
  const ones = backend.vector(size * size, (entries) => entries.fill(1));
  return onCpu(backend, size, upload(backend, table), true).project(ones, out);
}

const wasm = embeddedModule(assembly);
const SHEETS = { size: 'count', pitch: 'count' } as const;
const RAYS = { ...SHEETS, count: 'count', rays: 'in' } as const;
const TO_SHEETS: Kernel = { name: 'toSheets', wasm, parameters: { ...SHEETS, x: 'in', sheets: 'out' } };
const FROM_SHEETS: Kernel = { name: 'fromSheets', wasm, parameters: { ...SHEETS, sheets: 'in', out: 'out' } };
const SUM: Kernel = {
  name: 'project',
  wasm,
  parameters: { ...RAYS, norms: 'count', sheets: 'in', out: 'out' },
};
const SPREAD: Kernel = { name: 'backProject', wasm, parameters: { ...RAYS, y: 'in', sheets: 'out' } };

/** Zeros on each side of a sheet's line. A ray is followed for up to two lines after it has left the image. */
const MARGIN = 4;

function onCpu(
  backend: Backend,
  size: number,
  rays: Vector,
  norms = false,
): Record<'project' | 'backProject', (input: Vector, out: Vector) => Step> {
  const count = rays.length / 3;
  const linePairs = Math.ceil(size / 2);
  // An odd pitch keeps the lines from sharing a few sets of the cache.
  const pitch = (size + 2 * MARGIN) | 1;
  const sheets = scratch(backend, 'sheets', 4 * linePairs * pitch);
  const args = { size, pitch, count, rays, sheets, norms: Number(norms) };
  const copiers = backend.groups(linePairs, 2 * size * size);
  return {
    project: (x, out) => [
      { kernel: TO_SHEETS, args: { ...args, x }, groups: copiers },
      { kernel: SUM, args: { ...args, out }, groups: backend.groups(count, count * size) },
    ],
    backProject: (y, out) => [
      { kernel: SPREAD, args: { ...args, y }, groups: backend.groups(linePairs >> 4, count * size) },
      { kernel: FROM_SHEETS, args: { ...args, out }, groups: copiers },
    ],
  };
}

/** Fewer rays leave a GPU idle, unless a team of threads shares each. */
const LEAST_RAYS_BY_THREAD = 2 ** 15;

const PROJECT: Kernel = {
  name: 'project',
  wgsl: projectWgsl,
  parameters: { ...counts('size', 'hasSheets'), rays: 'in' },
};
const BOTH_SHEETS: Kernel = { name: 'sheets', wgsl: sheetsWgsl, parameters: counts('size') };
const BACK_PROJECT: Kernel = {
  name: 'backProject',
  wgsl: backProjectWgsl,
  parameters: {
    ...counts('size', 'count', 'skipped', 'viewCount', 'detectorCount'),
    ...{ center: 'real', density: 'real', divergence: 'real', views: 'in', rays: 'in' },
  },
};

function onGpu(backend: Backend, { geometry, first }: Rays, rays: Vector): DeviceMap {
  const { size, detectorCount, center, density, divergence } = geometry;
  const count = rays.length / 3;
  const firstView = Math.floor(first / detectorCount);
  const angles = geometry.angles.subarray(firstView, Math.ceil((first + count) / detectorCount));
  // A ray meets the pixels with |nx x + ny y - t| < max(|nx|, |ny|). WGSL's own sines are too rough.
  const widest = (divergence * Math.max(center, detectorCount - 1 - center)) / density;
  const views = Array.from(angles, (angle) => {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const c = Math.abs(cos);
    const s = Math.abs(sin);
    return [cos, sin, Math.max(c + widest * s, s + widest * c)];
  });
  const backward = {
    ...{ size, count, detectorCount, center, density, divergence, rays },
    skipped: first % detectorCount,
    viewCount: angles.length,
    views: upload(backend, views.flat()),
  };
  const perPixel = angles.length * Math.ceil(2 * density);
  return {
    times(x) {
      const rows = { count, terms: 2 * size, shared: count < LEAST_RAYS_BY_THREAD };
      const { cheapBarriers, longestArray } = backend.capabilities;
      if (rows.shared || !cheapBarriers || 2 * x.length > longestArray)
        return kernelProduct(backend, PROJECT, { size, rays, hasSheets: 0 }, x, rows);
      // Neighbouring flat rays read the transposed image, where their pixels are neighbours too.
      const sheets = scratch(backend, 'sheets', 2 * x.length);
      const prelude = store(
        kernelProduct(backend, BOTH_SHEETS, { size }, x, { count: sheets.length, terms: 1 }),
        sheets,
      );
      return { ...kernelProduct(backend, PROJECT, { size, rays, hasSheets: 1 }, sheets, rows), prelude };
    },
    transposeTimes: (y) =>
      kernelProduct(backend, BACK_PROJECT, backward, y, { count: size * size, terms: perPixel }),
  };
}
