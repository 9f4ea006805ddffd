import { catalogue } from '../../src/catalogue.js';
import * as h from '../../src/index.js';
import { cube, game, signal } from './instances/variational.js';

// biome-ignore format: a matrix
const A = [[2, 1, 0], [-1, 2, 1], [0, -1, 2]];
// biome-ignore format: a matrix
const TALL = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]];
/** A times `ANSWER`. */
const b = [2.5, 0, -0.5];
const ANSWER = [1, 0.5, 0];
const MISSED = [2, 1.5, 1, 0.5];
const F = h.affineMap({ A, b: [-4, 0, 0.5] });
const planes = A.map((normal, i) => h.hyperplane({ normal, offset: b[i] }));
/** Its least value over the simplex is 0.36, at (0.3, 0.7, 0) ... */
const f = h.leastSquares({ A: h.identity(3), b: [0.5, 0.9, -0.8] });
/** ... and 0.4 at (0.5, 0.5, 0), with the second entry held to 0.5. */
const subjectTo = [{ A: [[0, 1, 0]], upper: 0.5 }];

/** For each kind, problems that have one solution, and that solution. */
export const KNOWN = {
  linearSystem: [[h.linearSystem({ A, lower: b, upper: b }), ANSWER]],
  // The rows are A x <= b, and the cost is minus their sum.
  linearProgram: [[h.linearProgram({ A, upper: b, cost: [-1, -2, -3] }), ANSWER]],
  // The misses at the answer, (-1, -1, -1, 1), are orthogonal to the columns.
  leastViolation: [[h.leastViolation({ A: TALL, lower: MISSED, upper: MISSED }), ANSWER]],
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

/** The method of a catalogue entry, and the known problems of one kind that it claims. */
export function trialOf({ id, problem, create }, kind = problem) {
  const method = create(OPTIONS[id]);
  return { method, instances: KNOWN[method.takesConstraints ? 'subjectTo' : kind] };
}

/** Some entries of the catalogue. None is an error, or a loop over them would pass. */
export function methodsWhere(isWanted) {
  const entries = catalogue.filter(isWanted);
  if (entries.length === 0) throw new Error(`No method fits ${isWanted}.`);
  return entries;
}
