/** The experiments of the papers, beside what the papers report. Each cell is "ours (theirs)". */
import type { Table } from '../../src/benchmark/measure.js';
import { aggregationTable } from './aggregation.js';
import { inTurn } from './cells.js';
import { frankWolfeTable } from './frank-wolfe.js';
import { denoisingTable, eigenvalueTable, malitskyTable, signalTable } from './monotone.js';
import { quarticTables } from './quartic.js';
import { spectrumTable } from './spectrum.js';
import { splitTables } from './split.js';
import { universalTable } from './universal.js';

// biome-ignore format: a list
const TABLES: readonly (() => Promise<Table | Table[]>)[] = [
  spectrumTable, splitTables,
  signalTable, malitskyTable, denoisingTable, eigenvalueTable, universalTable,
  frankWolfeTable, quarticTables, aggregationTable,
];

export async function papersSuite(): Promise<Table[]> {
  return (await inTurn(TABLES, (make) => make())).flat();
}
