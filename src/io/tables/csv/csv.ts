/** A table of numbers as spreadsheets and scripts save it: with commas, semicolons, tabs, bars or spaces between them. */
import { ParseError } from '../../../common/errors.js';
import { DenseMatrix } from '../../../operators/dense.js';
import { formatNumber, inPieces, quote } from '../../text/fields.js';
import { LONGEST_SIDE, MOST_NAMES, overLimit } from '../../text/limits.js';
import { Lines, type Text } from '../../text/text.js';
import type { Warnings } from '../../text/warnings.js';
import type { Table } from '../table.js';
import { forEachCell, hasContent, isMissing, isNumeric } from './cells.js';
import { describeColumn } from './labels.js';
import { findLayout, type Layout } from './layout.js';
import { findRepeat, type Key, RowNames } from './names.js';
import { EMPTY_HINT, type Mark, NumberReader } from './numbers.js';
import { CsvRows } from './rows.js';

const TOTAL = '(?:grand )?(?:totals?|sum|summe|gesamt)';
const TOTAL_ROW = new RegExp(String.raw`^\s*${TOTAL}\s*[,;|\t]`, 'i');
const TOTAL_NAME = new RegExp(`^${TOTAL}$`, 'i');
/** The comma of 1,05 or 2,500 may lie within a number. */
const SPLIT_NUMBER = /\d,0\d|(?:^|,)-?[1-9]\d{0,2},\d{3}$/;

interface CsvOptions {
  empty?: number | 'skip-row';
  decimal?: Mark;
}

interface Names {
  rowNames?: string[];
  columnNames?: string[];
}

export function parseCsv(
  text: Text,
  { empty, decimal }: CsvOptions,
  warnings: Warnings,
): DenseMatrix & Names {
  const lines = new Lines(text);
  const rows = new CsvRows(lines, warnings);
  const layout = findLayout(rows, warnings);
  const { separator, width, labels, heading } = layout;
  const cols = width - labels.size;
  if (cols === 0) throw new ParseError('this row holds only names or dates', layout.firstLine);
  if (cols > LONGEST_SIDE) throw new ParseError(overLimit('columns', LONGEST_SIDE), layout.firstLine);
  const numbers = new NumberReader(lines, { separator, decimal, isHeaded: heading !== undefined }, warnings);
  const { values } = numbers;
  const names = new RowNames(layout, warnings);
  const mayBeSplit = separator === ',' && !heading && cols === 2;
  let totalLine: number | undefined;

  for (let row = rows.next(); row !== undefined; row = rows.next()) {
    if (width > 1 && !hasContent(row)) {
      warnings.addLine('Rows with nothing in them were passed over', lines.number);
      continue;
    }
    const start = values.length;
    const words: string[] = [];
    let count = 0;
    let filled = 0;
    let gap = 0;
    forEachCell(row, separator, (cell) => {
      const label = labels.get(count++);
      if (cell !== '') filled = count;
      if (label === 'words' && isNumeric(cell) && !isMissing(cell))
        lines.fail(
          `column ${count} holds the number ${quote(cell)} here, but words above, such as ${quote(names.firstIn(count - 1))}; mend that cell, or head the column 'name' if it names the rows`,
        );
      if (label) words.push(cell);
      if (label || count > width) return;
      if (cell === '' || (empty !== undefined && isMissing(cell))) {
        gap ||= count;
        values.push(Number(empty));
      } else if (!gap || empty !== undefined) numbers.add(cell);
    });
    if (count < width || filled > width)
      lines.fail(`this row has ${filled} cells, but the first has ${width}`);
    if (mayBeSplit && !row.includes('"') && SPLIT_NUMBER.test(row))
      warnings.addLine(
        'A comma was read as parting two cells, but may lie within a number',
        lines.number,
        row,
      );
    if (gap) reportGap(lines, gap, heading?.[gap - 1], words.find(Boolean), empty, warnings);
    if (gap && empty === 'skip-row') numbers.truncate(start);
    else names.add(words);
    if (values.length > LONGEST_SIDE * cols) lines.fail(overLimit('rows', LONGEST_SIDE));
    totalLine = TOTAL_ROW.test(row) ? lines.number : undefined;
  }
  const matrix = new DenseMatrix(values.length / cols, cols, numbers.finish());
  if (rows.doubtfulComment && labels.has(0)) {
    throw new ParseError(
      'this may be a comment or a row; put a blank after its #, or its name in quotes',
      rows.doubtfulComment,
    );
  }
  if (totalLine && endsInSums(matrix)) {
    throw new ParseError(
      'the last row adds up the others; remove it, or put its name in quotes to keep it',
      totalLine,
    );
  }
  if (width === 1 && rows.lastBlank > layout.firstLine)
    warnings.addLine(
      'Blank lines were passed over, though in a single column they may be empty cells. The last',
      rows.lastBlank,
    );
  const keys = names.keys();
  // Not enumerable, so that a copy of the matrix's fields has no stray one.
  Object.defineProperty(matrix, 'rowKeys', { value: keys });
  return Object.assign(matrix, namesOf(layout, keys, warnings));
}

/** Refuses a row's empty cell, or says what became of it. */
function reportGap(
  lines: Lines,
  column: number,
  heading: string | undefined,
  name: string | undefined,
  empty: CsvOptions['empty'],
  warnings: Warnings,
): void {
  if (empty === undefined) {
    const place = `${heading ? ` under ${quote(heading)}` : ''}${name ? ` in row ${quote(name)}` : ''}`;
    lines.fail(`column ${column} is empty${place}; fill it in, or ${EMPTY_HINT}`);
  }
  if (Number.isNaN(empty)) return;
  const what =
    empty === 'skip-row' ? 'Rows with an empty cell were skipped' : `Empty cells were read as ${empty}`;
  warnings.addLine(what, lines.number, name);
}

function namesOf({ labels, heading, width }: Layout, rowKeys: Key[], warnings: Warnings): Names {
  const names: Names = rowKeys.length > 0 ? { rowNames: rowKeys[0].names } : {};
  const lastRow = names.rowNames?.at(-1) ?? '';
  const totals = 'What may be a total was read as data';
  if (TOTAL_NAME.test(lastRow)) warnings.add(totals, `row ${quote(lastRow)}`);
  if (!heading) return names;
  if (width > MOST_NAMES) {
    warnings.add(`The heading was passed over, as ${overLimit('names', MOST_NAMES)}`);
    return names;
  }
  const cells = Array.from({ length: width }, (_, k) => heading[k] ?? '');
  const columnNames = cells.filter((_, k) => !labels.has(k));
  if (columnNames.length > 1 && TOTAL_NAME.test(heading[width - 1] ?? '') && !labels.has(width - 1))
    warnings.add(totals, describeColumn(width - 1, heading[width - 1]));
  const repeated = findRepeat(columnNames.filter(Boolean));
  if (repeated !== undefined) warnings.add('Several columns have the same name', quote(repeated));
  return columnNames.some(Boolean) ? { ...names, columnNames } : names;
}

/** As far as a spreadsheet's rounding lets one tell. */
function endsInSums({ rows, cols, values }: DenseMatrix): boolean {
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    let size = 0;
    for (let i = 0; i < rows - 1; i++) {
      sum += values[i * cols + j];
      size += Math.abs(values[i * cols + j]);
    }
    if (!(Math.abs(sum - values[(rows - 1) * cols + j]) <= 1e-3 * size)) return false;
  }
  return rows > 2;
}

/** With a heading if there is a `title`. A byte-order mark tells Excel that names are in UTF-8. */
export function formatCsv({ rows, cols, values, title, rowNames }: Table): string[] {
  const mark = rowNames?.some((name) => /[^ -~]/.test(name)) ? '\uFEFF' : '';
  const heading = title === undefined ? '' : `${rowNames ? 'name,' : ''}${title}\n`;
  const cells = inPieces(rows * cols, (k) => {
    const label = rowNames && k % cols === 0 ? `${textCell(rowNames[k / cols])},` : '';
    return `${label}${formatNumber(values[k])}${(k + 1) % cols === 0 ? '\n' : ','}`;
  });
  return [mark, heading, ...cells];
}

/** A spreadsheet runs a cell that starts with = + - or @, even in quotes, but not after an apostrophe. */
function textCell(name: string): string {
  const text = name.replace(/\p{Cc}/gu, ' ').replaceAll('"', '""');
  return `"${/^\s*[=+\-@＝＋－＠]/.test(text) ? "'" : ''}${text}"`;
}
