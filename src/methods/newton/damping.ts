/** What keeps a Newton step safe: a shift of the Hessian that follows how steps fare, and a search along the step. */
import type { Backend } from '../../backend/backend.js';

export interface DampingRule {
  /** The factors by which the damping falls after a good step, and rises after a poor one. */
  readonly down: number;
  readonly up: number;
  readonly least: number;
  /** Default: no limit. */
  readonly most?: number;
}

/** Levenberg and Marquardt's rule. */
export function nextDamping(
  damping: number,
  wasGood: boolean,
  { down, up, least, most = Infinity }: DampingRule,
): number {
  return Math.max(least, Math.min(wasGood ? damping / down : damping * up, most));
}

const MOST_HALVINGS = 40;

/** Armijo's search: halves t from 1 until the value has fallen by a share of what the slope promises. Gives t, or else 0. */
export async function backtrack(
  { capabilities }: Backend,
  from: { value: number; slope: number },
  valueAt: (t: number) => Promise<number>,
): Promise<number> {
  const rounding = 8 * capabilities.epsilon * Math.abs(from.value);
  for (let t = 1; t > 2 ** -MOST_HALVINGS; t /= 2)
    if ((await valueAt(t)) <= from.value + 1e-4 * t * from.slope + rounding) return t;
  return 0;
}
