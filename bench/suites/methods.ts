import { hasData, prostateCase } from '../../scripts/data.js';
import type { Row, Table } from '../../src/benchmark/measure.js';
import { HEADLINE, nameOf, planted } from '../../src/benchmark/planted.js';
import type { PlainSystem } from '../../src/benchmark/system.js';
import { timeSolve } from '../../src/benchmark/timed-solve.js';
import { catalogue } from '../../src/catalogue.js';
import type { Setting } from './setting.js';

/** The averaging methods need thousands of steps on these systems, so they are left out. */
const CONTENDERS = ['relaxation', 'surrogate-basic', 'surrogate-sequential', 'surrogate-combined'];

/** The measurements behind the automatic choice of a projection method. */
export async function methodsSuite({ adapter }: Setting): Promise<Table[]> {
  const systems = HEADLINE.map((shape): [string, PlainSystem] => [nameOf(shape), planted(shape)]);
  if (hasData) systems.push(['prostate, 70 Gy cap', (await prostateCase())(70) as PlainSystem]);
  const tables: Table[] = [];
  for (const backend of adapter ? (['cpu', 'webgpu'] as const) : (['cpu'] as const)) {
    const rows: Row[] = [];
    for (const [name, system] of systems) {
      const row: Row = { system: name };
      for (const { id, backends, create } of catalogue) {
        if (!CONTENDERS.includes(id) || !backends.includes(backend)) continue;
        const { ms, value } = await timeSolve(system, { backend, method: create(), maxIterations: 2000 });
        const dispatches = backend === 'webgpu' ? `, ${value.stats.dispatches}` : '';
        row[id] =
          value.status === 'solved' ? `${ms.toFixed(1)} (${value.iterations}${dispatches})` : value.status;
      }
      rows.push(row);
    }
    const title = backend === 'cpu' ? 'the CPU: ms (iterations)' : `${adapter}: ms (iterations, dispatches)`;
    tables.push({ title: `Projection methods on ${title}`, rows, notes: [] });
  }
  return tables;
}
