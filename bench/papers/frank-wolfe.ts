/** The experiments of Dvurechensky, Ostroukhov, Safin, Shtern and Staudigl, on self-concordant Frank-Wolfe methods. */

import type { Row, Table } from '../../src/benchmark/measure.js';
import * as h from '../../src/index.js';
import { inTurn } from './cells.js';
import { Draws } from './draws.js';

interface Instance {
  input: h.MinimizeInput;
  x0: number[];
}

const STEPS = 2000;
const SEEDS = [1, 2, 3, 4];

function portfolio(assets: number, seed: number): Instance {
  const A = new Draws(seed).normalRows(1000, assets).map((row) => row.map((entry) => 1 + 0.1 * entry));
  return { input: { f: h.logUtility({ A }), over: h.simplex() }, x0: Array(assets).fill(1 / assets) };
}

/** The paper gives neither its counts nor its radius. This has the shape of its smallest set: 14 ones in a row of 123. */
function counts(seed: number): Instance {
  const [draws, size, total] = [new Draws(seed), 123, 10];
  const A = draws
    .uniformRows(1605, size)
    .map((row, i) => row.map((u, j) => Number(u < 13 / size || j === i % size)));
  const f = h.poisson({ A, counts: draws.uniform(1605).map((u) => (u < 0.25 ? 2 : 1)) });
  return { input: { f, over: h.solidSimplex({ total }) }, x0: Array(size).fill(total / size) };
}

/** For each method, the geometric mean over the instances of (f - f*)/|f*|, and the mean time. */
async function compare(instances: Instance[], methods: Record<string, h.Method | undefined>): Promise<Row> {
  const run = ({ input, x0 }: Instance, method?: h.Method) =>
    h.solve(h.minimize(input), {
      method,
      x0,
      backend: 'cpu',
      threads: 1,
      tolerance: 1e-9,
      maxIterations: STEPS,
    });
  const least = await inTurn(instances, async (instance) => (await run(instance)).objective ?? Number.NaN);
  const cells = await inTurn(Object.entries(methods), async ([name, method]) => {
    let [logError, seconds] = [0, 0];
    for (const [k, instance] of instances.entries()) {
      const { status, objective = Number.NaN, stages } = await run(instance, method);
      if (status === 'diverged') return [name, 'leaves the domain'];
      logError += Math.log(Math.max((objective - least[k]) / Math.abs(least[k]), 1e-12)) / instances.length;
      for (const stage of stages) seconds += stage.seconds / instances.length;
    }
    return [name, `${Math.exp(logError).toExponential(0)}, ${seconds.toFixed(2)} s`];
  });
  return Object.fromEntries(cells);
}

export async function frankWolfeTable(): Promise<Table> {
  const methods = {
    '2/(k+2)': h.fwStandard(),
    '2/(k+3)': h.fwStandard({ offset: 3 }),
    'line search': h.fwLineSearch(),
    'Variant 1': h.fwScAnalytic(),
    'Variant 2': h.fwScBacktracking(),
    pairwise: h.fwScPairwise(),
    automatic: undefined,
  };
  const rows = await inTurn([800, 1200, 1500], async (assets): Promise<Row> => {
    const instances = SEEDS.map((seed) => portfolio(assets, seed));
    return {
      problem: `Portfolio, 1000 x ${assets}`,
      ...(await compare(instances, { ...methods, LLOO: h.fwScLloo() })),
    };
  });
  rows.push({ problem: 'Poisson, 1605 x 123', ...(await compare(SEEDS.map(counts), methods)), LLOO: '' });
  return {
    title: `Dvurechensky and others: relative error and time after at most ${STEPS} steps`,
    rows,
    notes: ['Means of four samples, on one thread. Errors below 1e-12 count as that.'],
  };
}
