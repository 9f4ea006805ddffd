import { basename } from 'node:path';
import { type DataFile, dataFiles, hasData, NO_DATA, readData } from '../../scripts/data.js';
import type { Row, Table } from '../../src/benchmark/measure.js';
import { distance } from '../../src/benchmark/system.js';
import { linearProgram, linearSystem, type Result, solve } from '../../src/index.js';
import { readModel } from '../../src/io/index.js';
import { checked, isCertificate, programResidual } from '../claims.js';
import { solveWithHighs } from '../highs.js';
import type { Setting } from './setting.js';

const timeLimit = 10;
const TOLERANCE = 1e-6;

async function once<T>(action: () => T | Promise<T>): Promise<[T, seconds: number]> {
  const began = performance.now();
  return [await action(), (performance.now() - began) / 1000];
}

const decidedBy = ({ stages }: Result): string => stages[stages.length - 1].method;
const nameOf = ({ file }: DataFile): string => basename(file).split('.')[0];

/** The netlib models with default options. Each claim is checked by code of the benchmark's own. */
export async function netlibSuite({ highs }: Setting): Promise<Table[]> {
  if (!hasData) return [{ title: 'netlib', rows: [], notes: [NO_DATA] }];
  const feasible: Row[] = [];
  for (const entry of dataFiles(/^netlib\//)) {
    const model = await readModel(readData(entry.file));
    const [point, pointSeconds] = await once(() => solve(linearSystem(model), { timeLimit }));
    const [best, bestSeconds] = await once(() => solve(linearProgram(model), { timeLimit }));
    const [, peerSeconds] = await once(() => solveWithHighs(highs, model, { time_limit: timeLimit }));
    const optimum = entry.reference.objective ?? Number.NaN;
    const error = Math.abs((best.objective ?? Number.NaN) - optimum) / (1 + Math.abs(optimum));
    const isOptimal = error <= 1e-4 && programResidual(model, best.x, best.duals ?? []) <= TOLERANCE;
    feasible.push({
      model: nameOf(entry),
      point: checked(point, distance(model, point.x) <= TOLERANCE),
      by: decidedBy(point),
      s: pointSeconds,
      optimum: checked(best, isOptimal),
      error,
      'optimum by': decidedBy(best),
      'optimum s': bestSeconds,
      'HiGHS s': peerSeconds,
    });
  }

  const infeasible: Row[] = [];
  for (const entry of dataFiles(/^netlib-infeasible\//)) {
    const model = await readModel(readData(entry.file));
    const [result, seconds] = await once(() => solve(linearSystem(model), { timeLimit }));
    const { certificate, conflicts = [], x } = result;
    infeasible.push({
      model: nameOf(entry),
      status: checked(
        result,
        certificate ? isCertificate(model, certificate) : distance(model, x) <= TOLERANCE,
      ),
      by: decidedBy(result),
      s: seconds,
      rows: model.A.rows,
      'rows in conflict': conflicts.filter(({ kind }) => kind === 'row').length,
    });
  }

  const tally = (rows: Row[], column: string, status: string): string =>
    `${column} ${status}: ${rows.filter((row) => row[column] === status).length} of ${rows.length}.`;
  return [
    {
      title: 'netlib',
      rows: feasible,
      notes: [tally(feasible, 'point', 'solved'), tally(feasible, 'optimum', 'solved')],
    },
    {
      title: 'netlib, infeasible',
      rows: infeasible,
      notes: [tally(infeasible, 'status', 'infeasible'), tally(infeasible, 'status', 'solved')],
    },
  ];
}
