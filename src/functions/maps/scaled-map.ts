import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { hadamard, scaledBy } from '../../common/vectors.js';
import { upload, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { diagonal } from '../../operators/structured.js';
import { Composition } from '../smooth/composition.js';
import type { MapOracle } from '../smooth/oracle.js';
import { sumOf } from '../smooth/sum.js';
import { GradientMap, VectorMap } from './vector-map.js';

/** z ↦ units · F(units · z) / worth, which is monotone if F is. */
export function mapInUnits(F: VectorMap, units: Float64Array, worth = 1): VectorMap {
  const { potential } = F;
  if (!potential) return new ScaledMap(F, units, scaledBy(units, 1 / worth));
  return new GradientMap(sumOf([new Composition(potential, diagonal(units))], [1 / worth]));
}

class ScaledMap extends VectorMap {
  override readonly degree = this.F.degree;
  override readonly cpuOnly = this.F.cpuOnly;

  constructor(
    private readonly F: VectorMap,
    private readonly before: Float64Array,
    private readonly after: Float64Array,
  ) {
    super(before.length);
  }

  evaluate(z: Float64Array): { value: Float64Array } {
    return { value: hadamard(this.F.evaluate(hadamard(z, this.before)).value, this.after) };
  }

  load(backend: Backend, size: number): MapOracle {
    const F = this.F.load(backend, size);
    const [before, after] = [this.before, this.after].map((scale) => upload(backend, scale));
    const { x, d } = vectors(backend, size, 'x', 'd');
    const between =
      (inner: Vector, act: (input: Vector, out: Vector) => Step) =>
      (z: Vector, out: Vector): Step => [
        compute(backend, { inner, before, z }, 'inner = before * z'),
        act(inner, out),
        compute(backend, { out, after }, 'out = after * out'),
      ];
    return {
      apply: between(x, F.apply),
      expand: () => F.expand(x),
      jacobianTimes: between(d, F.jacobianTimes),
      second: between(d, F.second),
    };
  }

  work(size: number): number {
    return this.F.work(size) + 2 * size;
  }
}
