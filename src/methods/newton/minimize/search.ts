/** The one search for a regularisation constant H. It looks at true subgradients alone, and never at a value of f. */
import { nextDamping } from '../damping.js';
import type { NewtonState, Trial } from './newton-state.js';

export interface Regularisation {
  /** The first H, given the size g of the first subgradient. */
  first(g: number): number;
  /** H grows by this factor until a step passes the test, and then falls by it. With none, H is fixed. */
  readonly factor?: number;
  /** Solves the model for y. False counts as a rejection. */
  step(H: number, g: number): Promise<boolean>;
  /** The shift that the step had, as a multiple of B. */
  shift(H: number, g: number, trial: Trial): number;
}

/** Enough for H to cross the range of f64. A search that fails usually ends far sooner, as its step vanishes. */
const MOST_TRIALS = 500;
const LEAST_SHARE = 1e-12;

/** A step passes if ⟨G, x - y⟩ >= ‖G‖² / (factor · shift). By convexity, the objective then falls by that much. */
export async function* regularisedSteps(
  space: NewtonState,
  { first, factor, step, shift }: Regularisation,
): AsyncGenerator<boolean> {
  let g = await space.begin();
  let H = first(g);
  const rule = { down: factor ?? 1, up: factor ?? 1, least: LEAST_SHARE * Math.min(H, 1) };
  for (let trials = 1; trials <= MOST_TRIALS && g < Infinity; trials++) {
    const trial = (await step(H, g)) ? await space.measure() : undefined;
    if (trial ? !trial.hasMoved : !factor) return;
    const passes = (found: Trial): boolean =>
      !factor || found.size <= space.goal(g) || found.gain >= found.size ** 2 / (factor * shift(H, g, found));
    const isGood = trial !== undefined && (!factor || trial.size < Infinity) && passes(trial);
    H = nextDamping(H, isGood, rule);
    if (!isGood) continue;
    const isFar = trial.size > space.goal(g);
    space.accept();
    g = trial.size;
    trials = 0;
    yield isFar;
  }
}
