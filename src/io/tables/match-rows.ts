/** Puts a vector from one file in the order of a matrix from another. */
import { InputError } from '../../common/errors.js';
import { checkObject, checkOptions } from '../../common/validate.js';
import { quote } from '../text/fields.js';
import { firstOfMany } from '../text/warnings.js';
import { areCounting } from './csv/labels.js';
import { findRepeat, type Key } from './csv/names.js';
import type { NamedMatrix } from './read-matrix.js';

/** The options of `matchRows`. */
export interface MatchOptions {
  /** Pair the rows in the order of the files, whatever their names. */
  byPosition?: boolean;
}

/** A right side in the order of its matrix. */
export interface MatchedRows {
  /** One for each row of the matrix. */
  values: Float64Array;
  /** Those of the matrix, or else of the vector. */
  rowNames?: string[];
  /** What was assumed in matching, a sentence each. */
  warnings: string[];
}

const SHOWN_NAMES = 5;
const BY_POSITION = 'to pair the rows in their order, use byPosition (--by-position on the command line)';

/**
 * The entries of `b`, one row or one column, for the rows of `A`. Both come from `readMatrix`. If both have names, rows
 * are matched by name, and names that are missing or ambiguous are refused.
 */
export function matchRows(A: NamedMatrix, b: NamedMatrix, options: MatchOptions = {}): MatchedRows {
  checkObject('A', A);
  checkObject('b', b);
  checkOptions(options, ['byPosition']);
  if (Math.min(b.rows, b.cols) > 1) refuseShape(A, b);
  const entries = new Float64Array(b.rows * b.cols);
  b[b.cols === 1 ? 'apply' : 'adjoint'](Float64Array.of(1), entries);

  const ours = rowKeys(A);
  const theirs = b.cols === 1 ? rowKeys(b) : columnKeys(b);
  const rowNames = ([ours[0], theirs[0]].find((key) => key && !key.isCounter) ?? ours[0] ?? theirs[0])?.names;
  const warnings: string[] = [];
  const order = options.byPosition ? undefined : findOrder(ours, theirs, A, warnings);
  if (!order && entries.length !== A.rows) refuseShape(A, b);
  return { values: order ? Float64Array.from(order, (k) => entries[k]) : entries, rowNames, warnings };
}

function refuseShape(A: NamedMatrix, { rows, cols }: NamedMatrix): never {
  const hint = rows === A.rows && cols === 2 ? '; if its commas mark decimals, write points' : '';
  throw new InputError(
    'b',
    `does not fit: expected a vector of ${A.rows} entries, but this is ${rows} x ${cols}${hint}`,
  );
}

/** The caller may have replaced the names that were read. */
function rowKeys({ rowNames, rowKeys: keys }: NamedMatrix): Key[] {
  if (!rowNames) return [];
  return keys?.[0]?.names === rowNames ? keys : [{ heading: '', names: rowNames, isCounter: false }];
}

/** pandas numbers columns 0, 1, ..., and R V1, V2, ... */
function columnKeys({ columnNames: names }: NamedMatrix): Key[] {
  if (!names) return [];
  return [{ heading: '', names, isCounter: areCounting(names.map((name) => name.replace(/^[VX]/, ''))) }];
}

/** For each row of the matrix, the place of its entry. Nothing if the names do not tell. */
function findOrder(ours: Key[], theirs: Key[], A: NamedMatrix, warnings: string[]): number[] | undefined {
  const own = ours.at(0);
  const other = theirs.at(0);
  if (own && other) {
    const order = orderBy(own.names, other.names, warnings) ?? orderBySharedColumn(ours, theirs, warnings);
    if (order) return order;
    // Row numbers name nothing, unless the other file seems to have them too, with gaps or out of order.
    const [counter, rest] = own.isCounter ? [own, other] : [other, own];
    const numbers = new Set(rest.isCounter ? [] : counter.names);
    if (!counter.isCounter || (rest.names.some((name) => numbers.has(name)) && !areCounting(rest.names)))
      refuseNames(own.names, other.names, A);
  }
  const named = own && !own.isCounter ? 'matrix' : other && !other.isCounter ? 'right side' : undefined;
  if (named && A.rows > 1) warnings.push(`Rows were paired in their order, as only the ${named} names them.`);
  const shuffled = other && !other.isCounter && A.columnNames && orderBy(A.columnNames, other.names, []);
  if (shuffled)
    warnings.push('The right side bears the names of the columns, so the matrix may be transposed.');
  return undefined;
}

/** One file may have ids and names, and the other only the ids. */
function orderBySharedColumn(ours: Key[], theirs: Key[], warnings: string[]): number[] | undefined {
  for (const { heading, names, isCounter } of ours) {
    const shared = theirs.find((key) => fold(key.heading) === fold(heading));
    if (!shared || heading === '' || isCounter) continue;
    const order = orderBy(names, shared.names, warnings);
    if (order) warnings.push(`Rows were matched by the column ${quote(heading)}, which both files have.`);
    return order;
  }
  return undefined;
}

function orderBy(
  wanted: readonly string[],
  given: readonly string[],
  warnings: string[],
): number[] | undefined {
  if (wanted.length !== given.length) return undefined;
  if (wanted.every((name, i) => name === given[i])) {
    if (findRepeat(wanted) !== undefined)
      warnings.push('Rows of the same name were paired in their order, which is the same in both files.');
    return [...wanted.keys()];
  }
  const exact = permutation(wanted, given);
  if (exact) return exact;
  const order = permutation(wanted.map(fold), given.map(fold));
  if (!order) return undefined;
  const i = wanted.findIndex((name, k) => name !== given[order[k]]);
  warnings.push(
    `Names that are written differently were matched, such as ${quote(wanted[i])} and ${quote(given[order[i]])}.`,
  );
  return order;
}

function permutation(wanted: readonly string[], given: readonly string[]): number[] | undefined {
  const places = new Map(given.map((name, k) => [name, k]));
  const order = wanted.map((name) => places.get(name) ?? -1);
  return order.includes(-1) || new Set(order).size < given.length ? undefined : order;
}

/** Without what programs change in a name: case, the coding of accents, blanks, and zeros around a whole number. */
function fold(name: string): string {
  const whole = /^(\d+)(?:\.0)?$/.exec(name)?.[1];
  if (whole) return whole.replace(/^0+(?=\d)/, '');
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s._]+/g, ' ');
}

function refuseNames(wanted: readonly string[], given: readonly string[], A: NamedMatrix): never {
  const absent = (names: readonly string[], others: readonly string[]): string => {
    const known = new Set(others.map(fold));
    const missing = names.filter((name) => !known.has(fold(name)));
    return firstOfMany(missing.slice(0, SHOWN_NAMES).map(quote), missing.length);
  };
  const lacking = absent(wanted, given);
  const extra = absent(given, wanted);
  const repeat = (names: readonly string[], owner: string): string => {
    const name = findRepeat(names) ?? (lacking || extra ? undefined : findRepeat(names.map(fold)));
    return name === undefined ? '' : `${owner} has several rows named ${quote(name)}`;
  };
  const faults = [
    lacking && `it has no entry for ${lacking}`,
    extra && `the matrix has no row ${extra}`,
    repeat(wanted, 'the matrix'),
    repeat(given, 'it'),
  ];
  const isTransposed = A.columnNames && orderBy(A.columnNames, given, []);
  const hint = isTransposed
    ? 'its names are those of the columns, so the matrix may be transposed'
    : BY_POSITION;
  throw new InputError(
    'b',
    `does not match the rows of the matrix by name: ${[...faults.filter(Boolean), hint].join('; ')}`,
  );
}
