/** From bytes, gzipped or not and in any usual encoding, to lines. Every text reader starts here. */
import { InputError, messageOf, ParseError } from '../common/errors.js';
import { show } from '../common/validate.js';

/** The contents of a file, never its name. */
export type Source = string | Uint8Array | ArrayBuffer | Blob;

/** Text in pieces, because a large file is longer than a string may be. */
export type Text = readonly string[];

const PIECE_BYTES = 2 ** 24;
const MOST_UNPACKED_BYTES = 2 ** 31;

export async function toText(source: Source): Promise<Text> {
  if (typeof source === 'string') return [source.replace(/^\uFEFF/, '')];
  return decodeText(await unpack(source));
}

export async function unpack(source: Exclude<Source, string>): Promise<Uint8Array> {
  const bytes = await toBytes(source);
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? toBytes(new Blob(await gunzip(bytes))) : bytes;
}

export function decodeText(bytes: Uint8Array): Text {
  const pieces = cut(bytes);
  const [first, second] = bytes;
  // A file that starts in ASCII shows UTF-16 by its zero bytes, even with no byte-order mark.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return decode(pieces, 'utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return decode(pieces, 'utf-16be');
  try {
    return decode(pieces, 'utf-8', true);
  } catch {
    return decode(pieces, 'windows-1252');
  }
}

async function toBytes(source: Exclude<Source, string>): Promise<Uint8Array> {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  if (source instanceof Blob) return new Uint8Array(await source.arrayBuffer());
  throw new InputError('source', `must be a file's text or bytes, but is ${show(source)}`);
}

function cut(bytes: Uint8Array): Uint8Array[] {
  const count = Math.ceil(bytes.length / PIECE_BYTES);
  return Array.from({ length: count }, (_, i) => bytes.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES));
}

async function gunzip(bytes: Uint8Array): Promise<BlobPart[]> {
  const reader = new Blob([bytes.slice()]).stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  const pieces: BlobPart[] = [];
  for (let size = 0; size <= MOST_UNPACKED_BYTES; ) {
    const { value } = await reader.read().catch((error: unknown) => {
      throw new ParseError(`the gzip data is damaged or cut short (${messageOf(error)})`);
    });
    if (!value) return pieces;
    pieces.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new ParseError('the file unpacks to more than the limit of 2 GiB');
}

function decode(pieces: readonly Uint8Array[], encoding: string, fatal = false): Text {
  const decoder = new TextDecoder(encoding, { fatal });
  return [...pieces.map((piece) => decoder.decode(piece, { stream: true })), decoder.decode()];
}

/** Lines with any of the three line ends. It knows where it is, so it also makes the readers' errors. */
export class Lines {
  /** Of the line last returned, counted from 1. */
  number = 0;
  private readonly pieces: Iterator<string>;
  private waiting: string[] = [];
  private unfinished = '';
  private afterReturn = false;

  constructor(text: Text) {
    this.pieces = text[Symbol.iterator]();
  }

  /** The next line that is not blank. */
  next(): string | undefined {
    while (this.waiting.length > 0 || this.refill()) {
      const line = this.waiting.pop() as string;
      this.number++;
      // 0x1A is the end-of-file mark of old DOS editors.
      if (line.trim() !== '' && line !== '\x1a') return line;
    }
    return undefined;
  }

  fail(cause: string): never {
    throw new ParseError(cause, this.number || undefined);
  }

  private refill(): boolean {
    while (this.waiting.length === 0) {
      const { done, value } = this.pieces.next();
      if (done && this.unfinished === '') return false;
      if (value === '') continue;
      const piece: string = done ? '\n' : this.afterReturn ? value.replace(/^\n/, '') : value;
      this.afterReturn = piece.endsWith('\r');
      const lines = piece.includes('\r') ? piece.split(/\r\n?|\n/) : piece.split('\n');
      lines[0] = this.unfinished + lines[0];
      this.unfinished = lines.pop() as string;
      this.waiting = lines.reverse();
    }
    return true;
  }
}
