/** State by name, ready to be spread into a formula's operands. */
import type { Backend } from '../backend/backend.js';
import type { Scalar, Vector } from '../backend/memory.js';

function named<Name extends string, Value>(names: Name[], make: () => Value): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, make()])) as Record<Name, Value>;
}

export function scalars<Name extends string>(backend: Backend, ...names: Name[]): Record<Name, Scalar> {
  return named(names, () => backend.scalar());
}

export function vectors<Name extends string>(
  backend: Backend,
  length: number,
  ...names: Name[]
): Record<Name, Vector> {
  return named(names, () => backend.vector(length));
}
