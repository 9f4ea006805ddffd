/** Readers. They take a file's text or bytes, gzipped or not, and reject with `ParseError`. */
import type { CsrMatrix } from '../operators/csr-matrix.js';
import type { DenseMatrix } from '../operators/dense.js';
import { parseMatrixMarket } from './matrix-market.js';
import type { Model } from './model.js';
import { parseMps } from './mps.js';
import { type Source, toText } from './text.js';

export type { Model, Source };

/** Reads a model in fixed or free MPS. Integer columns are relaxed, with a warning. */
export async function readModel(source: Source): Promise<Model> {
  return parseMps(await toText(source));
}

/** Reads a Matrix Market file: the coordinate format as `csr`, the array format as `dense`. */
export async function readMatrix(source: Source): Promise<CsrMatrix | DenseMatrix> {
  return parseMatrixMarket(await toText(source));
}
