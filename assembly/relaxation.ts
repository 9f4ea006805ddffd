import { Indices, Reals } from './arrays';
import { add, columnOf, dot } from './rows';

/** One sweep of the relaxation method over unit rows. Counts its projections in moves[0]. */
export function sweep(
  rows: u32,
  indexBytes: u32,
  rowPtr: Indices<u32>,
  colIndex: usize,
  values: Reals,
  lower: Reals,
  upper: Reals,
  hasBox: Reals,
  xLower: Reals,
  xUpper: Reals,
  threshold: Reals,
  relaxation: f64,
  x: Reals,
  moves: Reals,
): void {
  const epsilon = threshold[0];
  const boxed = hasBox[0] !== 0;
  let count = 0;
  for (let i: u32 = 0; i < rows; i++) {
    const start = rowPtr[i];
    const end = rowPtr[i + 1];
    const Ax = inline.always(dot(indexBytes, colIndex, values, start, end, x));
    const above = Ax - upper[i];
    const below = lower[i] - Ax;
    if (!(above > epsilon || below > epsilon)) continue;

    count++;
    add(indexBytes, colIndex, values, start, end, relaxation * (above > epsilon ? -above : below), x);
    if (!boxed) continue;
    for (let k = start; k < end; k++) {
      const j = inline.always(columnOf(indexBytes, colIndex, start, k));
      if (x[j] < xLower[j]) x[j] = xLower[j];
      else if (x[j] > xUpper[j]) x[j] = xUpper[j];
    }
  }
  moves[0] = count;
}
