import type { Backend } from '../../backend/backend.js';
import { InputError } from '../../common/errors.js';
import { checkDimension, checkOptions, show } from '../../common/validate.js';
import { GUESSED_TERMS } from '../../operators/implicit/callbacks.js';
import {
  type CheckedCode,
  checkUserCode,
  type Filler,
  guarded,
  guardedMatrix,
  type UserCode,
} from '../../operators/user-code.js';
import type { MapOracle } from '../smooth/oracle.js';
import { loadCallbacks, type MapCallbacks } from '../smooth/own-oracle.js';
import { SmoothFunction } from '../smooth/smooth.js';
import { GradientMap, VectorMap } from './vector-map.js';

/** Each is written into `out`, which arrives as zeros, or returned. A derivative that is left out comes from differences. */
export interface VectorMapInput extends UserCode {
  /** F(x). Outside the map's domain, give NaN. */
  apply(x: Float64Array, out: Float64Array): unknown;
  /** J(x) d */
  jacobianTimes?(x: Float64Array, d: Float64Array, out: Float64Array): unknown;
  /** J(x), row after row, or returned as an array of rows. */
  jacobian?(x: Float64Array, out: Float64Array): unknown;
  /** The vector D²F(x)[d,d]. */
  second?(x: Float64Array, d: Float64Array, out: Float64Array): unknown;
  /** The length of x, if only one will do. */
  dimension?: number;
}

/** Whatever may stand for F: what `affineMap` or `vectorMap` makes, a callback, or a smooth function for its gradient. */
export type MapInput = VectorMap | SmoothFunction | VectorMapInput['apply'];

/** A map of your own, with derivatives for the methods that use them, or with WGSL. */
export function vectorMap(input: VectorMapInput): VectorMap {
  const known = ['apply', 'jacobianTimes', 'jacobian', 'second', 'dimension', 'name', 'wgsl', 'data'];
  checkOptions(input, known, 'fields');
  const optional = (name: 'jacobianTimes' | 'second'): Filler | undefined =>
    input[name] === undefined ? undefined : guarded(input, name);
  return new OwnMap(
    checkDimension(input.dimension),
    {
      apply: guarded(input, 'apply'),
      jacobian: input.jacobian === undefined ? undefined : guardedMatrix(input, 'jacobian'),
      jacobianTimes: optional('jacobianTimes'),
      second: optional('second'),
    },
    checkUserCode(input, 'map', ['apply']),
  );
}

/** @internal */
export function toMap(field: string, F: MapInput): VectorMap {
  if (F instanceof VectorMap) return F;
  if (F instanceof SmoothFunction) return new GradientMap(F);
  if (typeof F === 'function')
    return new OwnMap(undefined, { apply: guarded({ [field]: F }, field) }, checkUserCode({}, 'map', []));
  const forms = 'a callback (x, out), a smooth function, or made by affineMap or vectorMap';
  throw new InputError(field, `must be ${forms}, but is ${show(F)}`);
}

class OwnMap extends VectorMap {
  override readonly cpuOnly = this.code.cpuOnly;

  constructor(
    dimension: number | undefined,
    private readonly given: MapCallbacks,
    private readonly code: CheckedCode,
  ) {
    super(dimension);
  }

  evaluate(x: Float64Array): { value: Float64Array } {
    const value = new Float64Array(x.length);
    this.given.apply(x, value);
    return { value };
  }

  load(backend: Backend, size: number): MapOracle {
    return loadCallbacks(backend, size, this.given, this.code, 'apply(j)');
  }

  work(size: number): number {
    return GUESSED_TERMS * size;
  }
}
