/**
 * Inputs that may carry fields of other people's, as a model from a file does. One that would change the problem is
 * refused, and any other is named in a warning. Inputs that may not are held to `checkOptions`.
 */
import { InputError } from './errors.js';
import { checkObject, isArray } from './validate.js';

/**
 * What other solvers call a part of a problem, in lower case and without underscores, and what to write here. It may
 * come along where it only repeats each of its `twins` among our fields, as in `{ ...data, cost: data.c }`.
 */
export type Foreign = readonly [names: RegExp, advice: string, twins?: readonly string[]];

export interface Form {
  /** The constructor's name. */
  readonly owner: string;
  readonly fields: readonly string[];
  readonly foreign?: readonly Foreign[];
  /** Fields that are known to come along and to state nothing. */
  readonly passengers?: readonly string[];
}

/** A thing that was built with warnings. They reach the result of any problem that holds it. */
export interface Warned {
  readonly warnings?: readonly string[];
}

const SOLVE_OPTIONS =
  /^(tolerance|method|backend|threads|x0|warmStart|maxIterations|timeLimit|signal|onProgress)$/;

/** Throws on a foreign or misspelt field. Gives a warning for the other unknown ones. */
export function vetFields(input: object, { owner, fields, foreign = [], passengers = [] }: Form): string[] {
  checkObject(owner, input);
  const given = input as Record<string, unknown>;
  const absent = fields.filter((name) => given[name] === undefined);
  const ignored: string[] = [];
  for (const key in input) {
    const value = given[key];
    if (value === undefined || fields.includes(key) || passengers.includes(key)) continue;
    const [, advice, twins] = foreign.find(([names]) => names.test(plain(key))) ?? [];
    const meant = absent.find((name) => isSlipFor(plain(key), plain(name)));
    if (twins?.every((twin) => isCopy(value, given[twin])) || (!meant && (!advice || isEmpty(value)))) {
      ignored.push(key);
    } else if (meant) {
      throw new InputError(
        key,
        `is not a field here; did you mean ${meant}?${advice ? ` If not, ${advice}` : ''}`,
      );
    } else throw new InputError(key, `is not a field of ${owner}; ${advice}`);
  }
  if (ignored.length === 0) return [];
  const options = ignored.filter((key) => SOLVE_OPTIONS.test(key));
  const hint = options.length > 0 ? `; pass ${options.join(', ')} to solve instead` : '';
  return [`${owner} ignored the unknown field${ignored.length > 1 ? 's' : ''} ${ignored.join(', ')}${hint}.`];
}

/** The same for an object with callbacks. What they can read is its own state, and no field of ours. */
export function vetCallbackFields(input: object, form: Form): string[] {
  checkObject(form.owner, input);
  const isInstance = ![Object.prototype, null].includes(Object.getPrototypeOf(input));
  const callbacks = Object.values(input).filter((value) => typeof value === 'function');
  const words = new Set(callbacks.flatMap((callback) => String(callback).match(/(?<=\.)[\w$]+/g) ?? []));
  const readsItself = isInstance || callbacks.some((callback) => /\bthis\b/.test(String(callback)));
  const passengers = Object.keys(input).filter((key) => words.has(key));
  return vetFields(input, { ...form, passengers, foreign: readsItself ? [] : form.foreign });
}

/** `thing`, marked with the warnings if there are any. */
export function warned<Thing extends object>(thing: Thing, warnings: readonly string[]): Thing {
  return warnings.length > 0 ? Object.assign(thing, { warnings }) : thing;
}

/** The warnings of all the matrices, sets and functions within `parts`, however they are nested. */
export function warningsIn(parts: unknown): string[] {
  const warnings = new Set<string>();
  const seen = new Set<unknown>([parts]);
  for (const part of seen) {
    if (typeof part !== 'object' || part === null || holdsNumbers(part)) continue;
    for (const warning of (part as Warned).warnings ?? []) warnings.add(warning);
    for (const inner of Object.values(part)) if (typeof inner === 'object') seen.add(inner);
  }
  return [...warnings];
}

function holdsNumbers(part: unknown): boolean {
  return (
    ArrayBuffer.isView(part) ||
    (Array.isArray(part) && (typeof part[0] === 'number' || holdsNumbers(part[0])))
  );
}

function plain(name: string): string {
  return name.toLowerCase().replace(/[_.\s-]/g, '');
}

/** The same object, or an array of the same entries or of their negatives. */
function isCopy(value: unknown, mine: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (value === mine) return true;
  if (!isArray(value) || !isArray(mine) || value.length !== mine.length) return false;
  const entries = Array.from(value);
  return [1, -1].some((sign) => entries.every((entry, i) => entry === sign * (mine[i] as number)));
}

/** As `integer: []` or `constraints: null`, which state nothing. */
function isEmpty(value: unknown): boolean {
  if (isArray(value)) return Array.from(value).every((entry) => entry === false);
  const isPlain = typeof value === 'object' && value && Object.getPrototypeOf(value) === Object.prototype;
  return isPlain ? Object.keys(value).length === 0 : value === null;
}

/** The same, or with one letter after the first added, dropped, changed or swapped. */
function isSlipFor(a: string, b: string): boolean {
  if (a === b) return true;
  if (b.length < 4 || a[0] !== b[0]) return false;
  let first = 1;
  while (a[first] === b[first]) first++;
  const agreeAfter = (i: number, j: number): boolean => a.slice(first + i) === b.slice(first + j);
  const isSwap = a[first] === b[first + 1] && a[first + 1] === b[first] && agreeAfter(2, 2);
  return agreeAfter(1, 0) || agreeAfter(0, 1) || agreeAfter(1, 1) || isSwap;
}
