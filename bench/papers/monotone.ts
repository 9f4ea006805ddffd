/** The experiments on inclusions, variational inequalities and saddle points. */
import { denoise } from '../../src/applications/imaging/index.js';
import type { Table } from '../../src/benchmark/measure.js';
import * as h from '../../src/index.js';
import { beside, inTurn } from './cells.js';
import { Draws, dot } from './draws.js';
import { firstStep, stepsWhile } from './trace.js';

/** A signal of 1024 entries with few spikes, from one or more sets of 512 measurements. */
export async function signalTable(): Promise<Table> {
  const anchor = (u: Float64Array): Float64Array => u.map((entry) => Math.cos(entry) / 10);
  const sizes = [
    [20, 1957, 2109, 1944, 616, 417],
    [100, 8970, 9100, 8893, 1888, 1187],
  ];
  const rows = await inTurn(sizes, async ([spikes, ...theirs]) => {
    const draws = new Draws(spikes);
    const signal = [...draws.uniform(spikes, -2, 2), ...Array(1024 - spikes).fill(0)];
    const pairs = [1, 2, 3].map(() => {
      const A = draws.normalRows(512, 1024);
      const b = draws.normal(512).map((noise, i) => dot(A[i], signal) + 0.01 * noise);
      return { F: h.leastSquares({ A, b }), G: h.l1() };
    });
    const [x0, previous] = draws.normalRows(2, 1024);
    const first = { firstStep: 0.01 };
    const inertial = h.parallelInertialTseng({ ...first, anchor, previous });
    const runs = [
      ['Mann', h.mannTseng(first), 1],
      ['viscosity', h.viscosityTseng({ ...first, anchor }), 1],
      ['inertial, 1 pair', inertial, 1],
      ['2 pairs', inertial, 2],
      ['3 pairs', inertial, 3],
    ] as const;
    const isFar = (x: Float64Array): boolean =>
      Math.hypot(...x.map((v, j) => v - signal[j])) ** 2 >= 5e-5 * 1024;
    const cells = await inTurn(runs, async ([name, method, count], k) => {
      const problem = h.inclusion({ pairs: pairs.slice(0, count) });
      return [
        name,
        beside(await stepsWhile(problem, { method, x0, maxIterations: 20_000 }, isFar), theirs[k]),
      ];
    });
    return { spikes, ...Object.fromEntries(cells) };
  });
  return {
    title: 'Parallel inertial Tseng, Tables 7 and 8: steps to a mean square error of 5e-5',
    rows,
    notes: [],
  };
}

interface Example {
  name: string;
  steps: number;
  F(x: Float64Array): ArrayLike<number>;
  term: { over?: h.ConvexSet; g?: h.Proximable };
  x0: number[];
  /** For Algorithms 1 and 2. */
  theirs: (number | undefined)[];
}

function malitskyExamples(): Example[] {
  const draws = new Draws(11);
  const combined = (rows: number[][], weights: number[]): number[] =>
    rows[0].map((_, j) => rows.reduce((sum, row, i) => sum + weights[i] * row[j], 0));
  const q = draws.uniform(10, 0, 1000);
  const [powers, shifts, c] = [
    draws.uniformRows(50, 100),
    draws.uniform(50, -1, 1),
    draws.uniform(100, -1, 1),
  ];
  const walls = draws.uniformRows(1000, 100, -1, 1);
  const sites = draws.uniformRows(50, 50, -100, 100);
  // biome-ignore format: a table
  return [
    { name: '(54) exponentials in a ball', steps: 400, theirs: [608, 700], term: { over: h.ball({ radius: 100 }) }, x0: draws.uniform(10, -50, 50),
      F: (x) => x.map((entry, j) => q[j] * Math.expm1(entry) + entry) },
    { name: '(55) geometric programming', steps: 700, theirs: [undefined, 1472], term: { g: h.l1() }, x0: Array(100).fill(0),
      F: (x) => combined(powers, powers.map((a, i) => Math.exp(dot(a, x) + shifts[i]))).map((entry, j) => entry + c[j]) },
    { name: '(56) analytic centre', steps: 1000, theirs: [1456, 1968], term: {}, x0: Array(100).fill(0),
      F: (x) => combined(walls, walls.map((a, i) => (i < 100 ? 0.01 : 100) - dot(a, x)).map((room) => (room > 0 ? 1 / room : Number.NaN))) },
    { name: '(57) cubed distances', steps: 200, theirs: [312, 405], term: {}, x0: draws.uniform(50, -1000, 1000),
      F(x) {
        const arms = sites.map((site) => site.map((entry, j) => x[j] - entry));
        return combined(arms, arms.map((arm) => Math.hypot(...arm)));
      } },
    { name: "(58) Sun's problem", steps: 100, theirs: [228, 191], term: { over: h.box({ lower: 0, upper: 100 }) }, x0: draws.uniform(1000, 0, 100),
      F: (x) => x.map((b, i) => {
        const [a, c] = [x[i - 1] ?? 0, x[i + 1] ?? 0];
        return a * a + b * b + a * b + b * c + 4 * b + a - 2 * c - 1;
      }) },
  ];
}

export async function malitskyTable(): Promise<Table> {
  const rows = await inTurn(malitskyExamples(), async ({ name, steps, F, term, x0, theirs }) => {
    const methods = [h.pegProjection({ capped: Boolean(term.over) }), h.pegProx()];
    const cells = await inTurn(methods, async (method, k) => {
      if (theirs[k] === undefined) return '';
      let values = 0;
      const counted = (x: Float64Array, out: Float64Array): void => {
        values++;
        out.set(F(x));
      };
      const { iterations } = await h.solve(h.variationalInequality({ F: counted, ...term }), {
        ...{ method, x0, tolerance: 0, maxIterations: steps },
        // Each report follows a check, which takes a value of its own.
        onProgress: () => void values--,
      });
      return beside((values / iterations).toFixed(2), (theirs[k] / steps).toFixed(2));
    });
    return { problem: name, 'Algorithm 1': cells[0], 'Algorithm 2': cells[1] };
  });
  return { title: 'Malitsky: values of F a step', rows, notes: [] };
}

export async function denoisingTable(): Promise<Table> {
  const size = 64;
  const image = new Draws(12).normal(size * size).map((noise, k) => {
    const [p, q] = [Math.floor(k / size) / size, (k % size) / size];
    const inDisc = (p - 0.4) ** 2 + (q - 0.4) ** 2 < 0.06;
    const inBar = Math.abs(p - 0.75) < 0.12 && Math.abs(q - 0.7) < 0.2;
    return 0.2 + 0.3 * q + 0.4 * Number(inDisc) - 0.3 * Number(inBar) + 0.2 * noise;
  });
  const steps = { primalStep: 9.9 / Math.sqrt(8), dualStep: 0.1 / Math.sqrt(8) };
  const runs = [
    ['PDPS, accelerated', h.pdps({ ...steps, gamma: 0.5 }), 14, 120],
    ['IC-PDPS, strongly convex', h.icPdpsPrimalStrong({ ...steps, gamma: 0.5, epsilon: 0.7 }), 14, 120],
    ['PDPS', h.pdps(steps), 82, 6950],
    ['PDPS, inertial', h.pdps({ ...steps, inertia: 0.3 }), 58, 4870],
    ['PDPS, relaxed', h.pdps({ ...steps, relaxation: 1.5 }), 55, 4630],
    ['IC-PDPS, basic', h.icPdpsBasic({ ...steps, epsilon: 0.7 }), 99, 9710],
  ] as const;
  const rows = await inTurn(runs, async ([name, method, ...theirs]) => {
    const gapAfter = async (maxIterations: number): Promise<number> => {
      const options = {
        method,
        maxIterations,
        tolerance: 0,
        backend: 'cpu',
        x0: image.map(() => 0),
      } as const;
      return (await denoise({ image, shape: [size, size], weight: 0.2 }, options)).gap ?? Infinity;
    };
    const first = await gapAfter(0);
    const cells = await inTurn([-40, -90], async (decibels, k) => {
      const count = await firstStep(
        20_000,
        async (most) => (await gapAfter(most)) < first * 10 ** (decibels / 20),
      );
      return [`${decibels} dB`, beside(count, theirs[k])];
    });
    return { method: name, ...Object.fromEntries(cells) };
  });
  return { title: 'Valkonen, denoising with β = 0.2: steps to a gap', rows, notes: [] };
}

export async function eigenvalueTable(): Promise<Table> {
  const size = 5;
  const draws = new Draws(19);
  const [offset, ...columns] = draws
    .normalRows(1 + 10 * size ** 2, size ** 2)
    .map((G) => G.map((entry, p) => (entry + G[(p % size) * size + Math.floor(p / size)]) / 2));
  const problem = h.saddlePoint({
    G: h.box({ lower: -1, upper: 1 }),
    F: h.conjugate(h.semidefiniteCone({ size, trace: 1 })),
    K: offset.map((_, p) => columns.map((column) => column[p])),
    offset,
  });
  const path = { t0: 0.1 };
  const rows = await inTurn([h.gnSaddle(path), h.gnLongStep(path)], async (method) => {
    const { status, iterations, objective = Number.NaN } = await h.solve(problem, { method });
    return {
      method: method.id,
      status,
      steps: beside(iterations, 19 + 40),
      value: beside(objective.toFixed(2), -80.34),
    };
  });
  return { title: 'Generalised Newton: the least largest eigenvalue, n = 5', rows, notes: [] };
}
