import { benchmarkFiles, hasData, modelName, NO_DATA, readData } from '../../scripts/data.js';
import type { Row, Table } from '../../src/benchmark/measure.js';
import { readModel } from '../../src/io/index.js';
import { installClarabel, solveWithClarabel } from '../peers/clarabel.js';
import { compareLaps, isDecided, type Lap, solveModel } from '../real-models.js';

const LIMIT = 10;

/** The quadratic programs of Maros and Mészáros beside native Clarabel, both with their defaults. */
export async function qpSuite(): Promise<Table[]> {
  const title = 'Quadratic programs';
  if (!hasData) return [{ title, rows: [], notes: [NO_DATA] }];
  const obstacle = installClarabel();
  const rows: Row[] = [];
  const laps: [Lap, Lap][] = [];
  for (const entry of benchmarkFiles(/^maros-meszaros\//)) {
    const model = await readModel(readData(entry.file));
    const ours = await solveModel(model, entry, 'optimum', LIMIT);
    const peer = obstacle ? { status: '', seconds: Number.NaN } : solveWithClarabel(model, LIMIT);
    const { status, by = '', error = Number.NaN, seconds } = ours;
    laps.push([ours, peer]);
    rows.push({
      model: modelName(entry),
      status,
      by,
      error,
      s: seconds,
      Clarabel: peer.status,
      'Clarabel s': peer.seconds,
    });
  }
  if (obstacle) return [{ title, rows, notes: [`There is no peer: ${obstacle}`] }];
  const ofBoth = laps.filter((pair) => pair.every(isDecided));
  const notes = [
    compareLaps(laps, 'Clarabel', 0.01, LIMIT),
    `Where both finish: ${compareLaps(ofBoth, 'Clarabel', 0.01, LIMIT)}`,
  ];
  return [{ title, rows, notes }];
}
