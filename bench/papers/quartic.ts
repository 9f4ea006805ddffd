/** The experiments of Dragomir and Nesterov, on the least ‖Ax‖₄⁴ - c·x. The paper has only plots. */

import type { Table } from '../../src/benchmark/measure.js';
import * as h from '../../src/index.js';
import { beside, inTurn } from './cells.js';
import { Draws, dot } from './draws.js';
import { stepsWhile } from './trace.js';

const [GAP, MOST_STEPS] = [1e-8, 10_000];

interface Instance {
  A: h.DenseMatrix;
  c: number[];
}

/** By Gram and Schmidt, twice over. */
function orthonormalised(vectors: number[][]): number[][] {
  const basis: number[][] = [];
  for (const v of vectors) {
    for (const q of [...basis, ...basis]) {
      const overlap = dot(q, v);
      for (let i = 0; i < v.length; i++) v[i] -= overlap * q[i];
    }
    const length = Math.sqrt(dot(v, v));
    basis.push(v.map((entry) => entry / length));
  }
  return basis;
}

/** A = U diag(σ) Vᵀ, with σ evenly spaced from `least` to 1, and a unit c. `U` lists its columns. */
function instanceOf(draws: Draws, U: number[][], least: number): Instance {
  const [rows, cols] = [U[0].length, U.length];
  const V = orthonormalised(draws.normalRows(cols, cols));
  const values = new Float64Array(rows * cols);
  for (let k = 0; k < cols; k++) {
    const sigma = least + ((1 - least) * k) / (cols - 1);
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < cols; j++) values[i * cols + j] += U[k][i] * sigma * V[k][j];
  }
  return { A: h.dense({ rows, cols, values }), c: orthonormalised([draws.normal(cols)])[0] };
}

function objective({ A, c }: Instance, x: Float64Array): number {
  return A.times(x).reduce((sum, u) => sum + (u * u) ** 2, 0) - dot(c, x);
}

/** The paper's baseline: gradient descent with Armijo's rule, which doubles its step before each search. */
function stepsOfPlainDescent(instance: Instance, target: number): number | undefined {
  const { A, c } = instance;
  let [x, value, t] = [new Float64Array(A.cols), 0, 1];
  for (let step = 1; step <= MOST_STEPS; step++) {
    const slope = A.transposeTimes(A.times(x).map((u) => 4 * u * u * u)).map((entry, j) => entry - c[j]);
    const [from, before, squares] = [x, value, slope.reduce((sum, entry) => sum + entry * entry, 0)];
    for (t *= 2; ; t /= 2) {
      x = from.map((entry, j) => entry - t * slope[j]);
      value = objective(instance, x);
      if (value <= before - (t * squares) / 2) break;
    }
    if (value <= target) return step;
  }
  return undefined;
}

/** The steps that each method takes to the relative gap. */
async function race(
  instance: Instance,
  methods: Record<string, h.Method | 'plain'>,
): Promise<Record<string, string>> {
  const problem = h.convexQuartic(instance);
  const best = await h.solve(problem, { backend: 'cpu', tolerance: 1e-9 });
  if (best.status !== 'solved') throw new Error(best.message);
  const target = best.objective * (1 - GAP);
  const isFar = (x: Float64Array): boolean => objective(instance, x) > target;
  const cells = await inTurn(Object.entries(methods), async ([name, method]) => [
    name,
    beside(
      method === 'plain'
        ? stepsOfPlainDescent(instance, target)
        : await stepsWhile(problem, { method, maxIterations: MOST_STEPS }, isFar),
    ),
  ]);
  return Object.fromEntries(cells);
}

async function accelerationTable(): Promise<Table> {
  const draws = new Draws(17);
  const U = orthonormalised(draws.normalRows(200, 400));
  const rows = await inTurn([0.1, 0.01, 0.001], async (least) => ({
    'least singular value': String(least),
    ...(await race(instanceOf(draws, U, least), {
      'plain descent': 'plain',
      homogenised: h.homogenizedGd(),
      accelerated: h.homogenizedAgd(),
      restarted: h.homogenizedAgdRestart(),
      'adaptive restarts': h.homogenizedAgdRestart({ restart: 'adaptive' }),
    })),
  }));
  const notes = [
    `A is 400 x 200, a fifth of the paper's sides. Runs end after ${MOST_STEPS} steps.`,
    'The gap is seen only at checks, so a count may be too high by 16 and an eighth.',
  ];
  return { title: 'Dragomir and Nesterov, Figure 1: steps to a relative gap of 1e-8', rows, notes };
}

async function preconditionerTable(): Promise<Table> {
  const draws = new Draws(18);
  const rows = await inTurn([1, 100], async (boost) => {
    const even = draws.normalRows(500, 20).map((row) => orthonormalised([row])[0]);
    const U = orthonormalised(even[0].map((_, j) => even.map((row, i) => row[j] * (i < 10 ? boost : 1))));
    return {
      coherence: Math.max(...even.map((_, i) => U.reduce((sum, column) => sum + column[i] ** 2, 0))).toFixed(
        3,
      ),
      ...(await race(instanceOf(draws, U, 0.01), {
        none: h.homogenizedGd(),
        uniform: h.homogenizedGd({ preconditioner: 'uniform' }),
        'Algorithm 3': h.lewisWeightsQuartic({ acceleration: 'none' }),
        damped: h.lewisWeightsDamped({ acceleration: 'none' }),
      })),
    };
  });
  return {
    title: 'Dragomir and Nesterov, Figure 2: steps of Algorithm 1, by preconditioner',
    rows,
    notes: [],
  };
}

export async function quarticTables(): Promise<Table[]> {
  return [await accelerationTable(), await preconditionerTable()];
}
