import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { checkCount, checkObject } from '../common/validate.js';
import {
  type CheckedCode,
  checkUserCode,
  type Filler,
  guarded,
  type UserCode,
} from '../operators/user-code.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid } from './grid.js';
import { keyOf, onDevice, onHost } from './user-batch.js';

export interface ConvexSetInput extends UserCode {
  /** Writes the nearest point of the set into `out`, or returns it. */
  project(x: Float64Array, out: Float64Array): unknown;
  dimension?: number;
}

/** A set of your own, given by its projection. Newton methods take its Jacobian from differences. */
export function convexSet(input: ConvexSetInput): ConvexSet {
  checkObject('convexSet', input);
  const dimension = input.dimension === undefined ? undefined : checkCount('dimension', input.dimension);
  return new OwnSet(dimension, guarded(input, 'project'), checkUserCode(input, 'set', ['project']));
}

/** The usual step of a forward difference: √ε times the size of the point. */
const STEP = 'h = dd > 0 ? root * (1 + sqrt(zz)) / sqrt(dd) : 1';

class OwnSet extends ConvexSet {
  constructor(
    dimension: number | undefined,
    private readonly projectInto: Filler,
    private readonly code: CheckedCode,
  ) {
    super(dimension);
  }

  override get cpuOnly(): string | undefined {
    return this.code.cpuOnly;
  }

  override get batchKey(): string {
    return keyOf('own', this.code);
  }

  nearest(v: Float64Array): Float64Array {
    const p = new Float64Array(v.length);
    this.projectInto(v, p);
    return p;
  }

  load(grid: Grid, sets: readonly OwnSet[]): Batch {
    const { backend } = grid;
    const fill =
      backend.name === 'webgpu' &&
      onDevice(
        grid,
        sets.map(({ code }) => code),
      );
    const project = (x: Vector, out: Vector): Step =>
      fill
        ? fill('project(j)', x, out)
        : onHost(grid, { x, out }, (k, ...parts) => sets[k].projectInto(...parts));
    const [p, nudged] = [backend.vector(grid.size), backend.vector(grid.size)];
    const state = { ...grid.perSet('h'), p, nudged, root: Math.sqrt(backend.capabilities.epsilon) };
    return {
      residual: (z, r) => [project(z, p), grid.each({ z, p, r }, 'r = z - p')],
      curvature: (z, d, out) => [
        grid.sum({ ...state, z, d }, { zz: 'z * z', dd: 'd * d' }, STEP),
        grid.each({ ...state, z, d }, 'nudged = z + h * d'),
        project(nudged, out),
        grid.each({ ...state, d, out }, 'out = d - (out - p) / h'),
      ],
    };
  }
}
