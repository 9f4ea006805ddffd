/** Moves between a grid, stored row after row, and the vectors along its sides. */
import { pieceStart, Reals } from './arrays';
import { denseAdd } from './rows';

/** out_i = x[(i / each) mod period] */
export function repeat(
  rows: u32,
  each: u32,
  period: u32,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const end = pieceStart(rows, group + 1, groups);
  for (let i = pieceStart(rows, group, groups); i < end; ) {
    if (each === 1) {
      let j = i % period;
      for (const stop = min(end, i + period - j); i < stop; i++) out[i] = x[j++];
    } else {
      const value = x[(i / each) % period];
      for (const stop = min(end, i + each - (i % each)); i < stop; i++) out[i] = value;
    }
  }
}

/** out_i = Σ_k x[i rowStride + k termStride], where one of the strides is 1. */
export function fold(
  rows: u32,
  terms: u32,
  rowStride: u32,
  termStride: u32,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const start = pieceStart(rows, group, groups);
  const end = pieceStart(rows, group + 1, groups);
  for (let i = start; i < end; i++) {
    let total = 0.0;
    if (termStride === 1) for (let k: u32 = 0; k < terms; k++) total += x[i * rowStride + k];
    out[i] = total;
  }
  if (termStride === 1) return;
  for (let k: u32 = 0; k < terms; k++)
    denseAdd(x.from(k * termStride + start), end - start, 1, out.from(start));
}
