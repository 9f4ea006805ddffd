// Goemans and Williamson's bound on the largest cut of the Petersen graph, and a cut rounded from it.
import { quadratic, saddlePoint, semidefiniteCone, solve } from 'halfspace';

const size = 10;
const nodes = [...Array(size).keys()];
const edges = [0, 1, 2, 3, 4].flatMap((i) => [
  [i, (i + 1) % 5],
  [i, i + 5],
  [i + 5, ((i + 2) % 5) + 5],
]);

// The bound is the least Σ x for which Diag(x) - Laplacian/4 is semidefinite.
const K = nodes.flatMap((i) => nodes.map((j) => nodes.map((k) => Number(i === k && j === k))));
const offset = new Float64Array(size * size);
for (const [i, j] of edges) {
  for (const k of [i, j]) offset[k * size + k] -= 1 / 4;
  offset[i * size + j] = offset[j * size + i] = 1 / 4;
}
const G = quadratic({ c: nodes.map(() => 1) });
const { status, message, objective, y } = await solve(
  saddlePoint({ G, F: semidefiniteCone({ size }), K, offset }),
);

// -y holds the inner products of a unit vector for each node. A plane through 0 cuts them in two.
const cutBy = (normal) => {
  const sides = nodes.map((i) => nodes.reduce((sum, j) => sum + y[i * size + j] * normal[j], 0) > 0);
  return edges.filter(([i, j]) => sides[i] !== sides[j]).length;
};
const cuts = Array.from({ length: 20 }, (_, k) => cutBy(nodes.map((j) => Math.sin((k * size + j) ** 2))));

console.log(message);
console.log(
  `status ${status}; no cut has more than ${objective.toFixed(3)} edges, and this one has ${Math.max(...cuts)}`,
);
