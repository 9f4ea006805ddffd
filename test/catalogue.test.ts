/** A method is tested here, and listed in the manual, by joining the catalogue. */
import { describe, expect, it } from 'vitest';
import { sharedDevice } from '../src/backend/webgpu/device.js';
import { catalogue } from '../src/catalogue.js';
import * as h from '../src/index.js';
import { withLimits } from './support/backends.js';
import { expectNear } from './support/numbers.js';
import { cube, game, signal } from './variational/instances.js';

// biome-ignore format: a matrix
const A = [[2, 1, 0], [-1, 2, 1], [0, -1, 2]];
// biome-ignore format: a matrix
const TALL = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]];
/** A times `ANSWER`. */
const b = [2.5, 0, -0.5];
const ANSWER = [1, 0.5, 0];
const F = h.affineMap({ A, b: [-4, 0, 0.5] });
const planes = A.map((normal, i) => h.hyperplane({ normal, offset: b[i] }));
/** Its least value over the simplex is 0.36, at (0.3, 0.7, 0) ... */
const f = h.leastSquares({ A: h.identity(3), b: [0.5, 0.9, -0.8] });
/** ... and 0.4 at (0.5, 0.5, 0), with the second entry held to 0.5. */
const subjectTo = [{ A: [[0, 1, 0]], upper: 0.5 }];

/** For each kind, problems that have one solution, and that solution. */
const KNOWN = {
  linearSystem: [[h.linearSystem({ A, lower: b, upper: b }), ANSWER]],
  feasibility: [[h.feasibility({ sets: planes }), ANSWER]],
  splitFeasibility: [
    [h.splitFeasibility({ sets: [h.ball({ radius: 2 })], outputs: [{ A, sets: [h.point(b)] }] }), ANSWER],
  ],
  splitEquality: [
    [h.splitEquality({ A, B: h.identity(3), C: h.ball({ radius: 2 }), Q: h.point(b) }), ANSWER],
  ],
  minimize: [[h.minimize({ f, over: h.simplex() }), [0.3, 0.7, 0]]],
  subjectTo: [[h.minimize({ f, over: h.simplex(), subjectTo }), [0.5, 0.5, 0]]],
  convexQuartic: [[h.convexQuartic({ A: TALL, c: [8, 0, 8] }), [1, -1, 1]]],
  quadraticInverse: [
    [h.quadraticInverse({ A: TALL, d: [1, 1, 1, 1] }), [1, -1, 1], { x0: [1.2, -0.9, 0.8] }],
  ],
  variationalInequality: [[h.variationalInequality({ F, over: cube }), ANSWER]],
  inclusion: [[h.inclusion({ F, G: cube }), ANSWER]],
  saddlePoint: [
    [game, [0.4, 0.6, 0]],
    [signal(0), [1.6, 1.9, 1.9, -0.4]],
  ],
};

/** Facts about the problem that a method must be told. */
const OPTIONS = { 'aggregation-known-optimum': { optimum: 0.4 } };

describe.each(catalogue)('$id', ({ id, problem, backends, create }) => {
  it.each(backends)('finds a known answer on %s', async (backend) => {
    const method = create(OPTIONS[id]);
    // Every kernel must fit the default limit of WebGPU.
    const device = withLimits(await sharedDevice(), { maxStorageBuffersPerShaderStage: 8 });
    // The slowest methods gain one digit for ten times the steps, or more.
    const [where, tolerance] = backend === 'cpu' ? [{ backend }, 1e-3] : [{ device }, 1e-2];
    for (const [instance, answer, start] of KNOWN[method.takesConstraints ? 'subjectTo' : problem]) {
      const { status, x, stages } = await h.solve(instance, { method, tolerance, ...start, ...where });
      expect([status, stages[0].method, stages[0].backend]).toEqual(['solved', id, backend]);
      expect(stages[0].iterations).toBeGreaterThan(0);
      expectNear(x, answer, 5 * tolerance);
    }
  });
});

it('gives each method an id of its own, and lists every method that is exported', () => {
  const ids = catalogue.map(({ id }) => id);
  expect(new Set(ids).size).toBe(ids.length);
  const exported = Object.values(h).flatMap((value) => {
    try {
      const made = value();
      if (made instanceof Promise) made.catch(() => {});
      return made.problems ? [made.id] : [];
    } catch {
      return [];
    }
  });
  expect(exported.length).toBeGreaterThan(100);
  expect(exported.filter((id) => !ids.includes(id))).toEqual([]);
});

it('is the table of the manual', async () => {
  const sections = [...new Set(catalogue.map(({ family }) => family))].map((name) => {
    const rows = catalogue
      .filter(({ family }) => family === name)
      .map(({ id, problems, needs, backends, advice, paper }) => {
        const cells = [`\`${id}\``, advice, needs, problems.join(', '), backends.join(', '), paper];
        return `| ${cells.join(' | ')} |`;
      });
    const head = [
      '| Id | When it is worth using | Needs | Solves | Back ends | Source |',
      '|---|---|---|---|---|---|',
    ];
    return [`## ${name}`, '', ...head, ...rows, ''].join('\n');
  });
  const opening = `# All methods

This page is generated from \`halfspace/catalogue\`, and \`halfspace methods\` prints the same. A method's function is its id
in camel case; one that is another name for a method is in the catalogue alone. Start with [the guide](guide.md).
`;
  await expect([opening, ...sections].join('\n')).toMatchFileSnapshot('../docs/method-table.md');
});
