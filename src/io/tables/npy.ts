/** NumPy's .npy format, versions 1 to 3, for real arrays of up to two dimensions. */
import { ParseError } from '../../common/errors.js';
import { DenseMatrix } from '../../operators/dense.js';
import { hasAt } from '../text/bytes.js';
import { excerpt, quote } from '../text/fields.js';
import { LONGEST_SIDE, MOST_ENTRIES, overLimit } from '../text/limits.js';
import type { Warnings } from '../text/warnings.js';
import { isRealType, readerOf } from './npy-types.js';
import type { Table } from './table.js';

const MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 2 ** 16;

export function isNpy(bytes: Uint8Array): boolean {
  return hasAt(bytes, 0, MAGIC);
}

function fail(cause: string): never {
  throw new ParseError(cause);
}

/** A vector becomes one column. Beyond two dimensions, those of length 1 are dropped. */
export function parseNpy(bytes: Uint8Array, warnings: Warnings): DenseMatrix {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const cutShort = 'the .npy file is cut short within its header';
  if (bytes.length < 12) fail(cutShort);
  const version = bytes[6];
  if (version < 1 || version > 3) fail(`the .npy format version ${version} is unknown`);
  const [headerStart, headerLength] =
    version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const start = headerStart + headerLength;
  if (start > bytes.length) fail(cutShort);
  if (headerLength > LONGEST_HEADER) fail(overLimit('bytes in the .npy header', LONGEST_HEADER));
  const header = new TextDecoder().decode(bytes.subarray(headerStart, start));
  const { type, littleEndian, byColumns, rows, cols } = parseHeader(header);

  const width = Number(type.slice(1));
  const needed = rows * cols * width;
  const found = bytes.length - start;
  if (found !== needed) {
    const fault = found < needed ? 'is cut short' : 'has data after its array';
    fail(`the .npy file ${fault}: ${rows} x ${cols} entries take ${needed} bytes, and there are ${found}`);
  }
  const entries = new DataView(bytes.buffer, bytes.byteOffset + start, found);
  const read = readerOf(type, entries, littleEndian);
  const values = new Float64Array(rows * cols);
  for (let k = 0; k < values.length; k++) {
    const place = byColumns ? (k % rows) * cols + Math.floor(k / rows) : k;
    values[place] = read(entries, k * width, littleEndian);
    if (!Number.isFinite(values[place]))
      fail(
        `entry [${Math.floor(place / cols)}, ${place % cols}] is ${values[place]}, which is not a finite number`,
      );
  }
  if (width > 8) warnings.add('Entries of type longdouble were rounded to float64');
  if (/^[iu]8$/.test(type) && !values.every(Number.isSafeInteger))
    warnings.add('Integers from 2^53 up were rounded to float64');
  return new DenseMatrix(rows, cols, values);
}

interface Header {
  type: string;
  littleEndian: boolean;
  byColumns: boolean;
  rows: number;
  cols: number;
}

/** It is the text of a Python dictionary. */
function parseHeader(text: string): Header {
  const field = (key: string, value: RegExp): string =>
    new RegExp(`['"]${key}['"]\\s*:\\s*(${value.source})`).exec(text)?.[1] ??
    fail(`the .npy header has no readable ${key}: ${quote(text)}`);
  const descr = field('descr', /['"][^'"]*['"]|\[/);
  if (descr === '[') fail('the .npy file holds records, but must hold plain numbers');
  const type = descr.slice(1, -1).replace(/^[<>|=]/, '');
  if (!isRealType(type))
    fail(`the .npy type ${excerpt(descr)} is not read; save it as floats, integers or booleans`);
  const shape = (field('shape', /\([\d\s,L]*\)/).match(/\d+/g) ?? []).map(Number);
  const [rows = 1, cols = 1, ...more] = shape.length > 2 ? shape.filter((side) => side !== 1) : shape;
  if (more.length > 0)
    fail(`the array is ${excerpt(shape.join(' x '))}, but must have two dimensions; save one slice of it`);
  const stated = `the array is ${rows} x ${cols}, so`;
  if (Math.max(rows, cols) > LONGEST_SIDE) fail(`${stated} ${overLimit('rows or columns', LONGEST_SIDE)}`);
  if (rows * cols > MOST_ENTRIES) fail(`${stated} ${overLimit('entries', MOST_ENTRIES)}`);
  const byColumns = field('fortran_order', /True|False/) === 'True';
  return { type, littleEndian: descr[1] !== '>', byColumns, rows, cols };
}

/** As float64, row after row. One column becomes a vector. */
export function formatNpy({ rows, cols, values }: Table): Uint8Array<ArrayBuffer> {
  // The format wants the entries to start at a multiple of 64 bytes.
  const start = 128;
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows},${cols === 1 ? '' : ` ${cols}`}), }`;
  const opening = `${`${MAGIC}\x01\x00${String.fromCharCode(start - 10)}\x00${header}`.padEnd(start - 1)}\n`;
  const view = new DataView(new ArrayBuffer(start + 8 * values.length));
  for (let k = 0; k < start; k++) view.setUint8(k, opening.charCodeAt(k));
  for (let k = 0; k < values.length; k++) view.setFloat64(start + 8 * k, values[k], true);
  return new Uint8Array(view.buffer);
}
