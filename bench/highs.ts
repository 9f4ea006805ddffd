/** HiGHS, compiled to WebAssembly, as a peer. It is handed arrays, so it parses no text. */
import type { Highs } from 'highs';
import { boundsOf, type PlainSystem } from '../src/benchmark/system.js';

export type HighsSettings = Record<string, string | number | boolean>;

/** Its fastest setting on planted systems. */
export const PDLP: HighsSettings = { solver: 'pdlp', presolve: 'off' };

export interface HighsAnswer {
  status: string;
  x: Float64Array;
  objective: number;
}

export function solveWithHighs(
  highs: Highs,
  system: PlainSystem & { cost?: ArrayLike<number> },
  settings: HighsSettings,
): HighsAnswer {
  const { rows, cols, rowPtr, colIndex, values } = system.A;
  const { lower, upper, xLower, xUpper } = boundsOf(system);
  const model = highs.createModel();
  try {
    model.options.set({ output_flag: false, ...settings });
    model.passModel({
      numRows: rows,
      numCols: cols,
      colCost: system.cost ? Float64Array.from(system.cost) : new Float64Array(cols),
      colLower: xLower,
      colUpper: xUpper,
      rowLower: lower,
      rowUpper: upper,
      matrix: { format: 'csr', numRows: rows, numCols: cols, starts: rowPtr, indices: colIndex, values },
    });
    model.run();
    const code = model.getModelStatus();
    const [status] = Object.entries(highs.constants.modelStatus).find(([, value]) => value === code) ?? [
      'unknown',
    ];
    return { status, x: model.getSolution().colValue, objective: model.getObjectiveValue() };
  } finally {
    model.dispose();
  }
}
