/** The largest files that are read. docs/files.md gives the reasons. */

export const MOST_BYTES = 2 ** 31;
/** Sixteen vectors of this length fill WebAssembly's 4 GiB. */
export const LONGEST_SIDE = 2 ** 25;
/** They take 3 GiB in a sparse matrix. */
export const MOST_ENTRIES = 2 ** 28;
/** Of a model's rows, and of its columns. Names live on the JavaScript heap, which ends the process when it is full. */
export const MOST_NAMES = 2 ** 23;
/** Half of V8's longest string. */
export const LONGEST_LINE = 2 ** 28;

/** Data files shrink by a factor of 3 to 30. One that unpacks to far more was made to exhaust memory. */
export function mostUnpacked(packedBytes: number): number {
  return Math.min(Math.max(200 * packedBytes, 2 ** 26), MOST_BYTES);
}

export function overLimit(what: string, limit: number): string {
  return `there are more ${what} than the limit of ${limit.toLocaleString('en')}`;
}
