/** Tells the formats of a matrix apart by their contents. */
import { checkChoice, checkNumber, checkOptions } from '../../common/validate.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { DenseMatrix } from '../../operators/dense.js';
import { type Source, unpack } from '../text/bytes.js';
import { toText } from '../text/text.js';
import { Warnings } from '../text/warnings.js';
import { parseCsv } from './csv/csv.js';
import type { Key } from './csv/names.js';
import { isMatrixMarket, parseMatrixMarket } from './matrix-market.js';
import { isNpy, parseNpy } from './npy.js';

/** The options of `readMatrix`. */
export interface MatrixOptions {
  /** What an empty cell of a CSV file, or one such as `NA`, stands for: a number, or `'skip-row'`. Default: it is refused. */
  empty?: number | 'skip-row';
  /** The decimal mark of a CSV file; the other one marks thousands. Default: as the numbers show. */
  decimal?: '.' | ',';
}

/** What a file says beside its numbers. */
export interface MatrixNotes {
  /** If a column names the rows. */
  rowNames?: string[];
  /** If there is a heading. */
  columnNames?: string[];
  /** What was passed over or guessed, a sentence each. */
  warnings: string[];
  /** @internal All that could name the rows, with `rowNames` first. */
  rowKeys?: Key[];
}

/** A matrix as it was read from a file. */
export type NamedMatrix = (CsrMatrix | DenseMatrix) & MatrixNotes;

/** Reads Matrix Market, .npy or CSV. Matrix Market's coordinate format gives `csr`, and all else `dense`. */
export async function readMatrix(source: Source, options: MatrixOptions = {}): Promise<NamedMatrix> {
  checkOptions(options, ['empty', 'decimal']);
  const { empty, decimal } = options;
  if (empty !== undefined && empty !== 'skip-row')
    checkNumber('empty', empty, "a finite number or 'skip-row'", Number.isFinite);
  if (decimal !== undefined) checkChoice('decimal', decimal, ['.', ',']);
  return parseMatrix(source, options);
}

/** Takes its options on trust, so `empty` may be NaN, which marks the gaps for the caller and is not warned of. */
export async function parseMatrix(source: Source, options: MatrixOptions): Promise<NamedMatrix> {
  const contents = await unpack(source);
  const warnings = new Warnings();
  const parse = (): CsrMatrix | DenseMatrix => {
    if (typeof contents !== 'string' && isNpy(contents)) return parseNpy(contents, warnings);
    const text = toText(contents);
    return isMatrixMarket(text) ? parseMatrixMarket(text, warnings) : parseCsv(text, options, warnings);
  };
  return Object.assign(parse(), { warnings: warnings.sentences() });
}
