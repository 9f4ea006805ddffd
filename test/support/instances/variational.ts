/** Small problems whose iterates were worked out independently in f64. */
import * as h from '../../../src/index.js';

export const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
export const table = (rows, cols, entry) => list(rows, (i) => list(cols, (j) => entry(i, j)));
const rowsOf = (cols, entries) => table(entries.length / cols, cols, (i, j) => entries[i * cols + j]);

export const twoPairs = [
  { F: h.affineMap({ A: rowsOf(3, [2, 1, 0, -1, 1, 1, 0, -1, 3]), b: [-3, 2.5, 7] }), G: h.l1() },
  {
    F: h.affineMap({ A: rowsOf(3, [1, -2, 0, 2, 0, 1, 0, -1, 1]), b: [-2, 2, 2] }),
    G: h.box({ lower: [-1, 0, -3], upper: [1, 2, 3] }),
  },
];
export const twoPlanes = [
  { F: h.leastSquares({ A: [[1, 1, 1]], b: [3] }) },
  { F: h.leastSquares({ A: [[1, -1, 0]], b: [1] }) },
];
export const cosine = h.vectorMap({
  apply: (u) => u.map((entry) => 0.1 * Math.cos(entry)),
  wgsl: 'fn apply(j: u32) -> f32 { return 0.1 * cos(x(j)); }',
});

export const sun = (dimension) =>
  h.variationalInequality({
    F: h.vectorMap({
      apply: (x) =>
        x.map((b, i) => {
          const [a, c] = [x[i - 1] ?? 0, x[i + 1] ?? 0];
          return a * a + b * b + a * b + b * c + 4 * b + a - 2 * c - 1;
        }),
      wgsl: `fn apply(j: u32) -> f32 {
        let a = select(0f, x(max(j, 1) - 1), j > 0);
        let b = x(j);
        let c = select(0f, x(min(j + 1, dimension() - 1)), j + 1 < dimension());
        return a * a + b * b + a * b + b * c + 4 * b + a - 2 * c - 1;
      }`,
    }),
    over: h.box({ lower: 0, upper: 100 }),
    dimension,
  });

export const exponentials = h.minimize({
  f: h.exponential({
    A: rowsOf(3, [1, 0.5, 0, -1, 1, 0.5, 0, -1, 1, 0.5, 0, -1]),
    b: [0, 0.5, -0.5, 0],
    c: [-4, 0.5, 2],
  }),
  g: h.l1(),
});

export const gameOf = (K) => h.saddlePoint({ G: h.simplex(), F: h.conjugate(h.simplex()), K });
export const game = gameOf(rowsOf(3, [2, -1, 0, -1, 1, 3]));

export const signal = (rho) =>
  h.saddlePoint({
    G: h.leastSquares({ A: h.identity(4), b: [1, 3, 2, -1] }),
    F: rho ? h.conjugate(h.elasticNet({ l1: 0, l2: rho, lower: -0.6, upper: 0.6 })) : h.l1({ weight: 0.6 }),
    K: table(3, 4, (i, j) => Number(j === i + 1) - Number(j === i)),
  });

export const net = h.minimize({
  f: h.leastSquares({ A: rowsOf(3, [1, 2, 0, 0, 1, -1, 1, 0, 3]), b: [1, -2, 3] }),
  g: h.elasticNet({ l1: 1, l2: 0.5 }),
});

/** Kx + q + x³/3, with K a skew matrix plus 0.2 I. */
export function cubic(size = 4) {
  const A = (i, j) => Math.sin(1 + 3 * i + 7 * j * j + (size > 4 ? i * j : 0));
  const K = table(
    size,
    size,
    (i, j) => (A(i, j) - A(j, i)) / (size > 4 ? 10 : 1) + (size > 4 ? 0 : 0.2 * Number(i === j)),
  );
  const q = list(size, (i) => 2 * Math.cos(1 + 2 * i));
  const times = (d, i) => K[i].reduce((sum, entry, j) => sum + entry * d[j], 0);
  return h.vectorMap({
    dimension: size,
    apply: (x) => x.map((entry, i) => times(x, i) + q[i] + entry ** 3 / 3),
    jacobianTimes: (x, d) => x.map((entry, i) => times(d, i) + entry ** 2 * d[i]),
    second: (x, d) => x.map((entry, i) => 2 * entry * d[i] ** 2),
    data: [...K.flat(), ...q],
    wgsl: `fn apply(i: u32) -> f32 {
      var total = data(${size * size} + i) + x(i) * x(i) * x(i) / 3;
      for (var j = 0u; j < ${size}; j++) { total += data(${size} * i + j) * x(j); }
      return total;
    }`,
  });
}
export const cube = h.box({ lower: -1, upper: 1 });
export const cubicInCube = h.variationalInequality({ F: cubic(), over: cube });
export const cubicFree = h.variationalInequality({ F: cubic() });

export const skewInCube = h.inclusion({
  F: h.affineMap({ A: rowsOf(3, [1, 2, 0, -2, 0, 1, 0, -1, 0.5]), b: [-4, 1, -0.2] }),
  G: h.l1({ weight: 0.5 }),
  over: cube,
});

/** The least largest eigenvalue of C + Σ y_k L_k, for y in a cube. */
export const eigenvalue = h.saddlePoint({
  G: cube,
  F: h.conjugate(h.semidefiniteCone({ size: 3, trace: 1 })),
  K: table(9, 2, (p, k, i = Math.floor(p / 3), j = p % 3) => Math.sin(1 + k + (k + 2) * (i + j) + i * j)),
  offset: table(3, 3, (i, j) => Math.cos(1 + i + j + i * j)).flat(),
});

/** The semidefinite matrix of small trace that is nearest to M in the l1 norm. */
export const M = [2, 1, -1, 1, 1, 0.5, -1, 0.5, 1];
const onDiagonal = (value, other) => list(9, (p) => (p % 4 ? other : value));
export const lowRank = h.inclusion({
  F: h.affineMap({ b: onDiagonal(0.3, 0) }),
  G: h.l1({ weight: 0.7, center: M, lower: onDiagonal(-Infinity, -0.9), upper: onDiagonal(Infinity, 1.1) }),
  over: h.semidefiniteCone({ size: 3 }),
});

/** Two triangles and an edge between them. The unknowns are y₁, y₂, u and V, of S = y₁ I + y₂ 11ᵀ + Diag(u) + V - Adj. */
export const adjacency = table(6, 6, (i, j) =>
  Number(i !== j && (i < 3 === j < 3 || (i * j === 6 && i + j === 5))),
).flat();
export const clusters = h.saddlePoint({
  G: h.quadratic({ c: [6, 18, ...list(6, () => 1), ...list(36, () => 0)] }),
  over: h.box({
    lower: list(44, (j) => (j >= 2 && j < 8 ? 0 : -Infinity)),
    upper: list(44, (j) => (j >= 8 ? 0 : Infinity)),
  }),
  F: h.semidefiniteCone({ size: 6 }),
  K: table(36, 44, (p, j) =>
    j === 0 ? Number(p % 7 === 0) : j === 1 ? 1 : j < 8 ? Number(p === 7 * (j - 2)) : Number(p === j - 8),
  ),
  offset: adjacency.map((entry) => -entry),
});

/** The Max-Cut relaxation of a cycle, as the least Σ x with Diag(x) - Laplacian/4 semidefinite. */
export const cycleCut = (n) =>
  h.saddlePoint({
    G: h.quadratic({ c: list(n, () => 1) }),
    F: h.semidefiniteCone({ size: n }),
    K: table(n * n, n, (p, j) => Number(p === j * (n + 1))),
    offset: table(n, n, (i, j) =>
      i === j ? -0.5 : (i + 1) % n === j || (j + 1) % n === i ? 0.25 : 0,
    ).flat(),
  });
