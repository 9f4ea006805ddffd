import type { Lines } from './text.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

export function splitFields(line: string): string[] {
  return line.trim().split(/\s+/);
}

/** Part of a file, as an error message quotes it. */
export function quote(text: string): string {
  const visible = text.trim().replace(/\p{Cc}/gu, ' ');
  return `'${visible.length > 40 ? `${visible.slice(0, 40)}...` : visible}'`;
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
