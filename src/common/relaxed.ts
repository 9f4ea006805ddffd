/** The discrete conditions of a model that its continuous relaxation leaves out. */
export interface Relaxed {
  /** The columns that must be whole numbers. */
  integer: number[];
  /** The columns that must be 0, or else within these bounds. */
  semiContinuous: { column: number; lower: number; upper: number }[];
}
