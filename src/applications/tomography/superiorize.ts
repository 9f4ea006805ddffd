/**
 * After Herman, Garduño, Davidi and Censor, "Superiorization: An Optimization Heuristic for Medical Physics". Before
 * each step of a method, a few steps lower the total variation. Their lengths have a finite sum, so the method still
 * converges, and usually to a smoother point.
 */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import { when } from '../../backend/kernel.js';
import { slice } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkCount, checkOptions, checkPositive, checkWithin } from '../../common/validate.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute, store } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import { differences, type Shape, toShape } from '../../operators/structured.js';
import type { Method, Perturbation } from '../../solver/contracts.js';
import { checkIsMethod } from '../../solver/options.js';

/** The steps that `superiorized` takes to lower the total variation. */
export interface SuperiorizeOptions {
  /** The image's [height, width], or a signal's length. Default: a square. */
  shape?: Shape;
  /** The most that the first iteration may move x, as a share of its length. Default 0.1. */
  strength?: number;
  /** The factor on that from one iteration to the next, between 0 and 1. Default 0.99. */
  decay?: number;
  /** Steps on the total variation in each iteration. Default 10. */
  steps?: number;
}

type Settings = Required<Omit<SuperiorizeOptions, 'shape'>>;

/** Steers a projection method, such as `sart()`, `surrogateBasic()` or `cq()`, towards low total variation. */
export function superiorized<Family extends string = string>(
  method: Method<Family>,
  options: SuperiorizeOptions = {},
): Method<Family> {
  checkIsMethod(method);
  checkOptions(options, ['shape', 'strength', 'decay', 'steps']);
  if (!method.perturbable)
    throw new InputError('method', `must be a projection method to be superiorized, but is ${method.id}`);
  const given = options.shape === undefined ? undefined : toShape('shape', options.shape);
  const settings = {
    strength: checkPositive('strength', options.strength ?? 0.1),
    decay: checkWithin('decay', options.decay ?? 0.99, '(0, 1)'),
    steps: checkCount('steps', options.steps ?? 10, 1),
  };
  return {
    ...method,
    id: `superiorized-${method.id}`,
    perturbable: false,
    start: (task, backend, clock) => method.start(task, backend, clock, smoothing(backend, settings, given)),
  };
}

/** The variation's kink is rounded off at a hundredth of a typical pixel, or steps would catch on it. */
const PREPARE = `
  shift = 0
  trial = 0
  let count = sum(1)
  let squares = sum(point * point)
  t = allowance * sqrt(squares) / steps
  rounding = 1e-4 * squares / count
  allowance = allowance * decay`;

/** Turns the differences into the unit vectors whose divergence is the gradient. A step that does not help is halved. */
const JUDGE = `
  let size = sqrt(down * down + across * across + rounding)
  down = size > 0 ? down / size : 0
  across = size > 0 ? across / size : 0
  let variation = sum(size)
  accepted = isFirst || variation <= least
  least = accepted ? variation : least
  t = accepted ? t : t / 2`;

function smoothing(backend: Backend, settings: Settings, given?: [number, number]): Perturbation {
  return (point) => {
    const { length } = point;
    const side = Math.round(Math.sqrt(length));
    const shape = given ?? [side, side];
    if (shape[0] * shape[1] !== length) {
      const fault = given ? `has ${shape[0] * shape[1]} pixels` : 'is needed, as the image is not square';
      throw new InputError('shape', `${fault}: x has ${length} entries`);
    }
    const matrix = differences({ shape });
    const D = matrix.load(backend);
    // A signal has no second half, which then stays 0.
    const both = backend.vector(2 * length);
    const slopes = slice(both, 0, matrix.rows);
    const state = {
      ...settings,
      ...vectors(backend, length, 'shift', 'trial', 'g'),
      ...scalars(backend, 'allowance', 'rounding', 't', 'least', 'accepted', 'gg'),
      ...{ point, down: slice(both, 0, length), across: slice(both, length, 2 * length) },
    };
    const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
    const attempt = (isFirst: number): Step => [
      store(D.times(expression(state, 'point + trial')), slopes),
      run(JUDGE, { isFirst }),
      when(state.accepted, run('shift = trial\ng = DT\ngg = sum(g * g)', { DT: D.transposeTimes(slopes) })),
      run('trial = shift - (gg > 0 ? t * g / sqrt(gg) : 0)'),
    ];
    const step = [run(PREPARE), attempt(1), Array(settings.steps).fill(attempt(0))];
    return { begin: run('allowance = strength'), step, shift: state.shift };
  };
}
