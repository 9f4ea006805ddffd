/** A table of numbers as spreadsheets and scripts save it: with commas, semicolons, tabs, bars or spaces between them. */
import { ParseError } from '../common/errors.js';
import { joined } from '../common/vectors.js';
import { DenseMatrix } from '../operators/dense.js';
import { quote, readFinite } from './fields.js';
import { Lines, type Text } from './text.js';

/** In order of precedence, as a comma may also be a decimal mark. */
const SEPARATORS = [';', '\t', '|', ','];
/** A spreadsheet's failed cell, such as #N/A or #DIV/0!, in any language. */
const FAILED = String.raw`#(?:N/?[ABDV]|[^\s,;|]+[!?])`;
const COMMENT = new RegExp(String.raw`^\s*(?!${FAILED}(?:[\s,;|]|$))#`);
const REMARK = /\s#\s.*/;
/** What was meant as a number, even if it is then refused. It is never taken for a heading. */
const NUMERIC = new RegExp(
  String.raw`^(?:[+\-−]?(?:[\d.,]*\d[\d.,]*(?:[ed][+-]?\d+)?|nan|inf(?:inity)?)|n/?a|null|${FAILED})$`,
  'i',
);
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

export function parseCsv(text: Text): DenseMatrix {
  const lines = new Lines(text);
  const { first, separator, hasLabels } = findTable(lines);
  const numbers = new NumberReader(lines, separator);
  const rows: Float64Array[] = [];
  for (let line: string | undefined = first; line !== undefined; line = nextLine(lines)) {
    const cells = split(line, separator);
    if (cells.length === 0) continue;
    if (hasLabels === 'words' && NUMERIC.test(cells[0]))
      lines.fail(
        `this row starts with a number, but the first starts with ${quote(split(first, separator)[0])}`,
      );
    const row = Float64Array.from(hasLabels ? cells.slice(1) : cells, (cell, k) =>
      cell === '' ? lines.fail(`column ${k + (hasLabels ? 2 : 1)} is empty`) : numbers.read(cell),
    );
    if (rows.length > 0 && row.length !== rows[0].length)
      lines.fail(`this row has ${row.length} numbers, but the first has ${rows[0].length}`);
    rows.push(row);
  }
  numbers.checkCommas();
  return new DenseMatrix(rows.length, rows[0].length, joined(rows));
}

function nextLine(lines: Lines): string | undefined {
  let line = lines.next();
  while (line !== undefined && COMMENT.test(line)) line = lines.next();
  return line?.replace(REMARK, '');
}

interface Table {
  /** The first line of numbers. */
  first: string;
  /** Nothing stands for spaces. */
  separator?: string;
  /** The first column names the rows: by words or dates, or by anything if its heading is blank. */
  hasLabels?: 'words' | 'unheaded';
}

/** Passes over titles and headings. */
function findTable(lines: Lines): Table {
  let heading: string[] = [];
  for (let line = nextLine(lines); line !== undefined; line = nextLine(lines)) {
    const unquoted = line.replace(/"[^"]*"/g, '');
    // Tabs may also just pad numbers that spaces separate.
    const isPadded = /[\d.] +[+\-−.]?\d/.test(unquoted) && !unquoted.trim().includes('\t');
    const separator = SEPARATORS.find((mark) => unquoted.includes(mark) && !(mark === '\t' && isPadded));
    const cells = split(line, separator);
    if (isData(cells, separator)) {
      const isIndexed = heading[0] === '' && heading.length === cells.length;
      const isNamed = separator !== undefined && cells[0] !== '' && !NUMERIC.test(cells[0]);
      return { first: line, separator, hasLabels: isNamed ? 'words' : isIndexed ? 'unheaded' : undefined };
    }
    if (cells.length > 0) heading = cells;
  }
  throw new ParseError('the file is not Matrix Market or .npy, and has no row of numbers to be read as CSV');
}

/** A row of numbers with a fault in it must count too, or it would be lost in silence. */
function isData(cells: readonly string[], separator?: string): boolean {
  const [head = '', ...rest] = cells;
  const numbers = cells.filter((cell) => NUMERIC.test(cell)).length;
  // Among spaces, a word before numbers is a title, such as "Scan 12".
  if (!separator) return 2 * numbers > cells.length && (NUMERIC.test(head) || !/^\p{L}/u.test(head));
  // A data frame leaves the corner blank, and heads its columns 0, 1, 2, ...
  if (head === '' && rest.every((cell, k) => cell === String(k))) return false;
  return numbers > 0 && 2 * numbers >= cells.filter(Boolean).length;
}

/** The cells of a line, without their quotes, and without empty ones at the end. */
function split(line: string, separator?: string): string[] {
  const cells = [''];
  for (const [k, part] of line.split('"').entries()) {
    const [rest, ...others] = k % 2 ? [part] : part.split(separator ?? /\s+/);
    cells[cells.length - 1] += rest;
    for (const cell of others) cells.push(cell);
  }
  const trimmed = cells.map((cell) => cell.trim());
  return separator ? trimmed.slice(0, trimmed.findLastIndex(Boolean) + 1) : trimmed.filter(Boolean);
}

/** Reads decimal points or decimal commas, but not both, and does not guess at 1,234. */
class NumberReader {
  private mark: '.' | ',' | undefined;
  private isSure: boolean;
  private doubt: ParseError | undefined;

  constructor(
    private readonly lines: Lines,
    separator?: string,
  ) {
    this.isSure = separator === ';';
  }

  read(cell: string): number {
    const marks = cell.match(/[.,]/g) ?? [];
    if (marks.length > 1 && NUMERIC.test(cell))
      this.lines.fail(`${quote(cell)} is not a number; write it with no separator of thousands`);
    const mark = marks[0] as '.' | ',' | undefined;
    if (!NUMERIC.test(cell)) return readFinite(this.lines, cell);
    this.mark ??= mark;
    if (mark && mark !== this.mark)
      this.lines.fail(`${quote(cell)} has a '${mark}', but earlier numbers have a decimal '${this.mark}'`);
    if (mark === ',' && !this.isSure) {
      this.isSure = !MAYBE_THOUSANDS.test(cell);
      this.doubt ??= new ParseError(
        `the comma of ${quote(cell)} may mark decimals or thousands; write decimals with a point`,
        this.lines.number,
      );
    }
    return readFinite(this.lines, cell.replace(',', '.').replace('−', '-'));
  }

  checkCommas(): void {
    if (this.doubt && !this.isSure) throw this.doubt;
  }
}
