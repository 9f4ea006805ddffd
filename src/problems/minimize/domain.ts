/** The search for a starting point at which f is finite, on the host. */

import { InputError } from '../../common/errors.js';
import { axpy, dot, isRoundingOf, noise, norm, scaledBy } from '../../common/vectors.js';
import type { Proximable } from '../../functions/proximable/proximable.js';
import type { SmoothFunction } from '../../functions/smooth/smooth.js';

type Point = Float64Array;

const SCALES = [1, 10, 0.1, 100, 0.01, 1e4, 1e-4, 1e6, 1e-6];
/** As shares of the usual size of x. A wide margin is reached fast, and a narrow one fits a thin domain. */
const MARGINS = [1, 1e-2, 1e-4, 1e-6, 1e-9, 1e-12];
/** Each margin gets about this many multiplications, within these counts of steps. */
const WORK = 2e8;
const [LEAST_STEPS, MOST_STEPS] = [50, 5000];

/** `start` itself, if f and its gradient are finite there. Otherwise such a point in the domain of g, or an error. */
export function intoDomain(f: SmoothFunction, g: Proximable | undefined, start: Point, work: number): Point {
  const enter = (x: Point): Point => g?.enter(x) ?? x;
  const isInside = (x: Point): boolean =>
    Number.isFinite(f.valueAt(x)) && f.evaluate(x).gradient.every(Number.isFinite);
  if (!f.hasDomain || isInside(start)) return start;

  for (const family of guesses(f, enter, start.length)) {
    const points = SCALES.map(family).map((x) => ({ x, value: f.valueAt(x) + (g?.valueAt(x) || 0) }));
    const finite = points.filter(({ value }) => Number.isFinite(value));
    const best = finite.sort((a, b) => a.value - b.value).find(({ x }) => isInside(x));
    if (best) return best.x;
  }

  const first = f.shortfall(start, 0, 1);
  if (!first)
    throw new InputError(
      'x0',
      'must be given, as f or its gradient is not finite at any point that was tried',
    );
  const steps = Math.min(Math.max(WORK / work, LEAST_STEPS), MOST_STEPS);
  const size = Math.max(norm(start), Math.sqrt(2 * first.value)) || 1;
  let x = start;
  for (const share of MARGINS) {
    x = descend((point) => f.shortfall(point, share * size, 1) ?? first, enter, x, steps);
    if (isInside(x)) return x;
  }
  throw new InputError(
    'f',
    `is not finite at any point that a search${g ? ' of the set' : ''} found, so there may be none; if you know one, give it as x0`,
  );
}

/** Families of plain points, each with a member for every scale. */
function guesses(f: SmoothFunction, enter: (x: Point) => Point, size: number): ((scale: number) => Point)[] {
  const ones = new Float64Array(size).fill(1);
  const own = f.hint('start');
  const along = (direction: Point) => (scale: number) => enter(scaledBy(direction, scale));
  const middle = (scale: number): Point => scaledBy(axpy(along(ones)(scale), 1, along(ones)(-scale)), 0.5);
  return [...(own ? [along(own)] : []), along(ones), middle, along(scaledBy(ones, -1)), along(noise(size))];
}

/** FISTA with restarts, until the shortfall is 0 or x rests. */
function descend(
  shortfall: (x: Point) => { value: number; gradient: Point },
  enter: (x: Point) => Point,
  start: Point,
  steps: number,
): Point {
  let x = start;
  let y = start;
  let L = 1;
  let streak = 0;
  let here = shortfall(y);
  for (let step = 0; step < steps; step++) {
    const next = enter(axpy(y, -1 / L, here.gradient));
    const there = shortfall(next);
    const w = axpy(next, -1, y);
    if (there.value === 0 || isRoundingOf(next, x)) return next;
    if (!(dot(axpy(there.gradient, -1, here.gradient), w) <= L * dot(w, w))) {
      L *= 2;
      continue;
    }
    const move = axpy(next, -1, x);
    streak = dot(w, move) < 0 ? 0 : streak + 1;
    [x, y, L] = [next, axpy(next, streak / (streak + 3), move), 0.98 * L];
    here = shortfall(y);
  }
  return x;
}
