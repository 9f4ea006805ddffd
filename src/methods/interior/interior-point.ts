/**
 * Mehrotra's predictor-corrector method on the homogeneous self-dual embedding of Ye, Todd and Mizuno. Its iterates
 * tend to an optimum if there is one. If not, y runs off along a certificate, or x along a ray.
 */

import type { Pause } from '../../backend/platform.js';
import { recessionCone } from '../../common/bounds.js';
import { InputError } from '../../common/errors.js';
import { checkOptions } from '../../common/validate.js';
import { hadamard, joined } from '../../common/vectors.js';

import { type FactorPlan, PRODUCT_COST } from '../../numerics/sparse/kkt-ordering.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Method, Turn } from '../../solver/contracts.js';
import { hostLoop, type Iterate } from '../../solver/host-loop.js';
import { through } from '../../solver/reduction.js';
import { Embedding, type Move } from './embedding.js';
import type { Goal, Stacked } from './stacked.js';
import { toStacked } from './stacked.js';

/** The share of the way to the boundary that a step goes. */
const FRACTION = 0.99;
/** More keeps rounding in check where many variables are free, and less suits ill-conditioned equations. */
const PROXIMAL_SHARES = [1e-3, 1, 1e-9];

/**
 * A check costs as much as a step, so it waits until the method's own error is within so many tolerances, or μ has fallen
 * so far. Proofs are proposed once the point has grown so much, and while it goes on growing. A step
 * of so many passes over A is always checked.
 */
const SCREEN = { tolerances: 10, reduction: 1e-14, growth: 100, growthInStep: 1.5, passes: 1000 };
/** More correctors pay where the factorisation is dear beside a solve. */
const MOST_CORRECTORS = 4;
/** A Q this many times larger holds a ray to Qx = 0. */
const STIFF = 1e12;
/** A goal is given up after this many steps that do not halve μ, or once μ has fallen further than f64 can follow. */
const PATIENCE = 15;
const MOST_REDUCTION = 1e-32;

/** Decides a system or a program in some dozens of steps, each a sparse factorisation. It uses no start. CPU only. */
export function interiorPoint(options: Record<string, never> = {}): Method<'linear'> {
  checkOptions(options, []);
  return {
    id: 'interior-point',
    problems: ['linearSystem', 'linearProgram', 'leastViolation'],
    cpuOnly: true,
    async start(task: LinearTask, backend, { pause }) {
      const { matrix } = task;
      const plan = await task.factorPlan(pause);
      if (!plan) {
        const cause = !matrix.sparse()
          ? 'needs the entries of A'
          : task.term && !task.term.sparse()
            ? 'needs the entries of Q'
            : 'would need too large a factorisation of A';
        throw new InputError('method', `interior-point ${cause}; use halpernPdhg, or the automatic choice`);
      }
      const A = await task.scaled(pause);
      const correctors = Math.min(
        1 + Math.round(Math.log2(1 + factorWork(plan) / directionWork(plan))),
        MOST_CORRECTORS,
      );
      const point = new Embedding(matrix.directKkt(backend, plan), A.cols, correctors);
      const steps = hostLoop<Stacked>(
        () => stepWork(plan),
        (turn) => pursue(turn, point, stepWork(plan) > SCREEN.passes * task.work),
      );
      return through((current: LinearTask) => toStacked(current, A), steps);
    },
  };
}

/** All three are in multiplications of a sparse product. */
function factorWork({ work, tree }: FactorPlan): number {
  return work / PRODUCT_COST + 10 * tree.entries;
}

function directionWork({ matrix, tree }: FactorPlan): number {
  return 2 * tree.entries + 2 * matrix.work + 20 * matrix.rows;
}

export function stepWork(plan: FactorPlan): number {
  return factorWork(plan) + 6 * directionWork(plan);
}

/**
 * The problem itself, and then two that serve only to find a proof. Where x and y both run off, rounding spoils the
 * step before either is exact enough. So look for a certificate with no cost, and for a ray within a unit box.
 * Then the problem again, with other proximal terms.
 */
function* goalsOf({ task, A, bounds, cols }: Stacked): Generator<Goal & { isAside?: boolean }> {
  const none = new Float64Array(cols);
  const ofRows = hadamard(hadamard(task.softness ?? new Float64Array(A.rows), A.scales.rows), A.scales.rows);
  const [usual, ...others] = PROXIMAL_SHARES;
  const cost = task.cost ? hadamard(task.cost, A.scales.cols) : none;
  const curvature = task.cost && task.term ? 1 : 0;
  const whole = { bounds, cost, curvature, softness: joined([none, ofRows]), proximal: usual };
  yield whole;
  const cone = recessionCone(bounds);
  const boxed = (bound: number, p: number): number => (p < cols ? Math.sign(bound) : bound);
  const unitBox = { lower: cone.lower.map(boxed), upper: cone.upper.map(boxed) };
  if (task.cost) {
    yield { ...whole, cost: none, curvature: 0, isAside: true };
    yield { ...whole, bounds: unitBox, curvature: STIFF * curvature, isAside: true };
  }
  for (const proximal of others) yield { ...whole, proximal };
}

async function* pursue(
  turn: () => Turn<Stacked>,
  point: Embedding,
  isDear: boolean,
): AsyncGenerator<Iterate> {
  const { task, from, clock } = turn();
  const { pause } = clock;
  let iterate = from.candidate;
  for (const goal of goalsOf(task)) {
    await point.start(task, goal, pause);
    const hasObjective = !point.isLinear || goal.cost.some(Boolean);
    for (let idle = 0, mark = 1; idle < PATIENCE; idle++) {
      const before = point.growth;
      await step(point, pause);
      const { reduction, growth } = point;

      if (!(reduction > MOST_REDUCTION && reduction < Infinity)) break;
      if (reduction < mark / 2) {
        idle = -1;
        mark = reduction;
      }
      const { x, y } = point.read();
      if (!goal.isAside) iterate = { x, y };
      const isRunningOff = growth > SCREEN.growth && (growth > SCREEN.growthInStep * before || idle > 0);
      const mayProve = goal.isAside || isRunningOff;
      const isNear = (hasObjective ? point.error : point.violation) <= SCREEN.tolerances * turn().tolerance;
      const isDue = isDear || mayProve || isNear || reduction < SCREEN.reduction;
      const request = turn();
      yield { ...iterate, ...(mayProve && { certificates: [y], rays: [x] }), stop: isDue ? 'check' : 'none' };
      // Between two windows, others may have used the saddle system.
      if (turn() !== request) point.linearise();
    }
  }
}

async function step(point: Embedding, pause: Pause): Promise<void> {
  // Without curvature, x and y may take steps of different lengths (Xu, Hung and Ye).
  const lengths = ({ primal, dual }: Move): number[] => {
    const both = point.isLinear ? [primal, dual] : [primal, dual].fill(Math.min(primal, dual));
    return both.map((longest) => Math.min(FRACTION * longest, 1));
  };
  await point.factor(pause);
  const affine = await point.towards(0, 1, pause);
  const reach = Math.min(affine.primal, affine.dual, 1);
  const gamma = (1 - reach) ** 3;
  const target = gamma * point.mu;
  // The second-order term is that of a full affine step, and misleads where only a short one is possible.
  let best = await point.towards(target, 1 - gamma, pause, affine, Math.min(1, reach * 5));

  // Gondzio's correctors pull in the products that would block a longer step.
  const shortest = (move: Move): number => Math.min(...lengths(move));
  for (let round = 0; round < point.correctors && shortest(best) < 0.9; round++) {
    const longer = lengths(best).map((length) => Math.min(length + 0.3, 1));
    const corrected = await point.corrected(best, target, 1 - gamma, longer, pause);
    if (!(shortest(corrected) > 1.02 * shortest(best))) break;
    best = corrected;
  }

  point.advance(best, lengths(best));
}
