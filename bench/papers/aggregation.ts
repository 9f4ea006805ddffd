/** The rate of Ermoliev, Kryazhimskii and Ruszczyński's basic method. */

import type { Row, Table } from '../../src/benchmark/measure.js';
import * as h from '../../src/index.js';
import { inTurn } from './cells.js';
import { dot } from './draws.js';

interface Program {
  problem: h.Problem;
  x0: number[];
  violation(x: Float64Array): number;
}

/** A linear program on the unit box, whose equations hold at its centre. It starts at the best corner. */
export function program(rows: number, cols: number): Program {
  const A = Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (_, j) => Math.sin(1 + 3 * i + 7 * j * j + i * i * (j + 1))),
  );
  const b = A.map((row) => dot(row, Array(cols).fill(0.5)));
  const c = Array.from({ length: cols }, (_, j) => Math.cos(1 + 2 * j));
  const over = h.box({ lower: 0, upper: 1 });
  return {
    problem: h.minimize({ f: h.quadratic({ c }), over, subjectTo: [{ A, lower: b, upper: b }] }),
    x0: c.map((cost) => Number(cost < 0)),
    violation: (x) => Math.hypot(...A.map((row, i) => dot(row, x) - b[i])),
  };
}

export async function aggregationTable(): Promise<Table> {
  const { problem, x0, violation } = program(20, 60);
  const rows = await inTurn([undefined, 'line-search'] as const, async (step) => {
    const row: Row = { 'step rule': step ?? '1/k' };
    for (const maxIterations of [100, 1000, 10_000]) {
      const { x } = await h.solve(problem, {
        method: h.aggregationBasic({ step }),
        x0,
        maxIterations,
        backend: 'cpu',
      });
      row[`${maxIterations} steps`] = violation(x);
    }
    return row;
  });
  return { title: 'Ermoliev, Kryazhimskii and Ruszczyński: the violation', rows, notes: [] };
}
