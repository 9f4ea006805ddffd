/** Derivatives from central differences, each with the step that balances its rounding against its truncation. */
import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { axpy, noise, tabulate } from '../../common/vectors.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { limitsOf } from '../../kernels/limits.js';
import type { Oracle } from './oracle.js';

/** The usual step of a first difference, as a share of 1 + |x|. */
export const FIRST_STEP = Math.cbrt(Number.EPSILON);

export function gradientByDifferences(
  value: (x: Float64Array) => number,
  x: Float64Array,
  share = FIRST_STEP,
): Float64Array {
  const moved = x.slice();
  const valueWith = (j: number, entry: number): number => value(moved.fill(entry, j, j + 1));
  return tabulate(x.length, (j) => {
    const h = share * (1 + Math.abs(x[j]));
    const ahead = x[j] + h;
    const behind = x[j] - h;
    const slope = (valueWith(j, ahead) - valueWith(j, behind)) / (ahead - behind);
    moved[j] = x[j];
    return slope;
  });
}

/** Whether differences along one direction, with two steps, agree on a slope that is more than rounding. */
export function hasSlope(value: (x: Float64Array) => number, x: Float64Array): boolean {
  const d = noise(x.length).map((entry, j) => FIRST_STEP * entry * (1 + Math.abs(x[j])));
  const [near, far] = [1, 2].map((t) => (value(axpy(x, t, d)) - value(axpy(x, -t, d))) / t);
  const own = value(x);
  const curvature = Math.abs(value(axpy(x, 1, d)) + value(axpy(x, -1, d)) - 2 * own);
  return Math.abs(near) > 10 * (Math.abs(near - far) + curvature) + 1e4 * Number.EPSILON * Math.abs(own);
}

/** No entry moves by more than `share` of `floor` + its own size. */
const STEP = `
  let most = largest(d == 0 ? 0 : abs(d) / (floor + abs(x)))
  h = most > 0 ? share / most : 1`;

const IS_OUTSIDE = `
  let lost = sum(!(abs(ahead - behind) < huge))
  isOutside = lost > 0`;

/** The higher derivatives at x, from gradients on either side of it. */
export function byDifferences(
  backend: Backend,
  x: Vector,
  gradient: (point: Vector, out: Vector) => Step,
): Pick<Oracle, 'hessianTimes' | 'third'> {
  const state = {
    x,
    ...limitsOf(backend),
    ...vectors(backend, x.length, 'point', 'ahead', 'behind'),
    ...scalars(backend, 'h', 'isOutside'),
  };
  const run = (formula: string, more = {}): Step => compute(backend, { ...state, ...more }, formula);
  const probe = (d: Vector, power: number, floor: number): Step => [
    run(STEP, { d, floor, share: backend.capabilities.epsilon ** power }),
    [run('point = x + h * d', { d }), gradient(state.point, state.ahead)],
    [run('point = x - h * d', { d }), gradient(state.point, state.behind)],
  ];
  // A domain often ends at 0, so a step that left it is tried again, as a share of each entry alone.
  const bothSides = (d: Vector, power: number): Step => [
    probe(d, power, 1),
    run(IS_OUTSIDE),
    when(state.isOutside, probe(d, power, 0)),
  ];
  return {
    hessianTimes: (d, out) => [bothSides(d, 1 / 3), run('out = (ahead - behind) / (2 * h)', { out })],
    third: (d, out) => [
      bothSides(d, 1 / 4),
      gradient(x, out),
      run('out = (ahead + behind - 2 * out) / h / h', { out }),
    ],
  };
}
