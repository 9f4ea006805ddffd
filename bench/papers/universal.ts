/** The three experiments of Doikov, Mishchenko and Nesterov, "Super-Universal Regularized Newton Method". */

import type { Row, Table } from '../../src/benchmark/measure.js';
import * as h from '../../src/index.js';
import { stepsWhile } from './trace.js';
import { mersenneTwister } from './twister.js';

export interface Experiment {
  name: string;
  f: h.SmoothFunction;
  /** A run counts its steps until f is below this. */
  target: number;
  /** `rerun` is the count of an independent computation, and `plotted` that of the authors' plots. */
  runs: { name: string; method: h.Method; rerun: number; plotted?: number }[];
}

/** The authors' data: rows of numbers from -1 to 1, and then a vector. */
function draw(rows: number, cols: number, length: number): [number[][], number[]] {
  const random = mersenneTwister(3124);
  const vector = (count: number): number[] => Array.from({ length: count }, () => 2 * random() - 1);
  return [Array.from({ length: rows }, () => vector(cols)), vector(length)];
}

const universal = h.superUniversalNewton;

export function polytope(): Experiment {
  const [A, upper] = draw(200, 100, 200);
  return {
    name: 'Polytope',
    f: h.violations({ A, upper, power: 3 }),
    target: 1.228136575e-4 + 1e-10,
    runs: [
      { name: 'α = 1', method: universal({ hessian: 'dense' }), rerun: 157, plotted: 165 },
      { name: 'α = 2/3', method: universal({ hessian: 'dense', alpha: 2 / 3 }), rerun: 166, plotted: 165 },
      { name: 'α = 1, conjugate gradients', method: universal({ hessian: 'products' }), rerun: 169 },
    ],
  };
}

function softMaximum(): Experiment {
  const [size, mu] = [500, 0.05];
  const [columns, b] = draw(size, 1000, 1000);
  const drawn = b.map((_, i) => columns.map((column) => column[i]));
  const metric = columns.map((u) => columns.map((v) => u.reduce((sum, entry, i) => sum + entry * v[i], 0)));
  // So that the minimiser is 0.
  const slope = h.softMaximum({ A: drawn, b, mu }).gradient(new Float64Array(size));
  const counts = [
    ['1', 1, 503, 510],
    ['2/3', 2 / 3, 532, 525],
    ['1/2', 0.5, 561, 570],
    ['0', 0, 531, 530],
  ] as const;
  return {
    name: 'Soft maximum',
    f: h.softMaximum({ A: drawn.map((row) => row.map((entry, j) => entry - slope[j])), b, mu }),
    target: 1.151061378106 + 1e-8,
    runs: counts.map(([name, alpha, rerun, plotted]) => ({
      ...{ name: `α = ${name}`, rerun, plotted },
      method: universal({ alpha, metric, hessian: 'dense' }),
    })),
  };
}

export function worstInstance(): Experiment {
  const [size, H] = [500, Math.sqrt(48)];
  const rows = Array.from({ length: size }, (_, i) => i);
  const entries = [...rows.map((i) => [i, i, 1]), ...rows.slice(1).map((i) => [i - 1, i, -1])];
  const [rowIndex, colIndex, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  const A = h.coo({ rows: size, cols: size, rowIndex, colIndex, values });
  return {
    name: 'Worst instance',
    f: h.sumOf([h.violations({ A, lower: 0, upper: 0, power: 3 })], [1 / 3]),
    target: 1e-8,
    runs: [
      { name: 'α = 1', method: universal({ H, hessian: 'dense' }), rerun: 506, plotted: size },
      { name: 'α = 1/2', method: universal({ H, hessian: 'dense', alpha: 0.5 }), rerun: 506, plotted: size },
      { name: 'α = 1, conjugate gradients', method: universal({ H, hessian: 'products' }), rerun: 506 },
    ],
  };
}

/** From (1, ..., 1). */
export function stepsToTarget({ f, target }: Experiment, method: h.Method): Promise<number | undefined> {
  const x0 = new Float64Array(f.dimension ?? 0).fill(1);
  return stepsWhile(h.minimize({ f }), { method, x0, maxIterations: 1000 }, (x) => f.value(x) >= target);
}

export async function universalTable(): Promise<Table> {
  const rows: Row[] = [];
  for (const experiment of [polytope(), softMaximum(), worstInstance()]) {
    for (const { name, method, rerun, plotted = '' } of experiment.runs) {
      const steps = (await stepsToTarget(experiment, method)) ?? 'not reached';
      rows.push({ experiment: experiment.name, run: name, steps, rerun, plotted });
    }
  }
  return { title: 'Doikov, Mishchenko and Nesterov: steps to the target', rows, notes: [] };
}
