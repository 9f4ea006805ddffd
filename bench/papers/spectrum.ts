/** A stand-in for Combettes's spectrum recovery, whose signal is only a picture: four blurred peaks in uniform noise. */

import type { Row, Table } from '../../src/benchmark/measure.js';
import { seededRandom } from '../../src/benchmark/planted.js';
import { box, convolution, levelSet, solve, splitFeasibility, surrogateSplitting } from '../../src/index.js';
import { table } from './instances.js';

const N = 1024;
const bell = (offset: number, width: number): number => Math.exp(-((offset / width) ** 2) / 2);
const squares = (v: ArrayLike<number>): number =>
  Array.from(v).reduce((sum, entry) => sum + entry * entry, 0);

export async function spectrumTable(): Promise<Table> {
  const taps = table(225, (k) => bell(k - 112, 28));
  const total = taps.reduce((sum, tap) => sum + tap);
  const L = convolution({ shape: N, kernel: taps.map((tap) => tap / total), boundary: 'periodic' });
  const peaks = [
    [250, 1],
    [330, 0.7],
    [600, 0.9],
    [800, 0.5],
  ];
  const blurred = L.times(
    Float64Array.from(
      table(N, (j) => peaks.reduce((sum, [at, height]) => sum + height * bell(j - at, 8), 0)),
    ),
  );
  const random = seededRandom(1);
  const noise = table(N, () => random() - 0.5);
  const gain = Math.sqrt((10 ** 0.756 * squares(noise)) / squares(blurred));
  const y = blurred.map((v, i) => gain * v + noise[i]);

  const metric = convolution({ shape: N, kernel: [-1, 3, -1], boundary: 'periodic' });
  const energy = levelSet({
    value: (v) => squares(v.map((e, i) => e - y[i])) - 90.008,
    subgradient: (v) => v.map((e, i) => 2 * (e - y[i])),
  });
  const slabs = box({ lower: y.map((v) => v - 0.5), upper: y.map((v) => v + 0.5) });
  const problem = splitFeasibility({
    sets: [box({ lower: 0 })],
    outputs: [{ A: L, sets: [energy, slabs] }],
    metric,
    nearestTo: 0,
  });

  const rows: Row[] = [];
  for (const maxIterations of [100, 1000, 10_000, undefined]) {
    const { x, stages, status } = await solve(problem, {
      method: maxIterations ? surrogateSplitting() : undefined,
      maxIterations,
    });
    const Rx = metric.times(x);
    rows.push({
      method: stages.map(({ method, iterations }) => `${method} ${iterations}`).join(', '),
      status,
      J: x.reduce((sum, v, j) => sum + v * Rx[j], 0),
      'worst slab': L.times(x).reduce((most, v, i) => Math.max(most, Math.abs(v - y[i]) - 0.5), 0),
      s: stages.reduce((sum, { seconds }) => sum + seconds, 0),
    });
  }
  return { title: 'Combettes, spectrum recovery', rows, notes: ['The last row is the automatic choice.'] };
}
