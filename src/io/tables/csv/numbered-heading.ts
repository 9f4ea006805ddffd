/** Columns may be headed by years, or by 1, 2, 3. The corner and the next row's name tell that from a row of data. */
import { ParseError } from '../../../common/errors.js';
import { quote } from '../../text/fields.js';
import { isNumeric, type Row, splitRow } from './cells.js';
import { areCounting, headsNames, mayHeadNames } from './labels.js';
import type { CsvRows } from './rows.js';

export const YEAR = /^(?:19|20)\d\d$/;

/** For the row last read, which has no heading above it. */
export function isNumberedHeading(cells: readonly string[], rows: CsvRows, separator: string): boolean {
  const [corner, ...rest] = cells;
  const line = rows.lines.number;
  const hasWords = rest.some((cell) => cell !== '' && !isNumeric(cell));
  const next: Row | undefined = rows.peek(1).map((text) => splitRow(text, separator))[0];
  const name = next?.cells[0];
  // Among named rows, id may be one more name.
  const mayBeName = /^id$/i.test(corner) && !hasWords && !isNumeric(name ?? '');
  if (headsNames(corner) && !mayBeName && rest.length > 0 && next?.filled === cells.length) return true;
  if (hasWords) return areYears(cells.filter(isNumeric));
  if (rest.length === 0 || isNumeric(corner)) return false;
  if (corner === '' && name && !isNumeric(name)) return true;
  const hasYears = areYears(rest);
  if (!hasYears && !areCounting(rest)) return false;
  if (mayHeadNames(corner) || (hasYears && (corner === '' || rest.length > 2))) return true;
  if (corner === '' || name === undefined || rest.length < (hasYears ? 2 : 3)) return false;
  if (seriesOf(corner) === seriesOf(name)) return false;
  throw new ParseError(
    `this may be a heading or a row of data; write 'name' for ${quote(corner)}, or put a heading above it`,
    line,
  );
}

/** For a first row that is read as data: pandas heads columns 0, 1, 2, ..., and years head them too. */
export function mayBeNumberedHeading(cells: readonly string[]): boolean {
  if (cells.length < 2) return false;
  return (cells[0] === '0' && areCounting(cells)) || areYears(cells) || mayHeadNames(cells[0]);
}

/** In order, up or down. */
function areYears(cells: readonly string[]): boolean {
  const runs = (sign: number): boolean =>
    cells.every((cell, k) => k === 0 || sign * (Number(cell) - Number(cells[k - 1])) > 0);
  return cells.every((cell) => YEAR.test(cell)) && (runs(1) || runs(-1));
}

/** The same for a and b, and for r1 and r2. */
function seriesOf(name: string): string {
  return name.replace(/\d+|\b\p{L}$/gu, '');
}
