/**
 * Lin and Jordan, "Perseus: A Simple and Optimal High-Order Method for Variational Inequalities". Each step solves a
 * model of F around v = P(x₀ + s), and takes λ F(x) off s, with λ = θ p! / (L ‖x - v‖^(p-1)).
 */

import { type Step, when } from '../../../backend/kernel.js';
import type { Vector } from '../../../backend/memory.js';
import { InputError } from '../../../common/errors.js';
import {
  checkChoice,
  checkCount,
  checkNumber,
  checkOptions,
  checkPositive,
  checkWithin,
} from '../../../common/validate.js';
import { piecesOf } from '../../../functions/proximable/pieces.js';
import { scalars } from '../../../kernels/allocate.js';
import { compute } from '../../../kernels/compute.js';
import { limitsOf } from '../../../kernels/limits.js';
import { MOST_EXACT_UNKNOWNS } from '../../../numerics/iterative/inner-loop.js';
import type { InclusionTask } from '../../../problems/variational/task.js';
import type { Iteration, Method } from '../../../solver/contracts.js';
import { DeviceLoop, isResting } from '../../../solver/device-loop.js';
import { hostLoop } from '../../../solver/host-loop.js';
import type { PairTask } from '../loaded-pair.js';
import { LoadedPair, PAIR_PROBLEMS, pairOf } from '../loaded-pair.js';
import { forwardBackwardForward, type Model, powerOf, type Subsolver, taylorOf } from './model.js';
import { byArnoldi, byPivoting } from './shifted.js';

export interface PerseusOptions {
  /** p: 1, 2 or 3. Default 2. */
  order?: number;
  /** L, the Lipschitz constant of derivative p - 1 of F. Default: it follows the model's errors. */
  lipschitz?: number;
  /** From 1/(20p - 8) to 1/(10p + 2), which is the default. */
  theta?: number;
  /** κ, from 0 to 1. 0 solves subproblems to rounding, the default with up to 16 unknowns. Otherwise it is 1. */
  innerTolerance?: number;
  /** For order 2: a dense Jacobian, Arnoldi's method, or Tseng's. Default: by the size and the set. */
  subproblem?: 'dense' | 'arnoldi' | 'fbf';
}

const OPTIONS = ['order', 'lipschitz', 'theta', 'innerTolerance', 'subproblem'];
type Output = 'last' | 'average' | 'best';
const OUTPUTS: readonly Output[] = ['last', 'average', 'best'];

/** Algorithm 1. `'best'` is the x with the shortest step. The default is `'last'`, as the average lags far behind. */
export function perseus(options: PerseusOptions & { output?: Output } = {}): Method<'monotone'> {
  checkOptions(options, [...OPTIONS, 'output']);
  return inRounds('perseus', options, checkChoice('output', options.output ?? 'last', OUTPUTS), Infinity);
}

/**
 * Algorithm 2, which restarts from the average. `restartEvery` defaults to the paper's if `lipschitz` is given with μ,
 * the modulus in (F(x) - F(y))·(x - y) >= μ ‖x - y‖^(p+1), and otherwise to 5, or 200 for order 1.
 */
export function perseusRestartAverage(
  options: PerseusOptions & { restartEvery?: number; mu?: number } = {},
): Method<'monotone'> {
  checkOptions(options, [...OPTIONS, 'restartEvery', 'mu']);
  const { order: p = 2, lipschitz, mu, restartEvery } = options;
  let length = restartEvery === undefined ? (p === 1 ? 200 : 5) : checkCount('restartEvery', restartEvery, 1);
  if (mu !== undefined && restartEvery === undefined) {
    const ratio = checkPositive('lipschitz', lipschitz) / checkPositive('mu', mu);
    length = Math.ceil(((2 ** (p + 1) * (5 * p - 2) * ratio) / FACTORIALS[p]) ** (2 / (p + 1)));
  }
  return inRounds('perseus-restart-average', options, 'average', length);
}

/** Algorithm 2 with rounds of one step, which makes it a regularised Newton method. Its rate is proved only locally. */
export function perseusRestartLast(options: PerseusOptions = {}): Method<'monotone'> {
  checkOptions(options, OPTIONS);
  return inRounds('perseus-restart-last', options, 'last', 1);
}

const FACTORIALS = [1, 1, 2, 6];
const LARGEST_DENSE = 300;

/** A step within rounding shows that v is the answer, and would make λ infinite. */
const weigh = (order: number): string => `
  let rr = sum((x - v) * (x - v))
  let xx = sum(x * x)
  let isAnswer = ${order} > 1 && rr <= noise * noise * xx
  lambda = isAnswer ? 0 : theta * factorial / (L * ${powerOf('rr', order - 1)})
  S = S + lambda
  share = isAnswer ? 1 : lambda / S
  isBest = k == 0 || rr < least
  least = isBest ? rr : least
  k = k + 1
  restarts = k >= restartEvery`;

const GATHER = `
  s = s - lambda * Fx
  mean = mean + share * (x - mean)
  best = isBest ? x : best`;

const RESTART = `
  origin = reported
  s = 0
  S = 0
  k = 0`;

/** The least L that explains the model's error at x, where that is more than rounding. */
const observe = (order: number): string => `
  let ee = sum((Fx - model) * (Fx - model))
  let FF = sum(Fv * Fv)
  let rr = sum((x - v) * (x - v))
  observed = rr == 0 || ee <= 64 * noise * noise * FF ? 0 : factorial * sqrt(ee) / (${powerOf('rr', order)})`;

function inRounds(
  id: string,
  options: PerseusOptions,
  output: Output,
  restartEvery: number,
): Method<'monotone'> {
  const { lipschitz, innerTolerance, subproblem } = options;
  const order = checkNumber('order', options.order ?? 2, '1, 2 or 3', (p) => [1, 2, 3].includes(p));
  const least = 1 / (20 * order - 8);
  const most = 1 / (10 * order + 2);
  const theta = checkWithin('theta', options.theta ?? most, `[${least}, ${most}]`);
  if (lipschitz !== undefined) checkPositive('lipschitz', lipschitz);
  checkWithin('innerTolerance', innerTolerance ?? 0, '[0, 1]');
  checkChoice('subproblem', subproblem ?? 'fbf', order === 2 ? ['dense', 'arnoldi', 'fbf'] : ['fbf']);
  return {
    id,
    problems: PAIR_PROBLEMS,
    cpuOnlyFor: () =>
      subproblem && subproblem !== 'fbf' ? `The subproblem solver '${subproblem}'` : undefined,
    start(task: InclusionTask<object>, backend) {
      const space = new LoadedPair(backend, task.size, pairOf(task, id));
      const { oracle, prox } = space;
      const points = space.vectors('origin', 's', 'z', 'v', 'Fv', 'x', 'Fx', 'mean', 'best');
      const { origin, z, v, Fv, x, Fx } = points;
      const reported = { last: x, average: points.mean, best: points.best }[output];
      const state = {
        ...{ ...points, ...limitsOf(backend), reported, theta, restartEvery, factorial: FACTORIALS[order] },
        ...scalars(backend, 'L', 'S', 'lambda', 'share', 'isBest', 'least', 'k', 'restarts', 'observed', 't'),
      };
      const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
      // With a g that is no set, P is its prox with the sum of all λ for the step, as in dual averaging.
      const centre = [run('z = origin + s\nv = z'), when(state.S, prox(z, state.S, v)), oracle.apply(v, Fv)];
      const gather = [run(weigh(order)), run(GATHER), when(state.restarts, run(RESTART))];
      const begin = [run(RESTART), run('L = given', { given: lipschitz ?? 1 })];
      if (order > 1) {
        const kappa = innerTolerance ?? Number(task.size > MOST_EXACT_UNKNOWNS);
        const model = { ...state, space, order, kappa };
        const Tx = backend.vector(task.size);
        const isOutside = backend.scalar();
        const judge = `${observe(order)}\nobserved = isOutside ? huge : observed`;
        const test = lipschitz ? [] : [taylorOf(model, z)(x, Tx), run(judge, { model: Tx, isOutside })];
        const stages = [
          begin,
          [centre, oracle.expand(v)],
          [space.apply(x, Fx, isOutside), test],
          gather,
        ] as const;
        return withSubproblems(task, model, subsolversOf(model, subproblem), stages, !lipschitz);
      }
      const probe = space.probe({ x: origin, Fx: Fv, near: x, Fnear: Fx }, state.L);
      const follow = run(`${observe(1)}\nL = max(observed, observed > 0 ? 0.99 * L : L)`, { model: Fv });
      return new DeviceLoop(backend, reported, 2 * task.work).iteration({
        begin: [begin, lipschitz ? [] : probe],
        step: [
          [centre, run('z = v - Fv / (5 * L)\nt = 1 / (5 * L)'), prox(z, state.t, x), oracle.apply(x, Fx)],
          [lipschitz ? [] : follow, gather],
        ],
      });
    },
  };
}

/** The first, and then one that takes any model. */
function subsolversOf(model: Model, wanted: PerseusOptions['subproblem']): Subsolver[] {
  const { backend, size, pair } = model.space;
  const general = forwardBackwardForward(model);
  if (model.order > 2 || !backend.capabilities.cheapReads || wanted === 'fbf') return [general];
  const pieces =
    wanted === 'dense' || (!wanted && size <= LARGEST_DENSE) ? piecesOf(pair.g, size) : undefined;
  if (pieces) return [byPivoting(model, pieces), general];
  if (wanted !== 'dense' && !pair.g) return [byArnoldi(model), general];
  if (!wanted) return [general];
  const needs = wanted === 'dense' ? 'a box, an l1 term or the whole space' : 'the whole space';
  throw new InputError('subproblem', `can be '${wanted}' only with ${needs}; 'fbf' takes any set`);
}

const GUESSED_PRODUCTS = 100;
const MOST_RETRIES = 60;

function withSubproblems(
  task: PairTask,
  { space: { backend }, L, observed, reported }: Model & { observed: Model['L']; reported: Vector },
  subsolvers: readonly Subsolver[],
  stages: readonly [begin: Step, centre: Step, test: Step, gather: Step],
  adapts: boolean,
): Iteration {
  const [begin, centre, test, gather] = stages.map((stage) => backend.bind(stage));
  return hostLoop(GUESSED_PRODUCTS * task.work, async function* (turn) {
    backend.write(reported, turn().from.candidate.x);
    begin();
    let [[constant]] = await backend.read([L]);
    centre();
    for (let retries = 0; retries < MOST_RETRIES; ) {
      let isSolved = false;
      for (const solve of subsolvers) isSolved ||= await solve(constant, turn().clock.pause);
      if (!isSolved) return;
      test();
      const [[least]] = adapts ? await backend.read([observed]) : [[0]];
      const holds = least <= 2 * constant;
      if (holds) gather();
      if (adapts)
        constant = holds ? Math.max(least, constant / 2) : Math.min(least || Infinity, 100 * constant);
      backend.write(L, [constant]);
      retries = holds ? 0 : retries + 1;
      if (!holds) continue;
      const [x] = await backend.read([reported]);
      yield { x, stop: isResting(backend, turn().from.candidate.x, x) ? 'precision' : 'check' };
      centre();
    }
  });
}
