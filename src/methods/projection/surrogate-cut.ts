/**
 * The parts of every surrogate step (Yang and Murty, "New Iterative Methods for Linear Inequalities").
 *
 * Weights π on the violated rows merge them into one valid half-space {y : s·(y - x) + ρ <= 0}, with
 * s = Σ π_i A_i and ρ = Σ π_i r_i. Violations carry their sign, so equations and two-sided rows need no
 * second copy of a row.
 */
import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { compute, type Operands } from '../../kernels/compute.js';
import { type Input, materialise } from '../../kernels/expression.js';
import { scratch } from '../../kernels/scratch.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import type { RefinementState } from './refinement-state.js';

/** r_i is the signed distance beyond row i, or 0 if that is within epsilon. */
export const VIOLATIONS = `
  let excess = Ax - clamp(Ax, lower, upper)
  r = abs(excess) > epsilon ? excess : 0`;

/**
 * π_i = θ |r_i|/S1 + (1 - θ)/count = byError |r_i| + alike, from the count of violated rows, S1 = Σ|r_i|
 * and S2 = Σ r_i². ρ is formed from r, as πAx - πb would cancel.
 */
export const WEIGHTS = `
  byError = count ? theta / S1 : 0
  alike = count ? (1 - theta) / count : 0
  rho = byError * S2 + alike * S1`;

export const SIGNED_WEIGHT = 'byError * r + alike * sign(r)';

/** x - (ρ/‖s‖²) s is the projection onto the cut. */
export const TO_THE_CUT = 'rho / ss';

/** With unit rows and weights that sum to 1, an s this short is only rounding. */
export function vanishingSquare({ backend }: Pick<RefinementState, 'backend'>): number {
  return (16 * backend.capabilities.epsilon) ** 2;
}

export interface CutStep {
  A: DeviceMap;
  /** Signed, and their sizes sum to 1. */
  weights: Input;
  /** A formula for the step length at λ = 1. It may use ss = ‖s‖², and `operands`. */
  length: string;
  operands: Operands & { lambda: number };
  /** If s vanishes, the run halts and this becomes `block`, counted from 1. */
  conflict: Scalar;
  block?: number;
  /** The halt is left to the next step, which spares a dispatch. */
  haltsLater?: boolean;
}

/** x ← x - t s, kept within the variable bounds. */
export function descend(
  system: RefinementState,
  { A, weights, length, operands, conflict, block = 1, haltsLater }: CutStep,
): Step {
  const { backend, x, xLower, xUpper, running } = system;
  const s = scratch(backend, 'surrogate normal', system.cols);
  const t = backend.scalar();
  const state = { ...operands, s, t, block, conflict, running, vanishing: vanishingSquare(system) };
  const stepLength = `
    s = ATpi
    let ss = sum(s * s)
    conflict = ss > vanishing ? 0 : block
    t = conflict ? 0 : lambda * (${length})
    ${haltsLater ? '' : 'running = !conflict'}`;
  return [
    compute(backend, { ...state, ATpi: A.transposeTimes(weights) }, stepLength),
    compute(backend, { x, t, s, xLower, xUpper }, 'x = clamp(x - t * s, xLower, xUpper)'),
  ];
}

/** The weights as multipliers for all rows. They belong to the rows from `first` on. */
export async function fetchWeights(
  { backend, rows }: RefinementState,
  weights: Input,
  first = 0,
): Promise<Float64Array> {
  const [stored, fill] = materialise(backend, weights);
  backend.bind(fill)();
  const y = new Float64Array(rows);
  y.set((await backend.read([stored]))[0], first);
  return y;
}
