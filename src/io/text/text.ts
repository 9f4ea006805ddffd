/** From bytes in any usual encoding to lines. Every text reader starts here. */
import { ParseError } from '../../common/errors.js';
import { chunksOf, hasAt } from './bytes.js';
import { LONGEST_LINE, overLimit } from './limits.js';

/** Text that is decoded in pieces each time that it is read, because a file may be longer than a string. */
export interface Text extends Iterable<string> {
  /** At least its count of characters. */
  readonly length: number;
}

export function toText(contents: string | Uint8Array): Text {
  const { length } = contents;
  if (typeof contents === 'string') return { length, [Symbol.iterator]: () => chunksOf(contents) };
  const encoding = encodingOf(contents);
  return { length, [Symbol.iterator]: () => decode(contents, encoding) };
}

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // A file that starts in ASCII shows UTF-16 by its zero bytes, even with no byte-order mark.
  if (hasAt(bytes, 0, '\xff\xfe') || (first > 0 && second === 0)) return 'utf-16le';
  if (hasAt(bytes, 0, '\xfe\xff') || (first === 0 && second > 0)) return 'utf-16be';
  return hasAt(bytes, 0, '\xef\xbb\xbf') || isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    for (const _ of decode(bytes, 'utf-8', true));
    return true;
  } catch {
    return false;
  }
}

function* decode(bytes: Uint8Array, encoding: string, fatal = false): Generator<string> {
  const decoder = new TextDecoder(encoding, { fatal });
  for (const piece of chunksOf(bytes)) yield decoder.decode(piece, { stream: true });
  yield decoder.decode();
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

  /** The next line that is not blank, nor a fence that came along with text pasted from Markdown. */
  next(): string | undefined {
    while (this.waiting.length > 0 || this.refill()) {
      let line = this.waiting.pop() as string;
      this.number++;
      if (line[0] === '\uFEFF') line = line.slice(1);
      // The same mark, once taken for Windows-1252.
      if (line.startsWith('ï»¿')) line = line.slice(3);
      // The end-of-file mark of DOS editors.
      if (line[line.length - 1] === '\x1a') line = line.slice(0, -1);
      if (line.trim() !== '' && !line.startsWith('```')) return line;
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
      if (lines[0].length > LONGEST_LINE)
        throw new ParseError(overLimit('characters in a line', LONGEST_LINE), this.number + 1);
      this.unfinished = lines.pop() as string;
      this.waiting = lines.reverse();
    }
    return true;
  }
}
