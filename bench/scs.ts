/** Solves one of the headline systems with SCS. It has a process of its own, as its factorisation cannot be stopped. */

import { boundsOf, distance, type PlainSystem } from '../src/benchmark/system.js';
import { headlineSystems, TOLERANCE } from './headline.js';
import { loadScs } from './peers/index.js';

/** Ax + s = b with s >= 0, by columns. */
function conicForm(system: PlainSystem): { m: number } & Record<string, number | number[]> {
  const { rows, cols, rowPtr, colIndex, values } = system.A;
  const { lower, upper, xLower, xUpper } = boundsOf(system);
  const columns = Array.from({ length: cols }, () => ({ places: [] as number[], entries: [] as number[] }));
  const b: number[] = [];
  const add = (sign: number, bound: number, indices: ArrayLike<number>, row: ArrayLike<number>): void => {
    if (!Number.isFinite(bound)) return;
    for (let k = 0; k < row.length; k++) {
      columns[indices[k]].places.push(b.length);
      columns[indices[k]].entries.push(sign * row[k]);
    }
    b.push(sign * bound);
  };
  for (const [sign, ofRows, ofX] of [
    [1, upper, xUpper],
    [-1, lower, xLower],
  ] as const) {
    for (let i = 0; i < rows; i++)
      add(
        sign,
        ofRows[i],
        colIndex.subarray(rowPtr[i], rowPtr[i + 1]),
        values.subarray(rowPtr[i], rowPtr[i + 1]),
      );
    for (let j = 0; j < cols; j++) add(sign, ofX[j], [j], [1]);
  }
  const starts = [0];
  for (const { places } of columns) starts.push(starts[starts.length - 1] + places.length);
  const [A_i, A_x] = [columns.flatMap(({ places }) => places), columns.flatMap(({ entries }) => entries)];
  return { m: b.length, n: cols, A_p: starts, A_i, A_x, b, c: Array(cols).fill(0) };
}

const [, make] = (await headlineSystems())[Number(process.argv[2])];
const [system, scs] = [make(), await loadScs()];
const data = conicForm(system);
const settings = new scs.ScsSettings();
scs.setDefaultSettings(settings);
Object.assign(settings, { epsAbs: TOLERANCE, epsRel: 0, verbose: 0 });
const began = performance.now();
const { x } = scs.solve(data, { z: 0, l: data.m }, settings);
console.log(JSON.stringify({ ms: performance.now() - began, residual: distance(system, x) }));
