/** State by name, ready to be spread into a formula's operands. */
import type { Backend } from '../backend/backend.js';
import { type Indices, type Scalar, slice, type Vector } from '../backend/memory.js';

export function named<Name extends string, Value>(
  names: readonly Name[],
  make: (k: number) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name, k) => [name, make(k)])) as Record<Name, Value>;
}

/** A vector with these values. On WebGPU, infinite ones become the largest number. */
export function upload(backend: Backend, values: ArrayLike<number>): Vector {
  const vector = backend.vector(values.length);
  backend.write(vector, values);
  return vector;
}

/** A vector that a kernel fills before any reads it. On the CPU, the pages that stay untouched cost nothing. */
export function workSpace(backend: Backend, length: number): Vector {
  return backend.vector(length, () => {});
}

export function uploadIndices(backend: Backend, values: Int32Array): Indices {
  return backend.indices(values.length, (out) => out.set(values));
}

export function scalars<Name extends string>(backend: Backend, ...names: Name[]): Record<Name, Scalar> {
  return named(names, () => backend.scalar());
}

/** They share as few allocations as the back end allows, so that a formula may use many at once. */
export function vectors<Name extends string>(
  backend: Backend,
  length: number,
  ...names: Name[]
): Record<Name, Vector> {
  const most = Math.max(1, Math.floor(backend.capabilities.longestArray / Math.max(length, 1)));
  let pack: Vector;
  return named(names, (k) => {
    const place = k % most;
    if (place === 0) pack = backend.vector(length * Math.min(most, names.length - k));
    return slice(pack, place * length, (place + 1) * length);
  });
}
