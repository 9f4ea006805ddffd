/**
 * Nesterov's momentum around a sweep, with the restart of O'Donoghue and Candès, "Adaptive Restart for Accelerated Gradient
 * Schemes". We know no proof for it, so the automatic choice leaves it when its rate falls.
 */
import type { Scalar } from '../../backend/memory.js';
import type { Projection } from './projection.js';
import type { RefinementState } from './refinement-state.js';

/** The sweeps bear less over-relaxation than without momentum. */
export const MOMENTUM_LAMBDA = 1.2;

/** The last move is kept in the user's units, as each window has others. */
const LEAP = `
  before = x
  y = clamp(x + (b / unit) * move, xLower, xUpper)
  x = y`;

const RESTART = `
  let taken = x - before
  move = unit * taken
  let uphill = sum((y - x) * taken)
  let squares = sum(taken * taken)
  k = uphill > 0 ? 0 : k
  b = k / (k + 3)
  k = k + 1
  drift = drift + caution * b * sqrt(squares)`;

/** A sweep that skips rows is told how far x leaps: `drift` grows by `caution` times that length. */
export function withMomentum(
  system: RefinementState,
  { step, begin = [] }: Projection,
  skipping: { drift: Scalar; caution: number } = { drift: system.backend.scalar(), caution: 0 },
): Projection {
  const { xLower, xUpper, unit } = system;
  const state = {
    ...system.vectors('before', 'y', 'move'),
    ...system.scalars('k', 'b'),
    ...skipping,
    xLower,
    xUpper,
    unit,
  };
  return {
    begin: [begin, system.compute(state, 'move = 0\nk = 0\nb = 0')],
    step: [system.compute(state, LEAP), step, system.compute(state, RESTART)],
  };
}
