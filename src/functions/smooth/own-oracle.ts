/** A user's map or gradient on a back end, with differences for the derivatives that were left out. */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { copy, store } from '../../kernels/compute.js';
import { ResidentMatrix } from '../../operators/resident.js';
import type { CheckedCode, Filler } from '../../operators/user-code.js';
import { Grid } from '../../sets/grid.js';
import { onDevice, onHost } from '../../sets/user-batch.js';
import { byDifferences } from './differences.js';
import type { MapOracle } from './oracle.js';

export interface MapCallbacks {
  readonly apply: Filler;
  /** Stands in for `apply` within differences, which may step just outside the domain. */
  readonly applyNearby?: Filler;
  readonly jacobian?: Filler;
  readonly jacobianTimes?: Filler;
  readonly second?: Filler;
}

/** `entry` is the WGSL call for entry j. `dense` holds the Jacobian, where products use that. */
export function loadCallbacks(
  backend: Backend,
  size: number,
  given: MapCallbacks,
  code: CheckedCode,
  entry: string,
): MapOracle & { dense?: ResidentMatrix } {
  const grid = new Grid(backend, 1, size);
  const at = backend.vector(size);
  const call = (fill: Filler, operands: Record<string, Vector>): Step =>
    onHost(grid, operands, (_, ...parts) => fill(...parts));
  const shader = !backend.capabilities.runsOnHost ? onDevice(grid, [{ code }]) : undefined;
  const applyBy = (fill: Filler) => (x: Vector, out: Vector) =>
    shader?.(entry, x, out) ?? call(fill, { x, out });
  const differences = byDifferences(backend, at, applyBy(given.applyNearby ?? given.apply));
  const { jacobian, jacobianTimes, second }: Partial<MapCallbacks> = shader ? {} : given;
  const dense = jacobian && !jacobianTimes ? new ResidentMatrix(backend, size, size) : undefined;
  return {
    dense,
    apply: applyBy(given.apply),
    expand: (x) => [copy(backend, at, x), jacobian && dense ? call(jacobian, { at, J: dense.values }) : []],
    jacobianTimes(d, out) {
      if (jacobianTimes) return call(jacobianTimes, { at, d, out });
      return dense ? store(dense.times(d), out) : differences.hessianTimes(d, out);
    },
    second: (d, out) => (second ? call(second, { at, d, out }) : differences.third(d, out)),
  };
}
