/** The test problems of the papers on split feasibility. Where a paper draws at random, a closed form stands in. */
import { ball, box, type ConvexSet, convolution, coo, halfSpace, levelSet, point } from '../../src/index.js';

type Vector = readonly number[];

export const table = <T>(length: number, entry: (i: number) => T): T[] =>
  Array.from({ length }, (_, i) => entry(i));
export const matrix = (rows: number, cols: number, entry: (i: number, j: number) => number): number[][] =>
  table(rows, (i) => table(cols, (j) => entry(i, j)));

/** Σ (d_j x_j² + c_j x_j) + constant <= 0, with WGSL beside the callbacks. */
export function quadric(d: Vector, c: Vector, constant: number, modulus = 0): ConvexSet {
  return levelSet({
    value: (x) => x.reduce((sum, v, j) => sum + (d[j] * v + c[j]) * v, constant),
    subgradient: (x) => x.map((v, j) => 2 * d[j] * v + c[j]),
    modulus,
    dimension: d.length,
    data: [constant, ...d, ...c],
    wgsl: `
      fn term(j: u32) -> f32 { return (data(1 + j) * x(j) + data(1 + dimension() + j)) * x(j) + select(0, data(0), j == 0); }
      fn subgradient(j: u32, value: f32) -> f32 { return 2 * data(1 + j) * x(j) + data(1 + dimension() + j); }`,
  });
}

/** Σ d_j (x_j - z_j)² <= r */
export function around(d: Vector, z: Vector, r: number, modulus = 0): ConvexSet {
  return quadric(
    d,
    z.map((v, j) => -2 * d[j] * v),
    z.reduce((sum, v, j) => sum + d[j] * v * v, -r),
    modulus,
  );
}

export const levelBall = (z: Vector, radius: number, modulus = 0): ConvexSet =>
  around(
    z.map(() => 1),
    z,
    radius ** 2,
    modulus,
  );

export function levelL1(center: Vector, radius: number): ConvexSet {
  return levelSet({
    value: (y) => y.reduce((sum, v, i) => sum + Math.abs(v - center[i]), -radius),
    subgradient: (y) => y.map((v, i) => Math.sign(v - center[i])),
    dimension: center.length,
  });
}

/** Zhang and Li, Examples 4.1 and 4.2. */
export const zhangLiSmall = {
  sets: [quadric([0, 1, 0], [1, 0, 2], 0), quadric([1 / 16, 1 / 9, 1 / 4], [0, 0, 0], -1)],
  outputs: [
    {
      A: [
        [2, -1, 3],
        [4, 2, 5],
        [2, 0, 2],
      ],
      sets: [quadric([1, 0, 0], [0, 1, -1], 0), quadric([1 / 4, 1 / 4, 1 / 9], [0, 0, 0], -1)],
    },
  ],
};
export const zhangLiBalls = {
  sets: table(10, (s) =>
    levelBall(
      table(20, (j) => 5 + 5 * Math.sin(2 + 5 * s + 3 * j * j + s * j)),
      50 + 10 * Math.sin(s),
    ),
  ),
  outputs: [
    {
      A: matrix(15, 20, (i, j) => 0.5 + 0.5 * Math.sin(1 + 3 * i + 7 * j * j + i * i * (j + 1))),
      sets: table(10, (s) =>
        levelL1(
          table(15, (i) => 0.5 + 0.5 * Math.cos(1 + 2 * s + 5 * i * i + s * i)),
          15 + 5 * Math.cos(s),
        ),
      ),
    },
  ],
};

/** Huong, Examples 1 and 2. */
export const HUONG_A = [
  [1, 0],
  [0, 1],
  [0.5, 0.5],
];
export const huongDiscs = {
  sets: table(4, (i) => ball({ center: [0.75 - 0.25 * i, 0] })),
  outputs: [{ A: HUONG_A, sets: table(21, (j) => ball({ center: [-1 + 0.1 * j, 0, 0] })) }],
};
export const huongLevels = {
  sets: [
    quadric([0, 1], [1, 0], 0),
    quadric([1, 0], [1, 0], -1),
    quadric([0, 0], [1, 1], -2),
    quadric([1 / 4, 1 / 9], [0, 0], -3),
  ],
  outputs: [
    {
      A: HUONG_A,
      sets: [
        quadric([0, 1, 0], [1, 0, 2], 0),
        quadric([1, 0, 0], [0, 1, 1], 0),
        quadric([1 / 4, 1 / 9, 1 / 16], [0, 0, 0], -1),
      ],
    },
  ],
};
export const HUONG_STEP = {
  step: 'damped',
  rho: (k: number) => 0.4 + 1 / (k + 2),
  damping: (k: number) => 0.1 + 1 / (k + 2),
} as const;
export const HUONG_STRINGS = { strings: [[3], [0, 1, 2]], weights: [1, 3] };

/** Taddele et al., Example 2, with N sets on x and M on 3x. Its solution is (3, 1, √2). */
export function hsrpaPlanes(
  N: number,
  M: number,
): { sets: ConvexSet[]; outputs: { A: number[][]; sets: ConvexSet[] }[] } {
  const plane = (k: number, normal: Vector, offset: number): ConvexSet =>
    halfSpace({ normal: normal.map((v) => (-1) ** k * v), offset: (-1) ** k * offset });
  const planes = table(M - 1, (k) => k + 2).map((j) =>
    plane(j, [j, j * j, Math.SQRT2 * j * j], 9 * (j + j * j)),
  );
  return {
    sets: table(N, (k) => k + 1).map((i) => plane(i, [i, i + 1, (i + 2) / Math.SQRT2], 5 * i + 3)),
    outputs: [
      {
        A: matrix(3, 3, (i, j) => (i === j ? 3 : 0)),
        sets: [levelBall([0, 0, 0], Math.sqrt(108)), ...planes],
      },
    ],
  };
}

const parse = (text: string): number[][] => text.split(';').map((row) => row.trim().split(/\s+/).map(Number));
const CENTRES = parse(
  '.1 -.5 .4 -.5 -.1 -.2; .1 1 .5 1 -.5 .1 -.9 .5 .2; .7 1 .9 -.2 -1 .1 -.6 -.6 -.3 -.9 .5 .5; .1 -.3 .7 .1 .9 .8 -.3 .1 -.3 .26 .6 .5 -.7 .6 -.9',
);
const RADII = [8, 15, 22, 18];

/** Four outputs with a ball each, as level sets with the modulus 0.5, or with their projections. */
function fourOutputs(maps: readonly string[], exact: boolean): { A: number[][]; sets: ConvexSet[] }[] {
  return maps.map((text, j) => ({
    A: parse(text),
    sets: [exact ? ball({ center: CENTRES[j], radius: RADII[j] }) : levelBall(CENTRES[j], RADII[j], 0.5)],
  }));
}

/** Taddele, Sriwongsa and Kaewkhao, Example 5.2. */
export const superSet = (exact: boolean) => ({
  sets: [exact ? ball({ center: [0.4, 0.6, 0.6], radius: 4 }) : levelBall([0.4, 0.6, 0.6], 4, 0.95)],
  outputs: fourOutputs(
    [
      '-3 .9 -1; -2 -3 -4; -1 3 -2; -2 -3 -1; 4 0 -1; -4 4 -2',
      '4 4 3; 1 2 -2; 4 3 0; -.6 .7 3; 4 2 1; -4 -1 4; 1.1 -2 -2; 3 -1.8 3.2; -2.6 .8 1.7',
      '-2.5 2.4 0; -.2 2.5 .2; -1 -1.1 -4.1; .9 -.7 4; 3 4.5 3.8; -3.9 .7 -.6; 3.2 3.5 2.8; 3.4 -2.2 -3.5; -1.4 1.2 1.2; -.7 .8 -2.3; .7 4.6 -.5; 2 -4.1 3.4',
      '-3 1.3 1.5; -1.9 4.8 -3.9; -.1 .5 -4.6; -1.6 4.3 1.1; 2.9 2.2 .6; 4.8 -.1 4.6; -3.4 1.3 2.4; -2.6 3.8 1.6; 2 -3 .2; -1.2 -1 -2.4; 4.7 4.9 4.6; 4.7 -.9 .4; 1.4 1.5 -4.7; 3.6 4 1.9; -.9 4.9 .2',
    ],
    exact,
  ),
});
export const SUPER_SET_STEP = {
  floor: 1,
  rho: (k: number) => k / (2 * k + 1),
  anchorWeight: (k: number) => 1 / (10 * k),
  inertiaLimit: (k: number) => (k + 1) ** -3,
  outputWeights: [1, 2, 3, 4],
  anchor: [0.5, 0.5, 0.1],
  previous: [-1, 3, -2],
};

/** Taddele, Kumam, Gibali and Kumam, Example 4.1, with its entry of -45 as printed. */
export const outerBalls = {
  sets: [
    levelBall([0.4, 0.6, 0.6], 4, 0.95),
    levelBall([-0.4, -0.4, 0.1], 5, 0.95),
    levelBall([-0.3, 0.7, 0.6], 5, 0.95),
  ],
  outputs: fourOutputs(
    [
      '-3.70 .93 -1.45; -2.75 -3.37 -45; -1.50 3.38 -2.86; -2.13 -3.32 -1.02; 4.27 .02 -1.66; -4.49 4.99 -2.70',
      '4.36 4.32 3.30; 1.83 2.63 -2.10; 4.62 3.26 -.97; -.62 .73 3.62; 4.40 2.92 1.15; -4.94 -1.71 4.91; 1.10 -2.76 -2.96; 3.01 -1.88 3.27; -2.67 .84 1.76',
      '-2.51 2.42 .01; -.24 2.58 .22; -1.01 -1.11 -4.10; .99 -.71 4.05; 3.00 4.56 3.84; -3.95 .73 -.61; 3.21 3.50 2.82; 3.41 -2.24 -3.52; -1.45 1.22 1.20; -.70 .88 -2.39; .72 4.63 -.54; 2.01 -4.14 3.44',
      '-3.04 1.32 1.53; -1.96 4.85 -3.92; -.17 .59 -4.64; -1.62 4.34 1.18; 2.98 2.20 .67; 4.87 -.16 4.62; -3.41 1.39 2.46; -2.63 3.88 1.63; 2.02 -3.01 .23; -1.24 -1.05 -2.40; 4.74 4.92 4.62; 4.72 -.98 .40; 1.44 1.59 -4.70; 3.60 4.01 1.96; -.98 4.95 .20',
    ],
    false,
  ),
};
export const OUTER_BALL_STEP = {
  floor: 1,
  rho: (n: number) => n / (6 * n + 1),
  weights: [1, 2, 3],
  outputWeights: [1, 2, 3, 4],
};

/** Qu, Wang and Xiu, Examples 1 and 2. */
export const quPoint = {
  sets: [ball({ radius: 2 })],
  outputs: [{ A: parse('2 3 1; 1 -2 4; 3 8 -2; 4 -1 9'), sets: [point([4, -5, 13, -6])] }],
};
export const quPlanes = {
  sets: [halfSpace({ normal: [1, 1, 1], offset: 3 })],
  outputs: [
    { A: parse('2 -1 3; 4 2 5; 2 0 2; 0 1 1'), sets: [halfSpace({ normal: [1, -2, 3, 7], offset: 5 })] },
  ],
};

/** Dong, He and Yuan, Example 18. */
export function splitEqualityOf(J: number, N: number, M: number) {
  const problem = {
    A: matrix(J, N, (i, j) => (1 + Math.sin(1 + 3 * i + 7 * j * j + i * i * j)) / 2),
    B: matrix(J, M, (i, j) => (1 + Math.sin(2 + 5 * i + 11 * j * j + i * i * j)) / 2),
    C: ball({ radius: 0.25 }),
    Q: box({ lower: 0, upper: table(M, (j) => 1.5 + 0.5 * Math.sin(1 + j)) }),
  };
  return { problem, x0: table(N + M, (j) => Number(j >= N)) };
}

export const LARGE_KINDS = ['easy', 'blur', 'ill', 'ill-box'] as const;

/** Four problems in n unknowns: a sparse map, a blur, and twice the sparse map with rows of 100 different lengths. */
export function largeProblem(kind: (typeof LARGE_KINDS)[number], n: number) {
  const truth = table(n, (j) =>
    Math.max(0, Math.min(0.5 + 0.5 * Math.sin(0.05 * j) + 0.4 * Math.sin(j * j), 1)),
  );
  const entries = table(4 * n, (k) => [k >> 3, k % 8]);
  const A =
    kind === 'blur'
      ? convolution({ shape: n, kernel: [1, 4, 6, 4, 1].map((tap) => tap / 16), boundary: 'periodic' })
      : coo({
          rows: n / 2,
          cols: n,
          rowIndex: entries.map(([i]) => i),
          colIndex: entries.map(([i, t]) => (i * (7919 + 30 * t) + 1237 * t * t) % n),
          values: entries.map(
            ([i, t]) =>
              Math.sin(1 + 3 * i + 7 * t * t) * (kind === 'easy' ? 1 : 10 ** ((-2 * (i % 101)) / 100)),
          ),
        });
  const b = A.times(Float64Array.from(truth));
  const width = { easy: 0.01, blur: 0.001, ill: 0, 'ill-box': 0.001 }[kind];
  const C =
    kind === 'ill'
      ? ball({ radius: Math.sqrt(truth.reduce((sum, v) => sum + v * v, 0)) })
      : box({ lower: 0, upper: 1 });
  const Q = box({ lower: b.map((v) => v - width), upper: b.map((v) => v + width) });
  const x0 = C.project(table(n, Math.cos));
  return { A, C, Q, x0, tolerance: 1e-6 * Q.distance(A.times(x0)) };
}
