/**
 * Algorithm 4.1 of Valkonen, "Inertial, Corrected, Primal-Dual Proximal Splitting", whose rates hold for the last
 * iterate. Its line for y follows the derivation in section 4.1: it has σ/b for the step, and differences of x̃.
 */

import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkCount, checkNumber, checkOptions, checkWithin } from '../../common/validate.js';
import { copy } from '../../kernels/compute.js';
import type { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { Method } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { bothStrong, dualStrong, largestLambda, primalStrong, type Rule } from './ic-rules.js';
import type { Operators } from './operators.js';
import { loadOperators } from './operators.js';
import type { Row } from './parameter-schedule.js';
import { parameterSchedule } from './parameter-schedule.js';
import { checkSteps, firstSteps, STEP_OPTIONS, type StepOptions, scheduled } from './primal-dual.js';

export interface IcOptions {
  /** ε, from 0 and below 1. Default 0.7, or for the dual rule 0.5, which is its largest. */
  epsilon?: number;
  /** Steps between restarts. Default: 500 in f32, where rounding builds up as λ falls, and none in f64. */
  restartEvery?: number;
}

export interface Moduli {
  /** At most the strong convexity of G. Default: half of it, or all for the linear rule. */
  gamma?: number;
  /** The same for F's conjugate. */
  rho?: number;
}

type Settings = IcOptions & StepOptions & Moduli & { lambda?: number };
/** With `isExchanged`, y takes the first half of each step. */
type Choice = (operators: Operators, options: Settings, balance: number) => Rule & { isExchanged?: boolean };

/** Theorem 4.5: the gap falls as 1/N. */
export function icPdpsBasic(options: IcOptions & StepOptions = {}): Method<'monotone'> {
  return icPdps('ic-pdps-basic', options, STEP_OPTIONS, (operators, given, balance) =>
    primalRule(operators, { ...given, gamma: 0 }, balance),
  );
}

/** Theorem 4.6: 1/N² for a strongly convex G. Without one it is the basic rule. */
export function icPdpsPrimalStrong(
  options: IcOptions & StepOptions & Pick<Moduli, 'gamma'> = {},
): Method<'monotone'> {
  return icPdps('ic-pdps-primal-strong', options, [...STEP_OPTIONS, 'gamma'], primalRule);
}

/**
 * Theorem 4.7: 1/N² for a smooth F. If G is strongly convex instead, x and y change places, and `dualStep` is the
 * constant one. With neither, it is the basic rule.
 */
export function icPdpsDualStrong(options: IcOptions & StepOptions & Moduli = {}): Method<'monotone'> {
  checkNumber('epsilon', options?.epsilon ?? 0, 'from 0 to 0.5', (eps) => eps <= 0.5);
  return icPdps('ic-pdps-dual-strong', options, [...STEP_OPTIONS, 'gamma', 'rho'], dualRule);
}

/** Theorem 4.8: the gap falls by 1 - λ a step, for a strongly convex G and a smooth F. With less, it is a rule above. */
export function icPdpsLinear(options: IcOptions & Moduli & { lambda?: number } = {}): Method<'monotone'> {
  if (options?.lambda !== undefined) checkWithin('lambda', options.lambda, '(0, 1)');
  return icPdps('ic-pdps-linear', options, ['gamma', 'rho', 'lambda'], (operators, given, balance) => {
    const { primal, dual, norm } = operators;
    const { gamma = primal.modulus, rho = dual.modulus, epsilon = EPSILON, lambda } = given;
    if (rho === 0) return primalRule(operators, given, balance);
    if (gamma === 0) return dualRule(operators, { ...given, epsilon: Math.min(epsilon, 0.5) }, balance);
    return bothStrong(gamma, rho, epsilon, lambda ?? 0.99 * largestLambda(gamma, rho, epsilon, norm));
  });
}

const EPSILON = 0.7;
const F32_RESTART = 500;

const primalRule: Choice = (operators, given, balance) => {
  const { gamma = operators.primal.modulus / 2, epsilon = EPSILON } = given;
  return primalStrong(gamma, epsilon, firstSteps(operators, given, gamma, balance));
};

const dualRule: Choice = (operators, given, balance) => {
  const { gamma = operators.primal.modulus / 2, rho = operators.dual.modulus / 2, epsilon = 0.5 } = given;
  const isExchanged = rho === 0;
  const [modulus, step] = isExchanged ? [gamma, given.dualStep] : [rho, given.primalStep];
  if (modulus === 0) return primalRule(operators, given, balance);
  return {
    ...dualStrong(modulus, epsilon, step ?? (1.98 * modulus) / (operators.norm ** 2 || 1)),
    isExchanged,
  };
};

const NAMES = ['l', 'm', 'w', 't', 's', 'lOverA', 'mOverB'] as const;
type Name = (typeof NAMES)[number];

const FROM = 'u + share * (tilde - u)';
const FIRST = `
  let next = u + (p - u) / l
  bar = next + w * (next - tilde)
  tilde = next
  u = p`;
const SECOND = `
  tilde = u + (p - u) / m
  u = p`;

function icPdps(id: string, options: Settings, known: readonly string[], choose: Choice): Method<'monotone'> {
  checkOptions(options, [...known, 'epsilon', 'restartEvery']);
  checkSteps(options);
  checkWithin('epsilon', options.epsilon ?? 0, '[0, 1)');
  if ((options.restartEvery ?? Infinity) !== Infinity) checkCount('restartEvery', options.restartEvery, 1);
  return {
    id,
    problems: ['saddlePoint'],
    async start(task: SaddleTask, backend, { pause }) {
      if (task.saddle.H)
        throw new InputError(
          'method',
          `${id} needs a prox of G and of F, which a smooth function has only if it is quadratic and does not mix its entries; pdps takes any quadratic`,
        );
      const operators = await loadOperators(task, backend, pause, false);
      const { gamma, rho, lengths, isExchanged } = choose(operators, options, task.balance);
      const [first, second] = isExchanged
        ? [operators.dual, operators.primal]
        : [operators.primal, operators.dual];
      const x = first.vectors('u', 'tilde', 'bar');
      const y = second.vectors('u', 'tilde');
      const step = ({ l, m, w, t, s, lOverA, mOverB }: Record<Name, Scalar>): Step => [
        first.update({
          t,
          input: y.tilde,
          operands: { ...x, l, w, share: lOverA },
          from: FROM,
          after: FIRST,
        }),
        second.update({
          t: s,
          input: x.bar,
          operands: { ...y, m, share: mOverB },
          from: FROM,
          after: SECOND,
        }),
      ];
      const restart = [x, y].map(({ u, tilde }) => copy(backend, tilde, u));
      const { restartEvery = backend.capabilities.isSinglePrecision ? F32_RESTART : Infinity } = options;

      function* rows(): Generator<Row<Name>, never> {
        for (let i = 0, rule = lengths(); ; i++) {
          const restarts = i % restartEvery === 0;
          if (restarts) rule = lengths();
          const { l, m, t, s, w } = rule.next().value;
          const a = 1 + gamma * t * (1 / l - 1);
          const b = 1 + rho * s * (1 / m - 1);
          yield { l, m, w, t: t / a, s: s / b, lOverA: l / a, mOverB: m / b, restarts };
        }
      }
      const loop = new DeviceLoop(backend, isExchanged ? [y.u, x.u] : [x.u, y.u], task.work);
      return scheduled(loop, parameterSchedule(backend, NAMES, step, restart), rows);
    },
  };
}
