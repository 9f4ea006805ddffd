import type { Backend } from '../backend/backend.js';
import { slice, type Vector } from '../backend/memory.js';
import { cached } from '../common/cache.js';

const scratches = new WeakMap<Backend, Map<string, Vector>>();

/** Work space that is written and used up within a few calls. All who name the same purpose share it. */
export function scratch(backend: Backend, purpose: string, length: number): Vector {
  const byPurpose = cached(scratches, backend, () => new Map<string, Vector>());
  let vector = byPurpose.get(purpose);
  if (!vector || vector.length < length) {
    vector = backend.vector(length);
    byPurpose.set(purpose, vector);
  }
  return slice(vector, 0, length);
}
