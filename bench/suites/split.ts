import { type Row, type Table, time } from '../../src/benchmark/measure.js';
import { cq, type LinearMap, operator, type SolveOptions, solve, splitFeasibility } from '../../src/index.js';
import { LARGE_KINDS, largeProblem } from '../papers/instances.js';

const UNKNOWNS = 100_000;
const MOST_CQ_STEPS = 20_000;

/** The automatic choice beside plain CQ, to a millionth of the first distance. */
export async function splitSuite(): Promise<Table[]> {
  const rows: Row[] = [];
  for (const kind of LARGE_KINDS) {
    const { A, C, Q, x0, tolerance } = largeProblem(kind, UNKNOWNS);
    const run = (map: LinearMap, options: SolveOptions = {}) =>
      solve(splitFeasibility({ sets: [C], outputs: [{ A: map, sets: [Q] }] }), {
        x0,
        tolerance,
        backend: 'cpu',
        ...options,
      });

    // Products are counted in a run of its own, through callbacks that hide the row norms.
    let products = 0;
    const counted = (multiply: (v: Float64Array) => Float64Array) => (v: Float64Array) => {
      products++;
      return multiply(v);
    };
    const hidden = operator({
      rows: A.rows,
      cols: A.cols,
      apply: counted((x) => A.times(x)),
      adjoint: counted((y) => A.transposeTimes(y)),
    });
    const answers = [await run(hidden)];
    const ours = await time(() => run(A));
    answers.push(ours.value);
    const isSolved = answers.every(
      ({ status, x }) => status === 'solved' && Math.max(C.distance(x), Q.distance(A.times(x))) <= tolerance,
    );

    const plain = await time(() => run(A, { method: cq(), maxIterations: MOST_CQ_STEPS }));
    const { status, iterations, residual } = plain.value;
    rows.push({
      problem: kind,
      status: isSolved ? 'solved' : 'NOT SOLVED',
      stages: ours.value.stages.map((stage) => `${stage.method} ${stage.iterations}`).join(', '),
      products,
      ms: ours.ms,
      'CQ status': status,
      'CQ residual, over the first': (1e-6 * residual) / tolerance,
      'CQ products': 2 * iterations,
      'CQ ms': plain.ms,
      'times fewer products': (2 * iterations) / products,
    });
  }
  const notes = [
    "Our products include those of the norm estimate, the row scaling and the checks. CQ's are two a step.",
  ];
  return [{ title: `Split feasibility in ${UNKNOWNS} unknowns`, rows, notes }];
}
