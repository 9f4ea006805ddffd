import type { Backend } from '../../backend/backend.js';
import { checkDimension, checkFunction, checkOptions } from '../../common/validate.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import {
  type CheckedCode,
  checkUserCode,
  type Filler,
  guarded,
  guardedValue,
  type UserCode,
} from '../../operators/user-code.js';
import { Grid } from '../../sets/grid.js';
import { onDevice, onHost } from '../../sets/user-batch.js';
import { Proximable } from './proximable.js';

/** A term of your own, given by its prox. */
export interface ProximableInput extends UserCode {
  /** Writes (I + step · ∂g)⁻¹ z into `out`, or returns it. In an inclusion, any monotone operator may stand for ∂g. */
  prox(z: Float64Array, step: number, out: Float64Array): unknown;
  /** g(x), which is Infinity outside its domain. Without it, results have no objective. */
  value?(x: Float64Array): number;
  /** The length of x, if only one will do. */
  dimension?: number;
}

/** A convex function or monotone operator of your own, given by its prox or resolvent. */
export function proximable(input: ProximableInput): Proximable {
  checkOptions(input, ['prox', 'value', 'dimension', 'name', 'wgsl', 'data'], 'fields');
  checkFunction('prox', input.prox);
  const prox = (z: Float64Array, [step]: Float64Array, out: Float64Array): unknown =>
    input.prox(z, step, out);
  return new OwnTerm(
    checkDimension(input.dimension),
    guarded({ prox }, 'prox', input.prox.length),
    input.value === undefined ? () => Number.NaN : guardedValue(input as Required<ProximableInput>),
    checkUserCode(input, 'term', ['prox']),
  );
}

class OwnTerm extends Proximable {
  override readonly cpuOnly = this.code.cpuOnly;

  constructor(
    dimension: number | undefined,
    private readonly proxInto: Filler,
    readonly valueAt: (x: Float64Array) => number,
    private readonly code: CheckedCode,
  ) {
    super(dimension);
  }

  prox(z: Float64Array, step = 1): Float64Array {
    const out = new Float64Array(z.length);
    this.proxInto(z, Float64Array.of(step), out);
    return out;
  }

  override ownSlope(x: Float64Array, found: Float64Array): Float64Array | undefined {
    return this.valueAt(x) > 0 ? found : undefined;
  }

  /** As its step vanishes, a prox becomes the projection onto the domain. */
  override enter(x: Float64Array): Float64Array {
    return Number.isFinite(this.valueAt(x)) ? x : this.prox(x, Number.EPSILON ** 2);
  }

  load(backend: Backend, size: number): Prox {
    const grid = new Grid(backend, 1, size);
    const shader = !backend.capabilities.runsOnHost ? onDevice(grid, [{ code: this.code }]) : undefined;
    return (z, t, out) =>
      shader?.('prox(j, value)', z, out, t) ??
      onHost(grid, { z, t, out }, (_, ...parts) => this.proxInto(...parts));
  }
}
