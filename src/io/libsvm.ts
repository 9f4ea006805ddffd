/** The format of LIBSVM and SVMlight: on each line a label, and then index:value for each feature that is not 0. */
import { ParseError } from '../common/errors.js';
import { checkCount, checkNumber, checkOptions, LARGEST_SIZE } from '../common/validate.js';
import type { CsrMatrix } from '../operators/csr-matrix.js';
import { csr } from '../operators/sparse.js';
import { quote, readFinite, splitFields } from './fields.js';
import { Lines, type Source, toText } from './text.js';

export interface LibsvmOptions {
  /** The index of the first feature: 1, the default, or 0. It is never guessed. */
  base?: 0 | 1;
  /** The count of features, so that a test set fits its training set. Default: up to the last that occurs. */
  cols?: number;
}

export interface Samples {
  /** A row for each sample. */
  A: CsrMatrix;
  labels: Float64Array;
}

const FEATURE = /^(\d+):(.+)$/;

/** Reads labelled samples. `#` comments and `qid` fields are passed over. */
export async function readLibsvm(source: Source, options: LibsvmOptions = {}): Promise<Samples> {
  checkOptions(options, ['base', 'cols']);
  const base = checkNumber('base', options.base ?? 1, '0 or 1', (index) => index === 0 || index === 1);
  const most = checkCount('cols', options.cols ?? LARGEST_SIZE);
  const lines = new Lines(await toText(source));
  const [labels, rowPtr, colIndex, values]: number[][] = [[], [0], [], []];
  let cols = options.cols ?? 0;

  const columnOf = (index: string): number => {
    const column = Number(index) - base;
    if (column < 0) lines.fail('feature 0 occurs, but features count from 1; read the file with base: 0');
    return column < most ? column : lines.fail(`feature ${index} lies beyond the ${most} columns`);
  };

  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    const [label, ...features] = splitFields(line.replace(/(^|\s)#.*/, ''));
    if (label === '') continue;
    if (label.includes(':')) lines.fail(`the line starts with the feature ${quote(label)}, and has no label`);
    if (label.includes(','))
      lines.fail(`${quote(label)} is not one label; write decimals with a point, and one label a line`);
    labels.push(readFinite(lines, label));
    const seen = new Set<number>();
    for (const feature of features) {
      if (/^qid:/i.test(feature)) continue;
      const [, index, value] =
        FEATURE.exec(feature) ?? lines.fail(`${quote(feature)} is not of the form index:value`);
      const column = columnOf(index);
      if (seen.has(column)) lines.fail(`feature ${index} is given twice`);
      seen.add(column);
      colIndex.push(column);
      values.push(readFinite(lines, value));
      cols = Math.max(cols, column + 1);
    }
    rowPtr.push(values.length);
  }
  if (labels.length === 0) throw new ParseError('the file has no samples');
  return {
    A: csr({ rows: labels.length, cols, rowPtr, colIndex, values }),
    labels: Float64Array.from(labels),
  };
}
