/** Seeded random systems with a known solution. */

export interface Shape {
  rows: number;
  cols: number;
  perRow: number;
  /** Each row passes the hidden point at a distance drawn uniformly from 0 to this. */
  slack: number;
}

/** Bare arrays, so that each solver pays for its own validation and set-up. */
export interface Sparse {
  rows: number;
  cols: number;
  rowPtr: Int32Array;
  colIndex: Int32Array;
  values: Float64Array;
}

export interface Planted {
  A: Sparse;
  upper: Float64Array;
  hidden: Float64Array;
}

/** Uniform in [0, 1): a Weyl sequence through the finaliser of MurmurHash3. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Entries and the hidden point are uniform in (-1, 1). */
export function planted({ rows, cols, perRow, slack }: Shape, seed = 1): Planted {
  const random = seededRandom(seed);
  const signed = (): number => 2 * random() - 1;
  const hidden = new Float64Array(cols).map(signed);
  const rowPtr = new Int32Array(rows + 1).map((_, i) => i * perRow);
  const colIndex = new Int32Array(rows * perRow);
  const values = new Float64Array(rows * perRow).map(signed);
  const upper = new Float64Array(rows).map((_, i) => {
    const chosen = new Set<number>();
    while (chosen.size < perRow) chosen.add(Math.floor(random() * cols));
    colIndex.set(Int32Array.from(chosen).sort(), rowPtr[i]);
    let product = 0;
    let squares = 0;
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      product += values[k] * hidden[colIndex[k]];
      squares += values[k] ** 2;
    }
    return product + slack * random() * Math.sqrt(squares);
  });
  return { A: { rows, cols, rowPtr, colIndex, values }, upper, hidden };
}

export function nameOf({ rows, cols, perRow, slack }: Shape): string {
  return `${rows} x ${cols}, ${perRow} a row, slack ${slack}`;
}

/** The seven sizes of Yang and Murty's Table 1. */
export const TABLE_ONE: readonly Shape[] = [
  [5000, 2500, 50],
  [5000, 5000, 50],
  [10_000, 2500, 25],
  [10_000, 5000, 20],
  [10_000, 10_000, 40],
  [18_000, 5000, 25],
  [18_000, 9000, 18],
].map(([rows, cols, perRow]) => ({ rows, cols, perRow, slack: 0.1 }));

export const LARGE: Shape = { rows: 100_000, cols: 50_000, perRow: 40, slack: 0.1 };
export const HEADLINE: readonly Shape[] = [TABLE_ONE[0], TABLE_ONE[6], LARGE];
