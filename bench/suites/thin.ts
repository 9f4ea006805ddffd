import { geometricMean, type Row, race, type Table } from '../../src/benchmark/measure.js';
import { nameOf, planted } from '../../src/benchmark/planted.js';
import { timeSolve } from '../../src/benchmark/timed-solve.js';
import { THIN, TOLERANCE } from '../headline.js';
import { fastestHighs } from '../highs-race.js';

const SEEDS = [1, 2, 3, 4, 5];

/** Several thin systems of one shape, which differ much in how hard they are, beside HiGHS's PDLP. */
export async function thinSuite(): Promise<Table[]> {
  const rows: Row[] = [];
  for (const seed of SEEDS) {
    const system = planted(THIN, seed);
    const [{ ms, value }, highs] = await race(
      () => timeSolve(system, { backend: 'cpu', tolerance: TOLERANCE }),
      () => fastestHighs(system, ['PDLP']),
    );
    const stages = value.stages.map(({ method, iterations }) => `${method} ${iterations}`).join(', ');
    rows.push({ seed, status: value.status, stages, ms, 'HiGHS ms': highs.ms, 'speed-up': highs.ms / ms });
  }
  const mean = geometricMean(rows.map((row) => Number(row['speed-up'])));
  return [
    { title: nameOf(THIN), rows, notes: [`The geometric mean of the speed-ups is ${mean.toPrecision(3)}.`] },
  ];
}
