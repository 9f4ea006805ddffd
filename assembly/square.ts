/** Square matrices that are vectors of a method, row after row. `entries` is size². */
import { pieceStart, Reals } from './arrays';
import { denseAdd } from './rows';

/** One step of Gauss-Jordan elimination on a symmetric x. All of out is `failure` unless the pivot is positive. */
export function sweep(
  _entries: u32,
  size: u32,
  pivot: u32,
  failure: f64,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const across = x.from(pivot * size);
  const inverse = across[pivot] > 0 ? 1 / across[pivot] : failure;
  const end = pieceStart(size, group + 1, groups);
  for (let i = pieceStart(size, group, groups); i < end; i++) {
    const row = out.from(i * size);
    const share = i === pivot ? -inverse : across[i] * inverse;
    if (i === pivot) memory.fill(changetype<usize>(row), 0, size << 3);
    else memory.copy(changetype<usize>(row), changetype<usize>(x.from(i * size)), size << 3);
    denseAdd(across, size, -share, row);
    row[pivot] = share;
  }
}

/** out = left · x */
export function squareProduct(
  _entries: u32,
  size: u32,
  left: Reals,
  x: Reals,
  out: Reals,
  group: u32,
  groups: u32,
): void {
  const end = pieceStart(size, group + 1, groups);
  for (let i = pieceStart(size, group, groups); i < end; i++) {
    const row = out.from(i * size);
    memory.fill(changetype<usize>(row), 0, size << 3);
    for (let k: u32 = 0; k < size; k++) denseAdd(x.from(k * size), size, left[i * size + k], row);
  }
}
