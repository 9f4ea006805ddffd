/** Tells the formats of a matrix apart by their contents. */
import { ParseError } from '../common/errors.js';
import type { CsrMatrix } from '../operators/csr-matrix.js';
import type { DenseMatrix } from '../operators/dense.js';
import { parseCsv } from './csv.js';
import { parseMatrixMarket } from './matrix-market.js';
import { isNpy, parseNpy } from './npy.js';
import { decodeText, Lines, type Source, toText, unpack } from './text.js';

/** Reads Matrix Market, .npy or CSV. Matrix Market's coordinate format gives `csr`, and all else `dense`. */
export async function readMatrix(source: Source): Promise<CsrMatrix | DenseMatrix> {
  const bytes = typeof source === 'string' ? undefined : await unpack(source);
  if (bytes && isNpy(bytes)) return parseNpy(bytes);
  const text = bytes ? decodeText(bytes) : await toText(source);
  const opening = new Lines(text).next();
  if (opening?.startsWith('PK\x03\x04'))
    throw new ParseError('the file is a zip archive, as .npz and .xlsx are; save the matrix as .npy or CSV');
  return opening === undefined || /^\s*%/.test(opening) ? parseMatrixMarket(text) : parseCsv(text);
}
