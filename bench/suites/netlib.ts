import { dataFiles, hasData, modelName, NO_DATA, readData } from '../../scripts/data.js';
import type { Row, Table } from '../../src/benchmark/measure.js';
import { readModel } from '../../src/io/index.js';
import { solveWithHighs } from '../highs.js';
import { compareLaps, type Lap, once, solveModel } from '../real-models.js';
import type { Setting } from './setting.js';

const LIMIT = 10;

/** The netlib models with default options, and their optima beside HiGHS. */
export async function netlibSuite({ highs }: Setting): Promise<Table[]> {
  if (!hasData) return [{ title: 'netlib', rows: [], notes: [NO_DATA] }];
  const feasible: Row[] = [];
  const laps: [Lap, Lap][] = [];
  for (const entry of dataFiles(/^netlib\//)) {
    const model = await readModel(readData(entry.file));
    const point = await solveModel(model, entry, 'point', LIMIT);
    const best = await solveModel(model, entry, 'optimum', LIMIT);
    const [{ status }, seconds] = await once(() => solveWithHighs(highs, model, { time_limit: LIMIT }));
    laps.push([best, { status, seconds }]);
    feasible.push({
      ...{ model: modelName(entry), point: point.status, by: point.by ?? '', s: point.seconds },
      ...{ optimum: best.status, error: best.error ?? '', 'optimum s': best.seconds, 'HiGHS s': seconds },
    });
  }

  const infeasible: Row[] = [];
  for (const entry of dataFiles(/^netlib-infeasible\//)) {
    const {
      status,
      by = '',
      seconds,
    } = await solveModel(await readModel(readData(entry.file)), entry, 'point', LIMIT);
    infeasible.push({ model: modelName(entry), status, by, s: seconds });
  }
  const tally = (rows: Row[], column: string, status: string): string =>
    `${column} ${status}: ${rows.filter((row) => row[column] === status).length} of ${rows.length}.`;
  return [
    {
      title: 'netlib',
      rows: feasible,
      notes: [tally(feasible, 'point', 'solved'), compareLaps(laps, 'HiGHS', 0.01, LIMIT)],
    },
    {
      title: 'netlib, infeasible',
      rows: infeasible,
      notes: [tally(infeasible, 'status', 'infeasible'), tally(infeasible, 'status', 'solved')],
    },
  ];
}
