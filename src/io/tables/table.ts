/** Numbers that are to be written. Each format keeps what it can of the words. */
export interface Table {
  rows: number;
  cols: number;
  /** Row after row. */
  values: Float64Array;
  /** What the numbers are. */
  title?: string;
  rowNames?: readonly string[];
}
