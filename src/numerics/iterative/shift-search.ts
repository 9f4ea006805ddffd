/** The shift that turns a model with the regulariser c ‖d‖^(p+1)/(p+1) into a quadratic one. */
import { norm } from '../../common/vectors.js';

const MOST_TRIALS = 60;
const ENOUGH = 1e-13;

type Solution = Float64Array | undefined;

/** Finds d(w) at w = c ‖d(w)‖^(p-1). `solveAt(w)` gives -(A + wI)⁻¹ b, or nothing if w is too small for that. */
export function searchShift(
  solveAt: (shift: number) => Solution,
  normOfB: number,
  c: number,
  p: number,
): Solution {
  const search = trials(normOfB, c, p, ENOUGH);
  let trial = search.next();
  while (!trial.done) trial = search.next(solveAt(trial.value));
  return trial.value;
}

/** The same for solves that take time, until the shift is within the share `enough` of its true value. */
export async function awaitShift(
  solveAt: (shift: number) => Promise<Solution>,
  normOfB: number,
  c: number,
  p: number,
  enough = ENOUGH,
): Promise<Solution> {
  const search = trials(normOfB, c, p, enough);
  let trial = search.next();
  while (!trial.done) trial = search.next(await solveAt(trial.value));
  return trial.value;
}

/** In t = ln w, the error φ = ln c + (p-1) ln ‖d‖ - t has a slope from -p to -1, so each trial brackets the root. */
function* trials(
  normOfB: number,
  c: number,
  p: number,
  enough: number,
): Generator<number, Solution, Solution> {
  let t = (Math.log(c) + (p - 1) * Math.log(normOfB)) / p;
  let low = -Infinity;
  let high = Infinity;
  let last: { t: number; phi: number; d: Float64Array } | undefined;
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const d = yield Math.exp(t);
    if (!d) {
      low = t;
      t = Math.min(t + 2, (t + (last?.t ?? Infinity)) / 2);
      continue;
    }
    const phi = Math.log(c) + (p - 1) * Math.log(norm(d)) - t;
    low = Math.max(low, t + Math.min(phi / p, phi));
    high = Math.min(high, t + Math.max(phi / p, phi));
    if (Math.abs(phi) <= enough || phi === -Infinity || !(low <= high)) return d;
    const next = last ? t - (phi * (t - last.t)) / (phi - last.phi) : t + (2 * phi) / (p + 1);
    last = { t, phi, d };
    t = next >= low && next <= high ? next : (low + high) / 2;
  }
  return last?.d;
}
