/** The cells of a CSV file, and which of them are meant as numbers. */
import { toAscii } from '../../text/fields.js';

/** A spreadsheet's failed cell, such as #N/A or #DIV/0!, in any language. */
export const FAILED_CELL = String.raw`#(?:N/?[ABDV]|[^\s,;|]{1,20}[!?])`;
/** With the marks of accountants too: (5), 5-, 5%, $5, 5 000 and 5'000. */
const NUMERIC = new RegExp(
  String.raw`^(?:(?:[(+\-$€£¥]{0,3}|[(+\-]?[$€£¥]\s{1,20}[(\-]?)(?:[.,]?\d(?:[\d.,'’]|\s\d{3})*(?:[ed][+-]?\d+)?|nan|inf(?:inity)?)\s?(?:[)\-%]|[$€£¥]\)?)?` +
    `|n/?a|null|#{3,}|${FAILED_CELL})$`,
  'i',
);
/** Fractions, complex numbers, and Fortran's exponents of three digits, which lose their E. */
const OTHER_NOTATION =
  /^\(?[+-]?(?:[1-9]\d{0,2}\/[1-9]\d{0,2}|[\d.]+(?:e[+-]?\d+)?[+-][\d.]+(?:e[+-]?\d+)?[ij]|\d?\.\d+[+-]\d{3})\)?$/i;
const DOTTED_DATE = /^(?:\d\d?\.\d\d?\.\d{2,4}|\d{4}\.\d\d?\.\d\d?)$/;
/** Enough of a cell to tell what it is. */
const TELLING_LENGTH = 400;
/** What R, NumPy, databases and people write where there is no value. Accountants write a dash for 0. */
const MISSING = /^(?:|n\/?a|n\.a\.|nan|null|none|<na>|missing|[?.]|(?:[$€£¥]\s*)?[-–—](?:\s*[$€£¥])?)$/i;
/** So many cells of a row show what it is. */
const SAMPLED_CELLS = 4096;

export interface Row {
  text: string;
  /** The first few. */
  cells: string[];
  count: number;
  /** The count without the empty cells at the end. */
  filled: number;
}

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** What was meant as a number, even if it is then refused. It is never taken for a heading or a name. */
export function isNumeric(cell: string): boolean {
  const plain = toAscii(cell.slice(0, TELLING_LENGTH));
  return (NUMERIC.test(plain) && !DOTTED_DATE.test(plain)) || OTHER_NOTATION.test(plain);
}

/** Whether a row holds more than separators, blanks and quotes. */
export function hasContent(row: string): boolean {
  return /[^\s,;|"]/.test(row);
}

/** Visits the cells of a row, trimmed and without their outer quotes. With no `separator`, blanks part them. */
export function forEachCell(row: string, separator: string | undefined, visit: (cell: string) => void): void {
  const text = separator ? row : row.trim();
  // A no-break space before three digits marks thousands.
  const blanks = /(?!(?<=\d)[\u00a0\u202f]\d{3}(?!\d))\s+/g;
  for (let start = 0; start <= text.length; ) {
    let from = start;
    while (text[from] === ' ') from++;
    const isQuoted = text[from] === '"';
    if (isQuoted) from = closingQuote(text, from);
    blanks.lastIndex = from;
    const found = separator ? text.indexOf(separator, from) : (blanks.exec(text)?.index ?? -1);
    const end = found < 0 ? text.length : found;
    const cell = text.slice(start, end).trim();
    visit(isQuoted && cell.endsWith('"') ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell);
    start = separator || found < 0 ? end + 1 : blanks.lastIndex;
  }
}

/** A mark within quotes is doubled. */
function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at < 0 ? text.length : at;
}

export function splitRow(text: string, separator?: string): Row {
  const row: Row = { text, cells: [], count: 0, filled: 0 };
  forEachCell(text, separator, (cell) => {
    if (++row.count <= SAMPLED_CELLS) row.cells.push(cell);
    if (cell !== '') row.filled = row.count;
  });
  row.cells.length = Math.min(row.cells.length, row.filled);
  return row;
}

/** Adds the cells of a row to `cells`, up to a length of `most`. */
export function cellsOf(
  text: string,
  separator: string | undefined,
  cells: string[],
  most: number,
): string[] {
  forEachCell(text, separator, (cell) => {
    if (cells.length < most) cells.push(cell);
  });
  return cells;
}
