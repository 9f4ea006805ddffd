/** The format of LIBSVM and SVMlight: on each line a label, and then index:value for each feature that is not 0. */
import { ParseError } from '../../common/errors.js';
import { warned } from '../../common/fields.js';
import { checkCount, checkNumber, checkOptions } from '../../common/validate.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { csr } from '../../operators/sparse.js';
import { type Source, unpack } from '../text/bytes.js';
import { NumberList } from '../text/entries.js';
import { excerpt, quote, readFinite } from '../text/fields.js';
import { LONGEST_SIDE, overLimit } from '../text/limits.js';
import { Lines, toText } from '../text/text.js';
import { Warnings } from '../text/warnings.js';

/** The options of `readLibsvm`. */
export interface LibsvmOptions {
  /** The index of the first feature: 1, the default, or 0. It is never guessed. */
  base?: 0 | 1;
  /** The count of features, so that a test set fits its training set. Default: up to the last that occurs. */
  cols?: number;
}

/** Labelled samples, as `logistic` takes them. */
export interface Samples {
  /** A row for each sample. */
  A: CsrMatrix;
  /** As the file gives them. */
  labels: Float64Array;
}

/** Reads labelled samples. `#` comments are passed over, and so are `qid` fields, of which `warnings` tells. */
export async function readLibsvm(
  source: Source,
  options: LibsvmOptions = {},
): Promise<Samples & { warnings: string[] }> {
  checkOptions(options, ['base', 'cols']);
  const base = checkNumber('base', options.base ?? 1, '0 or 1', (index) => index === 0 || index === 1);
  const most = checkCount('cols', options.cols ?? LONGEST_SIDE, 0, LONGEST_SIDE);
  const lines = new Lines(toText(await unpack(source)));
  const labels = new NumberList(Float64Array);
  const values = new NumberList(Float64Array);
  const rowPtr = new NumberList(Int32Array);
  const colIndex = new NumberList(Int32Array);
  const fields = /\S+/g;
  const warnings = new Warnings(1);
  let cols = options.cols ?? 0;

  function takeFeature(feature: string): void {
    const [, index, value] =
      /^(\d+):(.+)$/.exec(feature) ?? lines.fail(`${quote(feature)} is not of the form index:value`);
    const column = Number(index) - base;
    if (column < 0) lines.fail('feature 0 occurs, but features count from 1; read the file with base: 0');
    if (column >= most) {
      const limit = options.cols === undefined ? 'limit of ' : '';
      lines.fail(`feature ${excerpt(index)} lies beyond the ${limit}${most} columns`);
    }
    colIndex.push(column);
    values.push(readFinite(lines, value));
    cols = Math.max(cols, column + 1);
  }

  rowPtr.push(0);
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    const start = values.length;
    fields.lastIndex = 0;
    const label = fields.exec(line)?.[0] ?? '#';
    if (label[0] === '#') continue;
    if (label.includes(':')) lines.fail(`the line starts with the feature ${quote(label)}, and has no label`);
    if (label.includes(','))
      lines.fail(`${quote(label)} is not one label; write decimals with a point, and one label a line`);
    if (labels.length === LONGEST_SIDE) lines.fail(overLimit('samples', LONGEST_SIDE));
    labels.push(readFinite(lines, label));
    for (let field = fields.exec(line); field && field[0][0] !== '#'; field = fields.exec(line))
      if (/^qid:/i.test(field[0])) warnings.addLine('Query ids (qid) were passed over', lines.number);
      else takeFeature(field[0]);
    const repeated = findRepeat(colIndex.view().subarray(start));
    if (repeated !== undefined) lines.fail(`feature ${repeated + base} is given twice`);
    rowPtr.push(values.length);
  }
  if (labels.length === 0) throw new ParseError('the file has no samples');
  const entries = { rowPtr: rowPtr.view(), colIndex: colIndex.view(), values: values.view() };
  const A = warned(csr({ rows: labels.length, cols, ...entries }), warnings.sentences());
  const samples = { A, labels: labels.view().slice(), warnings: warnings.sentences() };
  // Not enumerable, so that the samples can be spread into `logistic`, which takes no other fields.
  return Object.defineProperty(samples, 'warnings', { enumerable: false });
}

function findRepeat(columns: Int32Array): number | undefined {
  if (columns.every((column, k) => k === 0 || columns[k - 1] < column)) return undefined;
  return columns.toSorted().find((column, k, sorted) => column === sorted[k + 1]);
}
