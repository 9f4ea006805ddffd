/** The real types of NumPy, as doubles. */
import { ParseError } from '../../common/errors.js';

type ReadEntry = (view: DataView, at: number, littleEndian: boolean) => number;

/** By kind and size in bytes. */
const TYPES: ReadonlyMap<string, ReadEntry> = new Map<string, ReadEntry>([
  ['f8', (view, at, little) => view.getFloat64(at, little)],
  ['f4', (view, at, little) => view.getFloat32(at, little)],
  ['f2', (view, at, little) => fromHalf(view.getUint16(at, little))],
  ['i8', (view, at, little) => Number(view.getBigInt64(at, little))],
  ['u8', (view, at, little) => Number(view.getBigUint64(at, little))],
  ['i4', (view, at, little) => view.getInt32(at, little)],
  ['u4', (view, at, little) => view.getUint32(at, little)],
  ['i2', (view, at, little) => view.getInt16(at, little)],
  ['u2', (view, at, little) => view.getUint16(at, little)],
  ['i1', (view, at) => view.getInt8(at)],
  ['u1', (view, at) => view.getUint8(at)],
  ['b1', (view, at) => Number(view.getUint8(at) !== 0)],
]);

export function isRealType(type: string): boolean {
  return type === 'f16' || TYPES.has(type);
}

/** A longdouble is x87's 80 bits with padding, or IEEE's 128, and the file does not say which. The entries must show it. */
export function readerOf(type: string, entries: DataView, littleEndian: boolean): ReadEntry {
  const known = TYPES.get(type);
  if (known) return known;
  const fitting = [readExtended, readQuadruple].filter((read) => {
    let isZero = true;
    for (let at = 0; at < entries.byteLength; at += 16) {
      const value = read(entries, at, littleEndian);
      if (!Number.isFinite(value)) return false;
      isZero &&= value === 0;
    }
    return !isZero;
  });
  if (fitting.length === 1) return fitting[0];
  if (new Uint8Array(entries.buffer, entries.byteOffset, entries.byteLength).some(Boolean))
    throw new ParseError(
      'the longdouble entries are not all finite doubles, or of no clear kind; save them as float64',
    );
  return () => 0;
}

function fromHalf(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15);
}

/** `head` is the sign and 15 bits of exponent. NaN for a size that no double has. */
function fromLong(head: number, significand: number): number {
  const sign = head >> 15 ? -1 : 1;
  const exponent = (head & 0x7fff) - 16_383;
  if (significand === 0 && exponent === -16_383) return sign * 0;
  return significand >= 1 && exponent >= -1074 ? sign * significand * 2 ** exponent : Number.NaN;
}

/** It stores the leading 1. */
function readExtended(view: DataView, at: number, little: boolean): number {
  const head = view.getUint16(at + (little ? 8 : 6), little);
  return fromLong(head, Number(view.getBigUint64(at + (little ? 0 : 8), little)) / 2 ** 63);
}

function readQuadruple(view: DataView, at: number, little: boolean): number {
  const [high, low] = (little ? [8, 0] : [0, 8]).map((offset) => view.getBigUint64(at + offset, little));
  const head = Number(high >> 48n);
  const leading = head & 0x7fff ? 1n << 112n : 0n;
  return fromLong(head, Number(leading | (BigInt.asUintN(48, high) << 64n) | low) / 2 ** 112);
}
