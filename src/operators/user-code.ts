/** What users' own operators and sets share: JavaScript callbacks, with WGSL beside them if they like. */
import { InputError } from '../common/errors.js';
import { checkFunction, isArray, type Numbers, show, toFinite } from '../common/validate.js';
import { joined } from '../common/vectors.js';

export interface UserCode {
  /** For messages. */
  name?: string;
  /** The same functions for the GPU; see docs/own-sets-and-operators.md. */
  wgsl?: string;
  /** Numbers that the WGSL reads as `data(i)`. */
  data?: Numbers;
}

export const CODE_FIELDS: readonly (keyof UserCode)[] = ['name', 'wgsl', 'data'];

export interface CheckedCode {
  readonly wgsl: string | undefined;
  readonly data: Float64Array;
  /** Its name, if it has no WGSL. */
  readonly cpuOnly: string | undefined;
}

export function checkUserCode(
  { name, wgsl, data = [] }: UserCode,
  what: string,
  functions: readonly string[],
): CheckedCode {
  for (const [field, text] of Object.entries({ name, wgsl })) {
    if (text !== undefined && typeof text !== 'string')
      throw new InputError(field, `must be a string, but is ${show(text)}`);
  }
  const missing = functions.find(
    (wanted) => wgsl !== undefined && !new RegExp(`\\bfn\\s+${wanted}\\s*\\(`).test(wgsl),
  );
  if (missing) throw new InputError('wgsl', `must define fn ${missing}`);
  const cpuOnly =
    wgsl === undefined
      ? `${name ? `The ${what} '${name}'` : `A ${what}`} with JavaScript callbacks and no wgsl`
      : undefined;
  return { wgsl, data: toFinite('data', data).slice(), cpuOnly };
}

/** Takes its inputs, and then the vector to fill. */
export type Filler = (...vectors: Float64Array[]) => void;

/**
 * A callback sees only copies, never WebAssembly memory. It may fill `out`, which arrives as zeros, or return its
 * result: were that ignored, zeros could make any problem look solved. A wrapper passes on how many parameters the
 * user's own callback `declared`.
 */
export function guarded<Owner extends object>(
  owner: Owner,
  name: keyof Owner & string,
  declared?: number,
): Filler {
  const callback = owner[name] as (...vectors: Float64Array[]) => unknown;
  checkFunction(name, callback);
  const arity = declared ?? callback.length;
  return (...vectors) => {
    const target = vectors[vectors.length - 1];
    const out = new Float64Array(target.length);
    const returned = callback.call(owner, ...vectors.slice(0, -1).map((vector) => vector.slice()), out);
    if (returned instanceof Promise)
      throw new InputError(name, 'must be synchronous, but returned a promise');
    const isUnwritten = returned !== out && out.every((entry) => entry === 0);
    if (isUnwritten && !isArray(returned)) checkMeansZero(name, returned, arity, vectors.length);
    const given = typeof returned === 'number' && returned !== 0 ? [returned] : returned;
    const result = isUnwritten && isArray(given) ? (given as Numbers) : out;
    if (result.length !== out.length)
      throw new InputError(name, `must give ${out.length} numbers, but returned ${result.length}`);
    target.set(result);
  };
}

/** A callback left `out` as zeros, and returned no array. Throws where it cannot have meant zeros. */
function checkMeansZero(name: string, returned: unknown, declared: number, passed: number): void {
  if (typeof returned === 'object' && returned !== null)
    throw new InputError(name, 'must fill out or return an array of numbers, but returned another object');
  if (returned === undefined && declared > 0 && declared < passed)
    throw new InputError(name, 'takes no out, so it must return its result, but returned nothing');
}

/** The same for a callback that gives a matrix, and may return it as an array of rows. */
export function guardedMatrix<Owner extends object>(owner: Owner, name: keyof Owner & string): Filler {
  const callback = owner[name] as (...vectors: Float64Array[]) => unknown;
  checkFunction(name, callback);
  const flat = (...vectors: Float64Array[]): unknown => {
    const returned = callback.call(owner, ...vectors);
    return Array.isArray(returned) && isArray(returned[0]) ? joined(returned as Numbers[]) : returned;
  };
  return guarded({ [name as string]: flat }, name as string, callback.length);
}

/** The same for a callback named `value`, which gives one number. */
export function guardedValue(owner: { value(x: Float64Array): number }): (x: Float64Array) => number {
  checkFunction('value', owner.value);
  return (x) => {
    const result: unknown = owner.value(x.slice());
    if (typeof result !== 'number')
      throw new InputError('value', `must return a number, but returned ${show(result)}`);
    return result;
  };
}
