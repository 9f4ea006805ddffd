import type { Backend } from '../../backend/backend.js';
import { runOnCpu } from '../../backend/cpu/cpu-backend.js';
import type { Host } from '../../backend/host.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { amended } from '../../common/cache.js';
import { InputError } from '../../common/errors.js';
import { checkArray, show } from '../../common/validate.js';
import { upload } from '../../kernels/allocate.js';
import { store } from '../../kernels/compute.js';
import type { Traits } from '../../operators/implicit/implicit-map.js';
import { ImplicitMap } from '../../operators/implicit/implicit-map.js';
import type { DeviceMap, LinearMap, Scaling } from '../../operators/linear-map.js';
import {
  type FanBeamInput,
  fanGeometry,
  type Geometry,
  type ParallelBeamInput,
  parallelGeometry,
} from './geometry.js';
import { loadRays, measureRays, type Rays, traceRays } from './rays.js';

/** The operator from an image, row after row, to its line integrals along parallel rays, view after view. */
export function parallelBeam(input: ParallelBeamInput): Projector {
  return new Projector(parallelGeometry(input));
}

/** The same for rays from a point to a flat detector. */
export function fanBeam(input: FanBeamInput): Projector {
  return new Projector(fanGeometry(input));
}

/** Some rays of a scan. Its products on the host run the CPU back end's kernels, on one thread. */
class RayMap extends ImplicitMap {
  /** @internal */
  protected readonly traits: Traits = {
    work: 2 * this.rows * this.rays.geometry.size,
    rowNorms: () => this.measureRows(),
  };

  /** @internal */
  constructor(private readonly rays: Rays) {
    super(rays.table.length / 3, rays.geometry.size ** 2);
  }

  apply(x: Float64Array, out: Float64Array): void {
    checkArray('x', x, this.cols);
    checkArray('out', out, this.rows);
    runOnCpu(out, (cpu, result) => store(this.loadPlain(cpu).times(upload(cpu, x)), result));
  }

  adjoint(y: Float64Array, out: Float64Array): void {
    checkArray('y', y, this.rows);
    checkArray('out', out, this.cols);
    runOnCpu(out, (cpu, result) => store(this.loadPlain(cpu).transposeTimes(upload(cpu, y)), result));
  }

  /** @internal */
  override hostedOn(host: Host | undefined): this {
    const onHost = host?.passes((backend) => {
      const A = this.loadPlain(backend);
      const [x, y] = [this.cols, this.rows].map((length) => backend.vector(length));
      const product = (from: Vector, to: Vector, step: Step) => {
        const run = backend.bind(step);
        return (input: Float64Array): Float64Array => {
          backend.write(from, input);
          run();
          return backend.view(to).slice();
        };
      };
      return {
        times: product(x, y, store(A.times(x), y)),
        transposeTimes: product(y, x, store(A.transposeTimes(y), x)),
      };
    });
    return amended(this, {
      times: (x: Float64Array) => onHost?.((A) => A.times(x)) ?? this.times(x),
      transposeTimes: (y: Float64Array) => onHost?.((A) => A.transposeTimes(y)) ?? this.transposeTimes(y),
    });
  }

  /** @internal */
  override measureRows(): Float64Array {
    const norms = new Float64Array(this.rows);
    runOnCpu(norms, (cpu, result) => measureRays(cpu, this.rays, result));
    return norms;
  }

  /** @internal */
  override rowBlock(first: number, end: number): LinearMap {
    const { geometry, table, first: offset } = this.rays;
    return new RayMap({ geometry, first: offset + first, table: table.subarray(3 * first, 3 * end) });
  }

  /** @internal */
  loadPlain(backend: Backend): DeviceMap {
    return loadRays(backend, this.rays);
  }

  /** @internal */
  override load(backend: Backend, scaling: Scaling = {}): DeviceMap {
    return scaling.cols ? super.load(backend, scaling) : loadRays(backend, this.rays, scaling.rows);
  }
}

/** A matrix-free operator with a row for each ray and a column for each pixel. */
export class Projector extends RayMap {
  /** The image has size x size pixels. */
  readonly size: number;
  /** The sinogram has `views` rows of `detectorCount` cells. */
  readonly views: number;
  readonly detectorCount: number;
  /** @internal */
  readonly geometry: Geometry;

  /** @internal */
  constructor(geometry: Geometry) {
    super(traceRays(geometry));
    this.geometry = geometry;
    this.size = geometry.size;
    this.views = geometry.angles.length;
    this.detectorCount = geometry.detectorCount;
  }
}

/** @internal */
export function refuseBlindProjector(): never {
  throw new InputError(
    'projector',
    'has no ray that crosses the image; check rotationCenter and the lengths',
  );
}

export function checkProjector(projector: unknown): Projector {
  if (projector instanceof Projector) return projector;
  throw new InputError('projector', `must be made by parallelBeam or fanBeam, but is ${show(projector)}`);
}
