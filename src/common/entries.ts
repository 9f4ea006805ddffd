import { InputError } from './errors.js';
import { checkNonNegative, checkNumber, type Numbers, toFinite } from './validate.js';
import { infinityNorm } from './vectors.js';

/** One number for all entries, or one for each. */
export type Entries = number | Float64Array;

export function toEntries(field: string, given: number | Numbers, length?: number): Entries {
  if (typeof given === 'number') return checkNumber(field, given, 'finite', Number.isFinite);
  return toFinite(field, given, length).slice();
}

export function toNonNegative(field: string, given: number | Numbers, length?: number): Entries {
  return typeof given === 'number' ? checkNonNegative(field, given) : toNonNegatives(field, given, length);
}

export function toNonNegatives(field: string, given: Numbers, length?: number): Float64Array {
  const entries = toFinite(field, given, length).slice();
  const negative = entries.findIndex((entry) => entry < 0);
  if (negative >= 0)
    throw new InputError(field, `must not be negative, but is ${entries[negative]}`, negative);
  return entries;
}

/** That of the first array, if there is one. */
export function lengthOf(...all: unknown[]): number | undefined {
  return (all.find((entries) => typeof entries === 'object' && entries !== null) as Numbers | undefined)
    ?.length;
}

export function at(entries: Entries, j: number): number {
  return typeof entries === 'number' ? entries : entries[j];
}

/** As a vector, which may be the one that was given. */
export function spread(entries: Entries, length: number): Float64Array {
  return typeof entries === 'number' ? new Float64Array(length).fill(entries) : entries;
}

export function largestOf(entries: Entries): number {
  return typeof entries === 'number' ? Math.abs(entries) : infinityNorm(entries);
}
