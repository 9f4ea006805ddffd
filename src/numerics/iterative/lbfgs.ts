/** Limited-memory BFGS on the host, for a convex function that is known only by its gradient. */
import { axpy, dot, norm, scaledBy } from '../../common/vectors.js';

type Gradient = (x: Float64Array) => Float64Array;

const MEMORY = 20;
const MOST_TRIALS = 40;

/** Yields each iterate, until the gradient's norm is at most `tolerance`, or for `mostSteps`. */
export function* lbfgsSteps(
  gradient: Gradient,
  start: Float64Array,
  tolerance: number,
  mostSteps: number,
): Generator<Float64Array> {
  const pairs: { s: Float64Array; y: Float64Array; sy: number }[] = [];
  let x = start;
  let g = gradient(start);
  for (let step = 0; step < mostSteps && norm(g) > tolerance; step++) {
    let d = scaledBy(g, -1);
    const shares: number[] = [];
    for (let k = pairs.length - 1; k >= 0; k--) {
      shares[k] = dot(pairs[k].s, d) / pairs[k].sy;
      d = axpy(d, -shares[k], pairs[k].y);
    }
    const newest = pairs.at(-1);
    if (newest) d = scaledBy(d, newest.sy / dot(newest.y, newest.y));
    for (const [k, { s, y, sy }] of pairs.entries()) d = axpy(d, shares[k] - dot(y, d) / sy, s);

    const next = searchLine(gradient, x, g, d);
    const s = axpy(next.x, -1, x);
    const y = axpy(next.g, -1, g);
    if (!(dot(s, y) > 0)) break;
    if (pairs.push({ s, y, sy: dot(s, y) }) > MEMORY) pairs.shift();
    ({ x, g } = next);
    yield x;
  }
}

/** Looks at slopes alone, as differences of values cancel near the minimum. At a kink it ends just beyond. */
function searchLine(
  gradient: Gradient,
  from: Float64Array,
  g0: Float64Array,
  d: Float64Array,
): { x: Float64Array; g: Float64Array } {
  const first = dot(g0, d);
  let low = { t: 0, slope: first };
  let high = { t: Infinity, slope: Infinity };
  for (let trial = 1, t = 1; ; trial++) {
    const x = axpy(from, t, d);
    const g = gradient(x);
    const slope = dot(g, d);
    if ((slope >= 0.9 * first && slope <= -0.1 * first) || trial === MOST_TRIALS) return { x, g };
    if (slope < 0) low = { t, slope };
    else high = { t, slope };
    const secant = low.slope / (low.slope - high.slope) || 0;
    t = high.t === Infinity ? 4 * t : low.t + (high.t - low.t) * Math.max(0.1, Math.min(secant, 0.9));
  }
}
