/** The words and signs of an LP file. What a word means depends on its place, so the parser says what to look for. */
import { POINT_HINT, quote, readNumber } from '../text/fields.js';
import type { Lines } from '../text/text.js';

/** A character that may stand anywhere in a name. */
const NAME_PART = String.raw`[^\s+\-−*^:<>=≤≥[\]]`;
const NAME = new RegExp(`(?![/,;]|\\.?\\d)${NAME_PART}+`, 'y');
const REST_OF_NAME = new RegExp(`${NAME_PART}*`, 'y');
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+\-−]?\d+)?/iy;
const INFINITY = word('inf(?:inity)?');
/** Not the start of an arrow. */
const SIGN = /[+\-−](?!>)/y;
const BLANKS = /\s*/y;

/** Matches whole words, in any case. */
export function word(pattern: string): RegExp {
  return new RegExp(`(?:${pattern})(?!${NAME_PART}|\\[)`, 'iy');
}

/** Between calls it rests on the next word or sign. All patterns are sticky. */
export class LpScanner {
  /** Nothing comes before it on its line. */
  startsLine = true;
  /** A blank comes before it, or nothing. */
  startsWord = true;
  isDone = false;
  /** Its place on the line. */
  at = 0;
  private line = '';

  constructor(readonly lines: Lines) {
    this.moveTo(0);
  }

  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.line) ? this.line.slice(this.at, pattern.lastIndex) : undefined;
  }

  take(pattern: RegExp): string | undefined {
    const text = this.peek(pattern);
    if (text !== undefined) this.skip(text);
    return text;
  }

  /** Moves past text that was seen. */
  skip(text: string): void {
    this.moveTo(this.at + text.length);
  }

  /** Whether the pattern comes after text that was seen, on the same line. */
  follows(text: string, pattern: RegExp): boolean {
    pattern.lastIndex = this.at + text.length;
    return pattern.test(this.line);
  }

  /** A name may hold an index in square brackets, and that may hold anything but blanks. */
  peekName(): string | undefined {
    const { line, at } = this;
    NAME.lastIndex = at;
    if (!NAME.test(line)) return undefined;
    let end = NAME.lastIndex;
    while (line[end] === '[') {
      let depth = 0;
      do {
        const character = line[end++];
        if (!character?.trim()) this.lines.fail(`the name ${quote(line.slice(at, end))} has no closing ]`);
        depth += Number(character === '[') - Number(character === ']');
      } while (depth > 0);
      REST_OF_NAME.lastIndex = end;
      REST_OF_NAME.test(line);
      end = REST_OF_NAME.lastIndex;
    }
    return line.slice(at, end);
  }

  /** The product of a run of signs, or 0 if there is none. */
  takeSigns(): number {
    let product = 0;
    for (let sign = this.take(SIGN); sign; sign = this.take(SIGN))
      product = (product || 1) * (sign === '+' ? 1 : -1);
    return product;
  }

  /** With no sign. It may be infinite. */
  takeNumber(): number | undefined {
    const text = this.peek(NUMBER) ?? this.peek(INFINITY);
    if (text === undefined) return undefined;
    if (this.follows(text, /,\d/y)) this.lines.fail(`${this.rest()} has a comma in a number; ${POINT_HINT}`);
    const value = readNumber(this.lines, text);
    this.skip(text);
    return value;
  }

  expected(what: string): never {
    return this.lines.fail(
      this.isDone ? `the file is cut short: expected ${what}` : `expected ${what}, but found ${this.rest()}`,
    );
  }

  private rest(): string {
    return quote(this.line.slice(this.at));
  }

  private moveTo(place: number): void {
    this.startsLine = false;
    for (let from = place; ; from = 0) {
      BLANKS.lastIndex = from;
      BLANKS.test(this.line);
      this.at = BLANKS.lastIndex;
      this.startsWord = this.startsLine || this.at > from;
      if (this.at < this.line.length || this.isDone) return;
      const line = this.lines.next();
      this.line = withoutComment(line ?? '');
      this.isDone = line === undefined;
      this.startsLine = true;
    }
  }
}

export function withoutComment(line: string): string {
  const start = line.indexOf('\\');
  return start < 0 ? line : line.slice(0, start);
}
