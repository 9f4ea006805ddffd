/** The Matrix Market exchange format (Boisvert, Pozo and Remington), for real matrices. */
import { ParseError } from '../common/errors.js';
import type { CsrMatrix } from '../operators/csr-matrix.js';
import { DenseMatrix } from '../operators/dense.js';
import { coo } from '../operators/sparse.js';
import { quote, readFinite, splitFields } from './fields.js';
import { Lines, type Text } from './text.js';

const BANNER = /^\s*%%?\s*MatrixMarket\b/i;
/** No back end holds a vector that is longer. */
const LARGEST_SIDE = 2 ** 28;
/** The factor on an entry's mirror image. For real entries, Hermitian is symmetric. */
const MIRRORS = new Map([
  ['general', 0],
  ['symmetric', 1],
  ['hermitian', 1],
  ['skew-symmetric', -1],
]);

interface Header {
  sparse: boolean;
  pattern: boolean;
  mirror: number;
  rows: number;
  cols: number;
  /** Entries in the file. */
  count: number;
}

export function isMatrixMarket(text: Text): boolean {
  return BANNER.test(new Lines(text).next() ?? '');
}

export function parseMatrixMarket(text: Text): CsrMatrix | DenseMatrix {
  const lines = new Lines(text);
  const header = readHeader(lines);
  const characters = text.reduce((sum, piece) => sum + piece.length, 0);
  if (2 * header.count > characters)
    lines.fail(`the file is cut short: it is too small for ${header.count} entries`);
  const matrix = header.sparse ? readCoordinates(lines, header) : readArray(lines, header);
  if (nextFields(lines))
    lines.fail(`there are more entries than the ${header.count} that the header declares`);
  return matrix;
}

function nextFields(lines: Lines): string[] | undefined {
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    const fields = splitFields(line);
    if (fields[0][0] !== '%') return fields;
  }
  return undefined;
}

function readWhole(lines: Lines, field: string, what: string, least: number, most: number): number {
  const value = readFinite(lines, field);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  return lines.fail(`${what} must be a whole number from ${least} to ${most}, but is ${field}`);
}

function readHeader(lines: Lines): Header {
  const banner = lines.next() ?? lines.fail('the file is empty');
  if (!BANNER.test(banner))
    lines.fail(`a Matrix Market file starts with %%MatrixMarket, not ${quote(banner)}`);
  const [object, format, field, symmetry = 'general'] = splitFields(banner.replace(BANNER, '').toLowerCase());
  const accept = (word: string | undefined, choices: string[]): void => {
    if (!choices.includes(word ?? ''))
      lines.fail(`the header has ${quote(word ?? '')} where ${choices.join(' or ')} belongs`);
  };
  const sparse = format === 'coordinate';
  accept(object, ['matrix']);
  accept(format, ['coordinate', 'array']);
  accept(field, ['real', 'double', 'integer', ...(sparse ? ['pattern'] : [])]);
  accept(symmetry, [...MIRRORS.keys()]);
  const mirror = MIRRORS.get(symmetry) ?? 0;

  const sizes = nextFields(lines) ?? lines.fail('the file is cut short before its line of sizes');
  if (sizes.length !== (sparse ? 3 : 2)) {
    lines.fail(
      `expected the counts of ${sparse ? 'rows, columns and entries' : 'rows and columns'}, but found ${quote(sizes.join(' '))}`,
    );
  }
  const rows = readWhole(lines, sizes[0], 'the count of rows', 0, LARGEST_SIDE);
  const cols = readWhole(lines, sizes[1], 'the count of columns', 0, LARGEST_SIDE);
  if (mirror !== 0 && rows !== cols)
    lines.fail(`a ${symmetry} matrix must be square, but this is ${rows} x ${cols}`);
  const cells = mirror === 0 ? rows * cols : (rows * (rows + mirror)) / 2;
  const count = sparse ? readWhole(lines, sizes[2], 'the count of entries', 0, 2 ** 30) : cells;
  return { sparse, pattern: field === 'pattern', mirror, rows, cols, count };
}

function readEntry(lines: Lines, width: number, done: number, { count }: Header): string[] {
  const fields =
    nextFields(lines) ?? lines.fail(`the file is cut short after ${done} of its ${count} entries`);
  if (fields.length === width) return fields;
  return lines.fail(
    `an entry has ${width} number${width > 1 ? 's' : ''}, but this is ${quote(fields.join(' '))}`,
  );
}

function readCoordinates(lines: Lines, header: Header): CsrMatrix {
  const { rows, cols, count, mirror, pattern } = header;
  const room = mirror === 0 ? count : 2 * count;
  const [rowIndex, colIndex, values] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)];
  let stored = 0;
  const put = (i: number, j: number, value: number): void => {
    rowIndex[stored] = i;
    colIndex[stored] = j;
    values[stored++] = value;
  };
  const triangles = new Set<boolean>();
  for (let k = 0; k < count; k++) {
    const fields = readEntry(lines, pattern ? 2 : 3, k, header);
    const i = readWhole(lines, fields[0], 'the row', 1, rows) - 1;
    const j = readWhole(lines, fields[1], 'the column', 1, cols) - 1;
    const value = pattern ? 1 : readFinite(lines, fields[2]);
    put(i, j, value);
    if (mirror < 0 && i === j && value !== 0) lines.fail('a skew-symmetric matrix has zeros on its diagonal');
    if (mirror === 0 || i === j) continue;
    put(j, i, mirror * value);
    triangles.add(i < j);
  }
  const matrix = coo({
    rows,
    cols,
    rowIndex: rowIndex.subarray(0, stored),
    colIndex: colIndex.subarray(0, stored),
    values: values.subarray(0, stored),
  });
  if (triangles.size > 1 && matrix.values.length < stored) {
    throw new ParseError(
      "the file is marked symmetric but lists both triangles; mark it 'general', or keep one",
    );
  }
  return matrix;
}

/** Column after column; of a symmetric matrix, only the lower triangle. */
function readArray(lines: Lines, header: Header): DenseMatrix {
  const { rows, cols, mirror } = header;
  const values = new Float64Array(rows * cols);
  let done = 0;
  for (let j = 0; j < cols && done < header.count; j++) {
    for (let i = mirror === 0 ? 0 : j + Number(mirror < 0); i < rows; i++) {
      const value = readFinite(lines, readEntry(lines, 1, done++, header)[0]);
      values[i * cols + j] = value;
      if (mirror !== 0) values[j * cols + i] = mirror * value;
    }
  }
  return new DenseMatrix(rows, cols, values);
}
