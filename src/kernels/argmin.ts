/** The reduction that gives a place. */

import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import { type Scalar, slice, type Vector } from '../backend/memory.js';
import { sequenceOf } from '../common/vectors.js';
import { upload } from './allocate.js';
import { compute, type Operands } from './compute.js';
import { scratch } from './scratch.js';

/** A place is held as a real number, and f32 counts no further. */
export const MOST_GPU_PLACES = 2 ** 24;

const counts = new WeakMap<Backend, Vector>();

/** 0, 1, 2, ..., for formulas that treat one entry apart. */
export function placesOf(backend: Backend, length: number): Vector {
  let places = counts.get(backend);
  if (!places || places.length < length) {
    places = upload(backend, sequenceOf(length));
    counts.set(backend, places);
  }
  return slice(places, 0, length);
}

/**
 * Finds the least of `length` terms, and the first place that has it. That is a place of the vector even if a term is
 * NaN. The terms are stored, as two shaders need not round one formula alike.
 */
export function argmin(
  backend: Backend,
  length: number,
  operands: Operands,
  term: string,
  { least, place }: Record<'least' | 'place', Scalar>,
): Step {
  const own = { least, place, terms: scratch(backend, 'argmin', length) };
  return [
    compute(backend, { ...operands, ...own }, `terms = ${term}\nleast = smallest(terms)`),
    compute(
      backend,
      { ...own, places: placesOf(backend, length), last: length - 1 },
      'place = smallest(terms == least ? places : last)',
    ),
  ];
}
