import type { Lines } from './text.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

export function splitFields(line: string): string[] {
  return line.trim().split(/\s+/);
}

/** Part of a file, as an error message quotes it. */
export function quote(text: string): string {
  const trimmed = text.trim();
  const short = trimmed.length > 40 ? `${trimmed.slice(0, 40)}...` : trimmed;
  const escaped = (control: string): string => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return `'${short.replaceAll('\t', ' ').replace(/\p{Cc}/gu, escaped)}'`;
}

/** A decimal number, with Fortran's D exponent allowed, or an infinity. */
export function readNumber(lines: Lines, field: string): number {
  if (DECIMAL.test(field)) {
    const value = Number(field);
    return Number.isNaN(value) ? Number(field.replace(/d/i, 'e')) : value;
  }
  if (INFINITY.test(field)) return field[0] === '-' ? -Infinity : Infinity;
  const hint = /^[+-]?\d*,\d/.test(field)
    ? '; write decimals with a point, and no separator of thousands'
    : '';
  return lines.fail(`${quote(field)} is not a number${hint}`);
}

export function readFinite(lines: Lines, field: string): number {
  const value = readNumber(lines, field);
  return Number.isFinite(value) ? value : lines.fail(`${quote(field)} is not a finite number`);
}
