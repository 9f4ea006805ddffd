/** Doikov and Nesterov, "Local Convergence of Tensor Methods". */
import { checkNumber, checkPositive, checkWithin } from '../../../common/validate.js';
import type { Method } from '../../../solver/contracts.js';
import { LEAST_CONSTANT, toConstant } from '../../proximal/constants.js';
import { newtonMethod, SUBPROBLEM_OPTIONS, type SubproblemOptions, type Trial } from './newton-state.js';
import { ProximalTerm } from './proximal-term.js';
import { regularisedSteps } from './search.js';
import { type Order, tensorModel } from './tensor-model.js';

export interface TensorOptions extends SubproblemOptions {
  /** p: 2, the default, is the cubic Newton method, and 3 also uses the third derivative. */
  order?: Order;
  /** L_p, the Lipschitz constant of the derivative of that order. The model's H is p L_p. */
  lipschitz?: number;
}

const OPTIONS = [...SUBPROBLEM_OPTIONS, 'order', 'lipschitz'];

function toSettings(options: TensorOptions): { p: Order; factorial: number; lipschitz?: number } {
  const { order = 2, lipschitz } = options ?? {};
  const p = checkNumber('order', order, '2 or 3', (given) => given === 2 || given === 3) as Order;
  if (lipschitz !== undefined) checkPositive('lipschitz', lipschitz);
  return { p, factorial: p === 2 ? 2 : 6, lipschitz };
}

/** Equation 3.1. Without `lipschitz` it searches for H, from 1, which usually takes far fewer steps than a global bound. */
export function tensorMethod(options: TensorOptions = {}): Method<'minimize'> {
  const { p, factorial, lipschitz } = toSettings(options);
  return newtonMethod('tensor-method', options, OPTIONS, (space) => {
    const solve = tensorModel(space, p);
    const rule = {
      first: () => (lipschitz ? p * lipschitz : 1),
      factor: lipschitz ? undefined : 4,
      step: (H: number, g: number) => solve(H / factorial, 0, space.goal(g)),
      shift: (H: number, _: number, { length }: Trial) => (H / factorial) * length ** (p - 1),
    };
    return { steps: () => regularisedSteps(space, rule) };
  });
}

export interface TensorProximalOptions extends TensorOptions {
  /** Subproblem k is solved to δ/k^s. Default 1e-3. */
  delta?: number;
  /** Above 1. Default 2. */
  s?: number;
}

const MOST_INNER_STEPS = 8;

/** Section 5: a proximal point method with tensor steps inside. `lipschitz` defaults to f's own bound. */
export function tensorProximal(options: TensorProximalOptions = {}): Method<'minimize'> {
  const { p, factorial, lipschitz } = toSettings(options);
  const delta = checkPositive('delta', options?.delta ?? 1e-3);
  const s = checkWithin('s', options?.s ?? 2, '(1, ∞]');
  const constant = toConstant(['lipschitz', lipschitz], (own) => (p === 2 ? own.L2 : own.L3), 'tensorMethod');
  return newtonMethod('tensor-proximal', options, [...OPTIONS, 'delta', 's'], (space) => {
    const L = constant(space.task) || LEAST_CONSTANT;
    const term = new ProximalTerm(space);
    const solve = tensorModel(space, p, term.r);
    return {
      async *steps() {
        for (let k = 1, g = await space.begin(); g > 0; k++) {
          const a = (2 * g) ** (-(p - 1) / p) * (factorial / ((p + 1) * L)) ** (1 / p);
          const goal = space.goal(g);
          term.recentre(1 / a);
          for (let step = 0; step < MOST_INNER_STEPS; step++) {
            const trial = (await solve((p * L) / factorial, 1 / a, goal)) ? await space.measure() : undefined;
            if (!trial?.hasMoved && step === 0) return;
            if (!trial?.hasMoved) break;
            space.accept();
            g = trial.size;
            if (g <= goal || a * (await term.update()) <= delta / k ** s) break;
          }
          yield;
        }
      },
    };
  });
}
