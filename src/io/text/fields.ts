/** The words and numbers of a line. */
import type { Lines } from './text.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;
/** More than any record has, so a longer line is still seen to be wrong. */
const MOST_FIELDS = 32;
/** The exact decimal form of a double has fewer characters. */
const LONGEST_NUMBER = 2000;

export function splitFields(line: string): string[] {
  return line.trim().split(/\s+/, MOST_FIELDS);
}

/** Part of a file, made short and safe to print. */
export function excerpt(text: string, length = 40): string {
  const trimmed = text.trim();
  const short = trimmed.length > length ? `${trimmed.slice(0, length)}...` : trimmed;
  const escaped = (control: string): string => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return short.replaceAll('\t', ' ').replace(/\p{Cc}/gu, escaped);
}

export function quote(text: string): string {
  return `'${excerpt(text)}'`;
}

/** A decimal number, with Fortran's D exponent allowed, or an infinity. */
export function readNumber(lines: Lines, field: string): number {
  const value = Number(field);
  // JavaScript also takes '', 0x1f, 0o17 and 0b1.
  if (!Number.isNaN(value) && field !== '' && !(field[0] === '0' && field.charCodeAt(1) > 64)) return value;
  const plain = field.length > LONGEST_NUMBER ? '' : toAscii(field);
  if (DECIMAL.test(plain)) return Number(plain.replace(/d/i, 'e'));
  if (INFINITY.test(plain)) return plain[0] === '-' ? -Infinity : Infinity;
  const hint = /^[+-]?\d*,\d/.test(plain) ? `; ${POINT_HINT}` : '';
  return lines.fail(`${quote(field)} is not a number${hint}`);
}

export const POINT_HINT = 'write decimals with a point, and no separator of thousands';

/** Word processors type other minus signs, web pages leave invisible marks, and East Asian keyboards give wide digits. */
export function toAscii(field: string): string {
  if (!/[^ -~]/.test(field)) return field;
  return field
    .replace(/\p{Cf}/gu, '')
    .replace(/[−–‐‑]/g, '-')
    .replace(/[＋－．０-９]/g, (wide) => wide.normalize('NFKC'));
}

export function readFinite(lines: Lines, field: string): number {
  const value = readNumber(lines, field);
  return Number.isFinite(value) ? value : lines.fail(`${quote(field)} is not a finite number`);
}

/** The shortest text that reads back as the same bits. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

const ITEMS_IN_A_PIECE = 2 ** 14;

/** The texts of `count` items, joined into pieces that are far shorter than the longest string. */
export function inPieces(count: number, textOf: (index: number) => string): string[] {
  const pieces: string[] = [];
  for (let first = 0; first < count; first += ITEMS_IN_A_PIECE) {
    const length = Math.min(ITEMS_IN_A_PIECE, count - first);
    pieces.push(Array.from({ length }, (_, k) => textOf(first + k)).join(''));
  }
  return pieces;
}
