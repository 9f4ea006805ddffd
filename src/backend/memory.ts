/** Handles to a back end's memory. Only the back end that made one can look inside it. */

interface Region {
  /** Names one allocation of the back end. */
  readonly buffer: number;
  /** Both in entries. */
  readonly offset: number;
  readonly length: number;
}

/** Real numbers: f64 on the CPU, f32 on WebGPU. */
export interface Vector extends Region {
  readonly kind: 'vector';
}

/** One real number: a step length, a dot product, a flag. */
export interface Scalar extends Region {
  readonly kind: 'scalar';
}

/** 32-bit indices. */
export interface Indices extends Region {
  readonly kind: 'indices';
}

export type Handle = Vector | Scalar | Indices;

/** What the host fills when it uploads real numbers. */
export type Reals = Float32Array | Float64Array;

/** One entry of a vector, sharing its memory. */
export function entryOf(vector: Vector, index: number): Scalar {
  return { ...slice(vector, index, index + 1), kind: 'scalar' };
}

/** Entries [start, end) of an array, sharing its memory. */
export function slice<T extends Vector | Indices>(array: T, start: number, end: number): T {
  return { ...array, offset: array.offset + start, length: end - start };
}

export function overlap(a: Handle, b: Handle): boolean {
  return a.buffer === b.buffer && a.offset < b.offset + b.length && b.offset < a.offset + a.length;
}
