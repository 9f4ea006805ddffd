/** Finds where the numbers of a CSV file start, what parts them, and what stands above and beside them. */
import { ParseError } from '../../../common/errors.js';
import { quote } from '../../text/fields.js';
import { MOST_NAMES } from '../../text/limits.js';
import type { Warnings } from '../../text/warnings.js';
import { cellsOf, hasContent, isNumeric, type Row, splitRow } from './cells.js';
import { findHeading, type Heading, hasLevels, hasNumbers, lacksNumbers } from './heading.js';
import { findLabels, type Labels } from './labels.js';
import { isNumberedHeading, mayBeNumberedHeading, YEAR } from './numbered-heading.js';
import type { CsvRows, Line } from './rows.js';

/** In order of precedence, as a comma may also be a decimal mark. */
const SEPARATORS = [';', '\t', '|', ','];
/** So many lines above the first numbers are kept, as they may prove to be rows. */
const MOST_LINES_ABOVE = 2 ** 14;
/** Not a number, but no heading either: "about 1.5", "1.5 kg". */
const SPOILT_NUMBER = /(?:^|\s)[+\-−]?\d{1,20}[.,]\d{1,20}(?:\s|$)/;
const WITH_DECIMAL_COMMA = /^[+\-−(]?(?:\d{1,20}|\d{1,3}(?:[.\u00a0\u202f]\d{3}){1,6})(?:,\d+)?\)?$/;
const TITLES = 'Lines above the first numbers were passed over';

export interface Layout {
  /** Nothing stands for blanks. */
  separator?: string;
  /** Cells in a row, labels included. */
  width: number;
  labels: Labels;
  /** A cell for each column. */
  heading?: string[];
  /** That of the heading, or else of the first row. */
  firstLine: number;
}

/** Leaves `rows` before the first row of the table. */
export function findLayout(rows: CsvRows, warnings: Warnings): Layout {
  const above: Line[] = [];
  for (let text = rows.next(); text !== undefined; text = rows.next()) {
    const here = { text, line: rows.lines.number };
    for (const separator of separatorsOf(text)) {
      const row = splitRow(text, separator);
      if (!isData(row.cells, separator) && (separator || !startsNamedRows(row, above, rows))) continue;
      const isUnheaded = separator && !isBelowHeading(row, above, separator);
      if (isUnheaded && isNumberedHeading(row.cells, rows, separator)) break;
      const isOneColumn = separator === ',' && isColumnOfDecimals(here, above, rows);
      if (isOneColumn) warnings.add('The commas were read as marks within one column of numbers');
      return layoutFrom(here, above, isOneColumn ? '\t' : separator, rows, warnings);
    }
    if (above.push(here) === 2 * MOST_LINES_ABOVE)
      for (const title of above.splice(0, MOST_LINES_ABOVE)) warnings.addLine(TITLES, title.line, title.text);
  }
  throw new ParseError('the file is not Matrix Market or .npy, and has no row of numbers to be read as CSV');
}

function layoutFrom(
  start: Line,
  above: readonly Line[],
  separator: string | undefined,
  rows: CsvRows,
  warnings: Warnings,
): Layout {
  const first = splitRow(start.text, separator);
  // Blanks do not part the heading of a single column.
  const parting = first.count === 1 ? '\t' : separator;
  const lines = above.filter(({ text }) => first.count === 1 || hasContent(text));
  const earlier = lines.map(({ text }) => splitRow(text, parting));
  const spoilt =
    earlier.length > 0 && spoiltCell(earlier[earlier.length - 1], earlier.at(-2), first.filled, separator);
  if (spoilt)
    throw new ParseError(
      `${quote(spoilt)} is not a number; if this is a heading, put # before it`,
      lines.at(-1)?.line,
    );

  const found = findHeading(earlier, first);
  const width = Math.max(first.filled, found?.filled ?? 0);
  const below = rows.peek().filter(hasContent);
  const sample = [first, ...below.map((text) => splitRow(text, separator))];
  // Among blanks, only a heading shows that words are names.
  const labels: Labels = separator || found ? findLabels(sample, found?.cells, width, warnings) : new Map();
  const firstLine = found ? lines[found.index].line : start.line;

  const isRow = (row: Row, k: number): boolean => {
    if (!found || k <= found.index) return false;
    if (k === found.index + 1 && hasLevels(earlier, found)) return false;
    // With no name, a line of dashes is one of units. Below a bare heading, a name may be a title.
    const isNamed = found.filled > 1 && [...labels.keys()].some((k) => /[\p{L}\d]/u.test(row.cells[k] ?? ''));
    const canBeRow = width === 1 || isNamed;
    return canBeRow && (lacksNumbers(row, first) || hasNumbers(row, first));
  };
  const leading = new Set(lines.filter((_, k) => isRow(earlier[k], k)));
  rows.putBack(start);
  for (const line of above.toReversed())
    if (leading.has(line) || (line.line > firstLine && !hasContent(line.text))) rows.putBack(line);
  for (const [k, line] of lines.entries())
    if (k !== found?.index && !leading.has(line) && !/^"?sep=/i.test(line.text))
      warnings.addLine(TITLES, line.line, line.text);
  warnOfHeading(found, found ? lines[found.index] : start, first, warnings);

  const heading =
    found &&
    cellsOf(lines[found.index].text, parting, found.lacksCorner ? [''] : [], Math.min(width, MOST_NAMES));
  return { separator, width, labels, heading, firstLine };
}

/** Where the top line of the table could have been read in another way. */
function warnOfHeading(
  heading: Heading | undefined,
  { line, text }: Line,
  first: Row,
  warnings: Warnings,
): void {
  if (!heading) {
    if (mayBeNumberedHeading(first.cells))
      warnings.addLine('The first row may be a heading, but was read as data', line, text);
  } else if (heading.lacksCorner && text[0] !== '"')
    warnings.addLine('A line that is one cell short was taken for the heading', line, text);
  else if (
    heading.cells.some((cell, k) => isNumeric(cell) && !(heading.cells[0] === '' && cell === `${k - 1}`))
  )
    warnings.addLine('A line with numbers was taken for the heading', line, text);
}

/** The likeliest first. */
function separatorsOf(text: string): (string | undefined)[] {
  const unquoted = text.slice(0, 2 ** 16).replace(/"[^"]*"/g, '');
  // Tabs may also just pad numbers that spaces separate.
  const isPadded = /[\d.] +[+\-−.]?\d/.test(unquoted) && !unquoted.trim().includes('\t');
  const found = SEPARATORS.filter((mark) => unquoted.includes(mark) && !(mark === '\t' && isPadded));
  // Commas among semicolons mark decimals, but a semicolon before them all may be part of a name.
  if (found[0] === ';' && unquoted.lastIndexOf(';') > unquoted.search(/[\t|,]/)) return [';'];
  return found.length === 0 ? [undefined] : found;
}

/** A row of numbers with a fault in it must count too, or it would be lost in silence. */
function isData(cells: readonly string[], separator?: string): boolean {
  const [head = '', ...rest] = cells;
  const numbers = cells.filter(isNumeric).length;
  // Among spaces, a word before numbers is a title, such as "Scan 12".
  if (!separator) return 2 * numbers > cells.length && (isNumeric(head) || !/^\p{L}/u.test(head));
  // A data frame leaves the corner blank, and heads its columns 0, 1, 2, ...
  if (head === '' && rest.every((cell, k) => cell === String(k))) return false;
  // A heading may hold a year, or a word such as NA.
  const hasMeasurement = cells.some((cell) => isNumeric(cell) && /\d/.test(cell) && !YEAR.test(cell));
  return hasMeasurement || (numbers > 0 && 2 * numbers >= cells.filter(Boolean).length);
}

/** Among spaces, as R's write.table has it: a heading, and then nothing but rows of a name and numbers. */
function startsNamedRows(row: Row, above: readonly Line[], rows: CsvRows): boolean {
  const isNamed = ({ cells: [name, ...rest], count }: Row): boolean =>
    count === row.count && rest.length > 0 && !/^[+\-−.\d]+$/.test(name) && rest.every(isNumeric);
  if (above.length === 0 || !isNamed(row)) return false;
  const { cells, count } = splitRow(above[above.length - 1].text);
  const isHeaded = (count === row.count || count === row.count - 1) && !cells.some(isNumeric);
  return isHeaded && rows.peek().every((text) => isNamed(splitRow(text)));
}

function isBelowHeading(row: Row, above: readonly Line[], separator: string): boolean {
  const nearest = above.findLast(
    ({ text }) => hasContent(text) && !lacksNumbers(splitRow(text, separator), row),
  );
  if (!nearest) return false;
  const { text, count, filled } = splitRow(nearest.text, separator);
  const isFromR = text[0] === '"' && row.text[0] === '"' && count === row.count - 1 && count > 1;
  return filled === row.filled || (count === row.count && filled > row.filled) || isFromR;
}

/** Where commas mark decimals, a spreadsheet saves a single column with no quotes, so that it looks like two. */
function isColumnOfDecimals(start: Line, above: readonly Line[], rows: CsvRows): boolean {
  if (!WITH_DECIMAL_COMMA.test(start.text.trim()) || above.at(-1)?.text.includes(',')) return false;
  const texts = [start.text, ...rows.peek()].map((text) => text.trim());
  if (!texts.every((text) => WITH_DECIMAL_COMMA.test(text))) return false;
  // A short last line may just be cut off.
  const hasWhole = texts.slice(0, -1).some((text) => !text.includes(','));
  return (above.length > 0 && hasWhole) || texts.some((text) => /\s/.test(text));
}

/** A cell that shows the line above the numbers to be one more row of them, and no heading. */
function spoiltCell(
  above: Row,
  title: Row | undefined,
  width: number,
  separator?: string,
): string | undefined {
  const fits = above.filled === width;
  if (fits && title?.filled === width) return above.cells.find((cell) => SPOILT_NUMBER.test(cell));
  const startsWithNumber = SPOILT_NUMBER.exec(above.cells[0] ?? '')?.index === 0;
  return startsWithNumber && (fits || !separator) ? above.cells.find((cell) => !isNumeric(cell)) : undefined;
}
