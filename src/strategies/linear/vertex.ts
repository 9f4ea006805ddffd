/** A vertex of the optimal face, with no simplex method: a cost in general position has its only optimum over that face at one. */
import type { Bounds } from '../../common/bounds.js';
import { hadamard, noise, quotient, scaledBy, tabulate } from '../../common/vectors.js';
import { Stacked } from '../../methods/interior/stacked.js';
import type { Constraints } from '../../problems/linear/constraints.js';
import { type ProgramFields, ProgramTask } from '../../problems/linear/program-task.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Stages } from '../../solver/contracts.js';
import type { Result } from '../../solver/result.js';
import { solveOn } from '../../solver/solve.js';
import { Face } from './face.js';
import { polish } from './polish.js';
import { linearStrategy } from './strategy.js';

const MOST_COSTS = 4;
const TOLERANCE = 1e-8;
/** A face is a point if no direction within it gains this much, where a usual one would gain about 1. */
const LEAST_GAIN = 1e-5;

export async function toVertex(run: Stages<LinearTask>): Promise<void> {
  if (run.answer?.status !== 'solved') return;
  let cause: string | undefined = 'the run was stopped first';
  try {
    cause = await search(run);
  } finally {
    if (cause) run.warn(`x is a solution, but may be no vertex, as ${cause}.`);
  }
}

/** Gives the cause if it fails. */
async function search(run: Stages<LinearTask>): Promise<string | undefined> {
  const { task, clock } = run;
  if (!task.matrix.sparse()) return 'that needs the entries of A';
  await polish(run, Infinity);
  const problem = new Stacked(task, await task.scaled(clock.pause));
  for (let seed = 0; run.answer && seed <= MOST_COSTS; seed++) {
    const { candidate } = run.answer;
    const face = new Face(problem, candidate);
    // The first point of a system may miss its rows by the tolerance, which shows no face.
    if (task.cost || seed > 0) face.holdAllMet();
    else face.side.fill(0);
    const constraints = heldAt(task.constraints, face.side);
    const isExact = run.answer.residual <= TOLERANCE;
    if (isExact && (await isPoint(run, problem, constraints))) return undefined;
    if (seed === MOST_COSTS) break;
    const { status, x } = await minimise(run, constraints, genericCost(problem, seed));
    if (status !== 'solved' || !run.amend({ x, y: candidate.y }, true)) break;
  }
  await clock.pause();
  return 'the solutions contain a whole line, or rounding hides their vertices';
}

function heldAt(constraints: Constraints, side: Float64Array): Constraints {
  const held = ({ lower, upper }: Bounds, first: number): Bounds => ({
    lower: lower.map((bound, k) => (side[first + k] > 0 ? upper[k] : bound)),
    upper: upper.map((bound, k) => (side[first + k] < 0 ? lower[k] : bound)),
  });
  return {
    A: constraints.A,
    box: held(constraints.box, 0),
    rowBounds: held(constraints.rowBounds, constraints.A.cols),
  };
}

/** A random sum of slacks, so it has a least value. */
function genericCost({ A, bounds, cols, size }: Stacked, seed: number): Float64Array {
  const random = noise(size, seed);
  const weights = tabulate(
    size,
    (p) => (1.1 + random[p]) * (bounds.lower[p] > -Infinity ? 1 : bounds.upper[p] < Infinity ? -1 : 0),
  );
  const ofRows = A.transposeTimes(weights.subarray(cols));
  return tabulate(cols, (j) => (weights[j] + ofRows[j]) / A.scales.cols[j]);
}

/** Whether the equations alone leave no direction free. */
async function isPoint(run: Stages<LinearTask>, { A }: Stacked, constraints: Constraints): Promise<boolean> {
  const within = ({ lower, upper }: Bounds, reach: Float64Array): Bounds => {
    const free = reach.map((length, k) => (lower[k] === upper[k] ? 0 : length));
    return { lower: scaledBy(free, -1), upper: free };
  };
  const rowBounds = within(constraints.rowBounds, hadamard(A.scales.rows, Infinity));
  const directions = { A: constraints.A, rowBounds, box: within(constraints.box, A.scales.cols) };
  const { status, objective = -Infinity } = await minimise(
    run,
    directions,
    quotient(noise(A.cols, MOST_COSTS), A.scales.cols),
  );
  return status === 'solved' && objective > -LEAST_GAIN;
}

function minimise(
  { clock, options }: Stages<LinearTask>,
  constraints: Constraints,
  cost: Float64Array,
): Promise<Result & ProgramFields> {
  const strategy = async (run: Stages<LinearTask>): Promise<void> => {
    await linearStrategy(run);
    await polish(run, Infinity);
  };
  const task = new ProgramTask(constraints, { cost, offset: 0, sign: 1 });
  return solveOn(
    clock,
    { task, strategy },
    { backend: 'cpu', threads: options.threads, tolerance: TOLERANCE },
  );
}
