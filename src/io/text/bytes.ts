/** From whatever a caller passes to a file's plain bytes. */
import { InputError, messageOf, ParseError } from '../../common/errors.js';
import { show } from '../../common/validate.js';
import { MOST_BYTES, mostUnpacked, overLimit } from './limits.js';

/** The contents of a file, never its name. */
export type Source = string | Uint8Array | ArrayBuffer | Blob;

const GZIP = '\x1f\x8b';
/** No deflate stream unpacks by a greater factor. */
const DEFLATE_RATIO = 1032;
const PIECE_LENGTH = 2 ** 16;

/** How other files start, and what to do about them. */
const FOREIGN: readonly [opening: string, what: string][] = [
  ['PK\x03\x04', 'a zip archive, as .npz and .xlsx are; unpack it, or save it as .npy or CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save it as CSV'],
  ['\x89HDF', 'in HDF5; save it as .npy or Matrix Market'],
  ['MATLAB 5.0 MAT', "in MATLAB's format; save it as Matrix Market or CSV"],
  ['MATLAB 7.3 MAT', "in MATLAB's format; save it as Matrix Market or CSV"],
  ['\x89PNG', 'a PNG image; save it as .npy or CSV'],
  ['BZh9', 'packed with bzip2; unpack it first'],
  ['\xfd7zXZ', 'packed with xz; unpack it first'],
  ['\x28\xb5\x2f\xfd', 'packed with zstd; unpack it first'],
  [GZIP, 'gzipped twice; unpack it first'],
  ['\xff\xfe\0\0', 'in UTF-32; save it as UTF-8'],
  ['\0\0\xfe\xff', 'in UTF-32; save it as UTF-8'],
];

/** `text` has a character for each byte. */
export function hasAt(bytes: Uint8Array, offset: number, text: string): boolean {
  return String.fromCharCode(...bytes.subarray(offset, offset + text.length)) === text;
}

export function* chunksOf<Whole extends string | Uint8Array>(whole: Whole): Generator<Whole> {
  for (let at = 0; at < whole.length; at += PIECE_LENGTH) yield whole.slice(at, at + PIECE_LENGTH) as Whole;
}

/** Text stays as it is. */
export async function unpack(source: Source): Promise<string | Uint8Array> {
  if (typeof source === 'string') return source;
  const given = await toBytes(source);
  const bytes = hasAt(given, 0, GZIP) ? await gunzip(given) : given;
  const foreign = FOREIGN.find(([opening]) => hasAt(bytes, 0, opening));
  if (foreign) throw new ParseError(`the file is ${foreign[1]}`);
  if (hasAt(bytes, 257, 'ustar') && bytes[99] === 0)
    throw new ParseError('the file is a tar archive; unpack it first');
  return bytes;
}

async function toBytes(source: Exclude<Source, string>): Promise<Uint8Array> {
  const isBlob = source instanceof Blob;
  if (!(isBlob || ArrayBuffer.isView(source) || source instanceof ArrayBuffer))
    throw new InputError('source', `must be a file's text or bytes, but is ${show(source)}`);
  if ((isBlob ? source.size : source.byteLength) > MOST_BYTES)
    throw new ParseError(overLimit('bytes', MOST_BYTES));
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  return new Uint8Array(isBlob ? await source.arrayBuffer() : source);
}

/** The last four bytes state the size, but only modulo 2^32, only of the last member, and not if the file is cut short. */
async function gunzip(packed: Uint8Array): Promise<Uint8Array> {
  const limit = mostUnpacked(packed.length);
  const stated = packed.subarray(-4).reduceRight((size, byte) => 256 * size + byte, 0);
  if (stated > limit && stated <= DEFLATE_RATIO * packed.length)
    throw new ParseError(`the gzip data is cut short, or else it ${unpacksPast(limit)}`);
  const guess = new Uint8Array(stated <= limit ? stated : 0);
  const size = await inflate(packed, guess, limit);
  if (size <= guess.length) return guess.subarray(0, size);
  const bytes = new Uint8Array(size);
  await inflate(packed, bytes, limit);
  return bytes;
}

function unpacksPast(limit: number): string {
  return limit === MOST_BYTES
    ? 'unpacks to more than the limit of 2 GiB'
    : `unpacks to more than ${Math.floor(limit / 2 ** 20)} MiB, the limit for a file so small; if you trust it, unpack it first`;
}

/** Gives the unpacked size. What does not fit `out` is only counted. */
async function inflate(packed: Uint8Array, out: Uint8Array, limit: number): Promise<number> {
  const pieces = chunksOf(packed);
  const reader = new ReadableStream({
    pull(controller) {
      const { done, value } = pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  })
    .pipeThrough(new DecompressionStream('gzip'))
    .getReader();
  for (let size = 0; size <= limit; ) {
    const { value } = await reader.read().catch((error: unknown) => {
      throw new ParseError(`the gzip data is damaged or cut short (${messageOf(error)})`);
    });
    if (!value) return size;
    if (size + value.length <= out.length) out.set(value, size);
    size += value.length;
  }
  await reader.cancel();
  throw new ParseError(`the gzip data ${unpacksPast(limit)}`);
}
