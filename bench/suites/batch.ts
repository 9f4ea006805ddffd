import {
  adapterCaveat,
  namesSoftware,
  type Row,
  race,
  type Table,
  time,
} from '../../src/benchmark/measure.js';
import { nameOf, planted, type Shape, seededRandom, TABLE_ONE } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import { TOLERANCE } from '../../src/benchmark/timed-solve.js';
import { csr, linearSystem, type Result, solve, solveBatch } from '../../src/index.js';
import type { Setting } from './setting.js';

const SYSTEMS = 256;
/** A software adapter is too slow for the others. */
const SMALL: Shape = { rows: 400, cols: 200, perRow: 20, slack: 0.1 };

/** Systems that share A, each with a hidden point of its own. The separate solves share a validated matrix. */
export async function batchSuite({ adapter }: Setting): Promise<Table[]> {
  const rows = [await rowOf(TABLE_ONE[0], 'cpu'), await rowOf(TABLE_ONE[6], 'cpu')];
  if (adapter) rows.push(await rowOf(namesSoftware(adapter) ? SMALL : TABLE_ONE[0], 'webgpu'));
  const notes = adapterCaveat(adapter);
  return [{ title: `${SYSTEMS} systems as a batch`, rows, notes }];
}

async function rowOf(shape: Shape, backend: 'cpu' | 'webgpu'): Promise<Row> {
  const given = planted(shape).A;
  const [A, random] = [csr(given), seededRandom(2)];
  const norms = A.measureRows();
  const cases = Array.from({ length: SYSTEMS }, () => {
    const hidden = new Float64Array(A.cols).map(() => 2 * random() - 1);
    return { upper: A.times(hidden).map((value, i) => value + shape.slack * random() * norms[i]) };
  });
  const options = { backend, tolerance: TOLERANCE };
  const oneByOne = async (): Promise<Result[]> => {
    const results: Result[] = [];
    for (const bounds of cases) results.push(await solve(linearSystem({ A, ...bounds }), options));
    return results;
  };
  const [together, apart] = await race(
    () => time(() => solveBatch(linearSystem({ A }), cases, options)),
    () => time(oneByOne),
  );
  const holds = ({ x }: Result, k: number): boolean =>
    distance({ A: given, ...cases[k] }, x) <= TOLERANCE * 1.001;
  if (![together, apart].every(({ value }) => value.every(holds)))
    throw new Error('A system fails the independent check');
  return {
    system: nameOf(shape),
    backend,
    'batch ms': together.ms,
    'separate ms': apart.ms,
    'speed-up': apart.ms / together.ms,
  };
}
