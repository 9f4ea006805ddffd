/**
 * Mehrotra's predictor-corrector method on the homogeneous self-dual embedding of Ye, Todd and Mizuno. Its iterates
 * tend to an optimum if there is one. If not, y runs off along a certificate, or x along a ray.
 */

import type { Pause } from '../../backend/platform.js';
import { recessionCone } from '../../common/bounds.js';
import { InputError } from '../../common/errors.js';
import { checkOptions } from '../../common/validate.js';
import { dot, hadamard, joined, scaledBy, tabulate } from '../../common/vectors.js';
import type { KktSolver } from '../../numerics/sparse/kkt.js';
import type { FactorPlan } from '../../numerics/sparse/kkt-ordering.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Candidate, Method, Turn } from '../../solver/contracts.js';
import { hostLoop } from '../../solver/host-loop.js';
import { through } from '../../solver/reduction.js';
import { Embedding, type Goal, type Point } from './embedding.js';
import { linearise } from './embedding-newton.js';
import type { Stacked } from './stacked.js';
import { toStacked } from './stacked.js';

/** The share of the way to the boundary that a step goes. */
const FRACTION = 0.99;
/** More keeps rounding in check where many variables are free, and less suits ill-conditioned equations. */
const PROXIMAL_SHARES = [1e-3, 1, 1e-9];
const CORRECTORS = 2;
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
      const kkt = matrix.directKkt(backend, plan);
      const work = (): number => stepWork(task, plan);
      const steps = hostLoop<Stacked>(work, (turn) => pursue(turn(), kkt));
      return through((current: LinearTask) => toStacked(current, A), steps);
    },
  };
}

/** The factorisation, some ten solves with it, and the host's vector work, in units of a product's multiplications. */
export function stepWork(task: LinearTask, { work, supernodes }: FactorPlan): number {
  const { rows, cols } = task.constraints.A;
  return work / 2 + 20 * supernodes.panelStart[supernodes.count] + 60 * task.work + 1000 * (rows + cols);
}

/**
 * The problem itself, and then two that serve only to find a proof. Where x and y both run off, rounding spoils the
 * step before either is exact enough. So look for a certificate with no cost, and for a ray within a unit box.
 * Then the problem again, with other proximal terms.
 */
function goalsOf({ task, A, bounds, cols }: Stacked): (Goal & { isAside?: boolean })[] {
  const none = new Float64Array(cols);
  const ofRows = hadamard(hadamard(task.softness ?? new Float64Array(A.rows), A.scales.rows), A.scales.rows);
  const [usual, ...others] = PROXIMAL_SHARES;
  const cost = task.cost ? hadamard(task.cost, A.scales.cols) : none;
  const curvature = task.cost && task.term ? 1 : 0;
  const whole = { bounds, cost, curvature, softness: joined([none, ofRows]), proximal: usual };
  const cone = recessionCone(bounds);
  const boxed = (bound: number, p: number): number => (p < cols ? Math.sign(bound) : bound);
  const unitBox = { lower: cone.lower.map(boxed), upper: cone.upper.map(boxed) };
  const forProofs = [
    { ...whole, cost: none, curvature: 0, isAside: true },
    { ...whole, bounds: unitBox, curvature: STIFF * curvature, isAside: true },
  ];
  return [whole, ...(task.cost ? forProofs : []), ...others.map((proximal) => ({ ...whole, proximal }))];
}

async function* pursue(
  { task, from, clock: { pause } }: Turn<Stacked>,
  kkt: KktSolver,
): AsyncGenerator<Candidate> {
  let iterate = from.candidate;
  for (const goal of goalsOf(task)) {
    const point = await Embedding.start(task, goal, kkt, pause);
    for (let idle = 0, mark = 1; idle < PATIENCE; idle++) {
      await step(point, kkt, pause);
      const { reduction } = point;
      if (!(reduction > MOST_REDUCTION && reduction < Infinity)) break;
      if (reduction < mark / 2) {
        idle = -1;
        mark = reduction;
      }
      const { x, multipliers: y } = point;
      if (!goal.isAside) iterate = { x, y };
      yield { ...iterate, certificates: [y], rays: [x] };
    }
  }
}

interface Attempt {
  change: Float64Array;
  move: Point;
  alpha: number;
}

async function step(point: Embedding, saddle: KktSolver, pause: Pause): Promise<void> {
  const { s, z } = point;
  const products = hadamard(s, z);
  const mu = dot(s, z) / s.length;
  const direction = await linearise(point, saddle, pause);

  const affine = await direction(1, scaledBy(products, -1));
  const reach = Math.min(longestStep(point, affine), 1);
  const gamma = (1 - reach) ** 3;
  const target = gamma * mu;
  const attempt = async (change: Float64Array): Promise<Attempt> => {
    const move = await direction(1 - gamma, change);
    return { change, move, alpha: Math.min(FRACTION * longestStep(point, move), 1) };
  };
  // The second-order term is that of a full affine step, and misleads where only a short one is possible.
  const trust = Math.min(1, reach * 5);
  let best = await attempt(
    products.map((product, k) => target - product - trust * affine.s[k] * affine.z[k]),
  );

  // Gondzio's correctors pull in the products that would block a longer step.
  for (let round = 0; round < CORRECTORS && best.alpha < 0.9; round++) {
    const { change, move, alpha } = best;
    const longer = Math.min(alpha + 0.3, 1);
    const pulledIn = tabulate(s.length, (k) => {
      const product = (s[k] + longer * move.s[k]) * (z[k] + longer * move.z[k]);
      const wanted = Math.max(target / 10, Math.min(product, target * 10));
      return change[k] + Math.max(wanted - product, -10 * target);
    });
    const corrected = await attempt(pulledIn);
    if (!(corrected.alpha > 1.02 * alpha)) break;
    best = corrected;
  }
  point.advance(best.alpha, best.move);
}

/** The most that s and z can move and stay positive. */
function longestStep({ s, z }: Point, move: Point): number {
  let steepest = 0;
  for (let k = 0; k < s.length; k++) steepest = Math.max(steepest, -move.s[k] / s[k], -move.z[k] / z[k]);
  return 1 / steepest;
}
