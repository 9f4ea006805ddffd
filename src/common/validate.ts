/** Checks on what callers pass. Every test is written so that NaN fails it. */
import { InputError } from './errors.js';

/** A plain or typed array of numbers. */
export type Numbers = ArrayLike<number>;

/** Sizes and indices are 32-bit signed integers. */
export const LARGEST_SIZE = 2 ** 31 - 1;

/** The most rows, columns or variables. Four vectors of this length fill the memory of WebAssembly. */
export const LONGEST_VECTOR = 2 ** 27;

/** A value as an error message quotes it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'bigint') return `the BigInt ${value}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return isArray(value) ? 'an array' : 'an object';
  return String(value);
}

export function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function checkObject(field: string, value: unknown): void {
  if (typeof value !== 'object' || value === null || isArray(value)) {
    throw new InputError(field, `must be an object, but is ${show(value)}`);
  }
}

/** A misspelt option would otherwise be ignored in silence. */
export function checkOptions(options: object, known: readonly string[], field = 'options'): void {
  checkObject(field, options);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(name)) {
      throw new InputError(name, `is not among the ${field} here, which are ${known.join(', ') || 'none'}`);
    }
  }
}

export function checkNumber(
  field: string,
  value: unknown,
  wanted: string,
  accepts: (value: number) => boolean,
): number {
  if (typeof value === 'number' && accepts(value)) return value;
  throw new InputError(field, `must be ${wanted}, but is ${show(value)}`);
}

export function checkCount(field: string, value: unknown, least = 0, most = LARGEST_SIZE): number {
  const accepts = (count: number): boolean => Number.isInteger(count) && count >= least && count <= most;
  return checkNumber(field, value, `a whole number from ${least} to ${most}`, accepts);
}

/** Refuses a length before anything of that length is allocated. */
export function checkLength(field: string, value: unknown): number {
  return checkCount(field, value, 0, LONGEST_VECTOR);
}

/** The field `dimension`, which may be left out. */
export function checkDimension(value: unknown): number | undefined {
  return value === undefined ? undefined : checkLength('dimension', value);
}

/** As mathematics writes it: `(0, 2]`, `[0, 1/3)`, `(1, ∞)`. */
export type Interval = `${'(' | '['}${string}, ${string}${')' | ']'}`;

/** `otherwise` names what else would have done. */
export function checkWithin(field: string, value: unknown, interval: Interval, otherwise = ''): number {
  const [low, high] = interval.slice(1, -1).split(', ');
  const hasLow = interval.startsWith('[');
  const hasHigh = interval.endsWith(']');
  const isAbove = typeof value === 'number' && (hasLow ? value >= endOf(low) : value > endOf(low));
  if (isAbove && (hasHigh ? value <= endOf(high) : value < endOf(high))) return value;
  const floor = `${hasLow ? 'at least' : 'above'} ${low}`;
  const open = hasHigh ? floor : `a finite number ${hasLow ? 'of ' : ''}${floor}`;
  const ceiling = hasHigh ? (hasLow ? 'to' : 'and at most') : 'and below';
  const wanted = high === '∞' ? open : `${hasLow ? 'from' : 'above'} ${low} ${ceiling} ${high}`;
  throw new InputError(field, `must be ${wanted}${otherwise}, but is ${show(value)}`);
}

function endOf(text: string): number {
  const [numerator, denominator = 1] = text.replace('∞', 'Infinity').split('/').map(Number);
  return numerator / denominator;
}

export const checkPositive = (field: string, value: unknown): number => checkWithin(field, value, '(0, ∞)');
export const checkNonNegative = (field: string, value: unknown): number =>
  checkWithin(field, value, '[0, ∞)');

export function checkFinite(field: string, value: unknown): number {
  return checkNumber(field, value, 'a finite number', Number.isFinite);
}

export function checkShape(matrix: { rows: number; cols: number }): { rows: number; cols: number } {
  checkObject('matrix', matrix);
  return { rows: checkLength('rows', matrix.rows), cols: checkLength('cols', matrix.cols) };
}

export function checkChoice<T extends string>(field: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new InputError(field, `must be one of ${choices.map(show).join(', ')}, but is ${show(value)}`);
}

export function checkBoolean(field: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError(field, `must be true or false, but is ${show(value)}`);
}

export function checkFunction(field: string, value: unknown): void {
  if (typeof value !== 'function') throw new InputError(field, `must be a function, but is ${show(value)}`);
}

export function checkArray(field: string, value: unknown, length?: number): ArrayLike<unknown> {
  if (!isArray(value)) throw new InputError(field, `must be an array, but is ${show(value)}`);
  if (length !== undefined && value.length !== length) {
    throw new InputError(field, `must have ${length} entries, but has ${value.length}`);
  }
  return value;
}

/** The numbers of `value` in f64. A Float64Array is borrowed, anything else is copied. */
export function toFloat64(field: string, value: unknown, length?: number): Float64Array {
  const array = checkArray(field, value, length);
  if (array instanceof Float64Array) return array;
  const copy = new Float64Array(array.length);
  for (let i = 0; i < copy.length; i++) {
    const entry = array[i];
    if (typeof entry !== 'number') throw new InputError(field, `must be a number, but is ${show(entry)}`, i);
    copy[i] = entry;
  }
  return copy;
}

/** As `toFloat64`, with NaN and infinity refused. */
export function toFinite(field: string, value: unknown, length?: number): Float64Array {
  const array = toFloat64(field, value, length);
  for (let i = 0; i < array.length; i++) {
    if (!Number.isFinite(array[i])) throw new InputError(field, `must be finite, but is ${array[i]}`, i);
  }
  return array;
}

/** The entries of `value` as 32-bit integers, with -1 for any that is not one. Such arrays are borrowed. */
export function toInt32(field: string, value: unknown, length?: number): Int32Array {
  const array = checkArray(field, value, length);
  if (array instanceof Int32Array) return array;
  if (array instanceof Uint32Array) return new Int32Array(array.buffer, array.byteOffset, array.length);
  const copy = new Int32Array(array.length);
  for (let i = 0; i < copy.length; i++) {
    const entry = array[i];
    copy[i] = typeof entry === 'number' && (entry | 0) === entry ? entry : -1;
  }
  return copy;
}

/** As `toInt32`, with all but the whole numbers in [0, end) refused. */
export function toIndices(field: string, value: Numbers, end: number, length?: number): Int32Array {
  const indices = toInt32(field, value, length);
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= 0 && indices[i] < end) continue;
    const range = end > 0 ? `a whole number from 0 to ${end - 1}` : 'absent, as the range is empty';
    throw new InputError(field, `must be ${range}, but is ${show(value[i])}`, i);
  }
  return indices;
}
