import { median, type Table } from '../../src/benchmark/measure.js';
import { LARGE, nameOf, planted } from '../../src/benchmark/planted.js';
import { linearSystem, solve } from '../../src/index.js';
import { bundleSize } from '../bundle-size.js';
import { inChild } from '../child.js';

type Large = Record<'ms' | 'iterations' | 'bytes' | 'productMs', number>;

const SMALL_RUNS = 2000;

/** What the largest and the smallest problems cost. */
export async function sizesSuite(): Promise<Table[]> {
  const shapes = [1, 10].map((factor) => ({
    ...LARGE,
    rows: factor * LARGE.rows,
    cols: factor * LARGE.cols,
  }));
  const runs = shapes.map(({ rows, cols, perRow }) => {
    const run = inChild<Large>('largeSolve', [rows, cols, perRow]);
    if (typeof run === 'string') throw new Error(`A large solve ${run}`);
    return run;
  });
  const large = runs.map(({ ms, iterations, bytes, productMs }, k) => ({
    ...{ system: nameOf(shapes[k]), ms, iterations, 'ms a pass': ms / iterations },
    'growth of a pass': ms / iterations / (runs[0].ms / runs[0].iterations),
    ...{ 'product ms': productMs, 'growth of a product': productMs / runs[0].productMs },
    ...{
      'growth of memory': bytes / runs[0].bytes,
      'bytes a nonzero': bytes / (shapes[k].rows * shapes[k].perRow),
    },
  }));

  const system = planted({ rows: 10, cols: 10, perRow: 10, slack: 0.1 });
  const [times, threads]: number[][] = [[], []];
  for (let run = 0; run < SMALL_RUNS; run++) {
    const began = performance.now();
    const { stages } = await solve(linearSystem(system));
    times.push(performance.now() - began);
    threads.push(...stages.map((stage) => stage.threads ?? 0));
  }
  const small = {
    '10 x 10 ms': median(times),
    threads: Math.max(...threads),
    'gzipped KB': (await bundleSize()) / 1000,
  };
  return [
    {
      title: 'Ten times the nonzeros',
      rows: large,
      notes: ['A pass is the whole solve over its sweeps. Memory is the peak beyond the caller’s arrays.'],
    },
    { title: 'A small solve, and a bundle of solve and linearSystem', rows: [small], notes: [] },
  ];
}
