/** The Matrix Market exchange format (Boisvert, Pozo and Remington), for real matrices. */
import { ParseError } from '../../common/errors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { DenseMatrix } from '../../operators/dense.js';
import { Triplets } from '../text/entries.js';
import { excerpt, formatNumber, inPieces, quote, readFinite, splitFields } from '../text/fields.js';
import { LONGEST_SIDE, MOST_ENTRIES, overLimit } from '../text/limits.js';
import { Lines, type Text } from '../text/text.js';
import type { Warnings } from '../text/warnings.js';
import type { Table } from './table.js';

const BANNER = /^[^"%]*%%?\s*Matrix ?Market\s+(?=matrix|vector)/i;
/** So many lines may come before the banner. */
const MOST_TITLES = 50;
/** The factor on an entry's mirror image. For real entries, Hermitian is symmetric. */
const MIRRORS = new Map([
  ['general', 0],
  ['symmetric', 1],
  ['hermitian', 1],
  ['skew-symmetric', -1],
]);

interface Header {
  sparse: boolean;
  /** A vector's entries have one index. */
  vector: boolean;
  pattern: boolean;
  mirror: number;
  rows: number;
  cols: number;
  /** Entries in the file. */
  count: number;
}

/** So is a file that has lost its banner but not its comments. As CSV, its indices would be read as entries. */
export function isMatrixMarket(text: Text): boolean {
  return /^\s*%/.test(new Lines(text).next() ?? '%') || findBanner(new Lines(text)) !== undefined;
}

/** The words of the banner. */
function findBanner(lines: Lines, warnings?: Warnings): string[] | undefined {
  for (let k = 0; k <= MOST_TITLES; k++) {
    const line = lines.next() ?? '';
    const match = BANNER.exec(line);
    if (match) return splitFields(line.slice(match[0].length)).map((word) => word.toLowerCase());
    warnings?.addLine('Lines above the banner were passed over', lines.number, line);
  }
  return undefined;
}

export function parseMatrixMarket(text: Text, warnings: Warnings): CsrMatrix | DenseMatrix {
  const lines = new Lines(text);
  const banner = findBanner(lines, warnings) ?? failWithoutBanner(new Lines(text));
  const header = readHeader(lines, banner);
  if (banner.length < 4 && !header.vector)
    warnings.add("The banner gives no symmetry, so 'general' was assumed");
  if (2 * header.count > text.length)
    lines.fail(`the file is cut short: it is too small for ${header.count} entries`);
  const matrix = header.sparse ? readCoordinates(lines, header, warnings) : readArray(lines, header);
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
  return lines.fail(`${what} must be a whole number from ${least} to ${most}, but is ${excerpt(field)}`);
}

function failWithoutBanner(lines: Lines): never {
  const first = lines.next() ?? lines.fail('the file is empty');
  return lines.fail(`a Matrix Market file starts with %%MatrixMarket matrix, not ${quote(first)}`);
}

function readHeader(lines: Lines, [object, format, field, symmetry = 'general']: string[]): Header {
  const accept = (word: string | undefined, choices: string[]): void => {
    if (!choices.includes(word ?? ''))
      lines.fail(`the header has ${quote(word ?? '')} where ${choices.join(' or ')} belongs`);
  };
  const sparse = format === 'coordinate';
  const vector = object === 'vector';
  accept(object, ['matrix', 'vector']);
  accept(format, ['coordinate', 'array']);
  accept(field, ['real', 'double', 'integer', 'unsigned-integer', ...(sparse ? ['pattern'] : [])]);
  accept(symmetry, [...MIRRORS.keys()]);
  const mirror = MIRRORS.get(symmetry) ?? 0;

  const sizes = nextFields(lines) ?? lines.fail('the file is cut short before its line of sizes');
  const counted = ['rows', ...(vector ? [] : ['columns']), ...(sparse ? ['entries'] : [])];
  if (sizes.length !== counted.length)
    lines.fail(`expected the counts of ${counted.join(' and ')}, but found ${quote(sizes.join(' '))}`);
  if (vector) sizes.splice(1, 0, '1');
  const rows = readWhole(lines, sizes[0], 'the count of rows', 0, LONGEST_SIDE);
  const cols = readWhole(lines, sizes[1], 'the count of columns', 0, LONGEST_SIDE);
  if (mirror !== 0 && rows !== cols)
    lines.fail(`a ${symmetry} matrix must be square, but this is ${rows} x ${cols}`);
  const cells = mirror === 0 ? rows * cols : (rows * (rows + mirror)) / 2;
  const count = sparse ? readWhole(lines, sizes[2], 'the count of entries', 0, MOST_ENTRIES) : cells;
  if (!sparse && rows * cols > MOST_ENTRIES) lines.fail(overLimit('entries', MOST_ENTRIES));
  return { sparse, vector, pattern: field === 'pattern', mirror, rows, cols, count };
}

function readEntry(lines: Lines, width: number, done: number, { count }: Header): string[] {
  const fields =
    nextFields(lines) ?? lines.fail(`the file is cut short after ${done} of its ${count} entries`);
  if (fields.length === width) return fields;
  const wanted = `${width} number${width > 1 ? 's' : ''}`;
  return lines.fail(`an entry has ${wanted}, but this is ${quote(fields.join(' '))}`);
}

function readCoordinates(lines: Lines, header: Header, warnings: Warnings): CsrMatrix {
  const { rows, cols, count, mirror, pattern, vector } = header;
  const indices = vector ? 1 : 2;
  const entries = new Triplets();
  const triangles = new Set<boolean>();
  for (let k = 0; k < count; k++) {
    const fields = readEntry(lines, pattern ? indices : indices + 1, k, header);
    const i = readWhole(lines, fields[0], 'the row', 1, rows) - 1;
    const j = vector ? 0 : readWhole(lines, fields[1], 'the column', 1, cols) - 1;
    const value = pattern ? 1 : readFinite(lines, fields[indices]);
    entries.add(i, j, value);
    if (mirror < 0 && i === j && value !== 0) lines.fail('a skew-symmetric matrix has zeros on its diagonal');
    if (mirror === 0 || i === j) continue;
    entries.add(j, i, mirror * value);
    triangles.add(i < j);
  }
  const matrix = entries.toMatrix(rows, cols);
  if (triangles.size > 1 && matrix.values.length < entries.length) {
    throw new ParseError(
      "the file is marked symmetric but lists both triangles; mark it 'general', or keep one",
    );
  }
  const repeats = entries.length - matrix.values.length;
  if (repeats > 0) warnings.add(`Repeated matrix entries were added up (${repeats})`);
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

/** In the array format, with the title as a comment. */
export function formatMatrixMarket({ rows, cols, values, title }: Table): string[] {
  const comment = title === undefined ? '' : `% ${title}\n`;
  return [
    `%%MatrixMarket matrix array real general\n${comment}${rows} ${cols}\n`,
    ...inPieces(rows * cols, (k) => `${formatNumber(values[(k % rows) * cols + Math.floor(k / rows)])}\n`),
  ];
}
