/** The baselines of Combettes, "A Block-Iterative Surrogate Constraint Splitting Method for Quadratic Signal Recovery". */

import { checkOptions, checkPositive, checkWithin, type Numbers } from '../../common/validate.js';
import { compute, store } from '../../kernels/compute.js';
import { inMetric } from '../../numerics/iterative/metric.js';
import { blockDiagonal } from '../../operators/implicit/block.js';
import type { FeasibilityTask } from '../../problems/feasibility/task.js';
import { Family } from '../../sets/family.js';
import type { Method } from '../../solver/contracts.js';
import type { Sequence } from '../../solver/sequence.js';
import { Anchor, toAnchorWeight } from './anchor.js';
import { type SetLoop, type SetMethodTraits, setMethod } from './set-method.js';

export interface WeightOptions {
  /** One for each set. Default: equal. */
  weights?: Numbers;
}

function inTheMetric(id: string): SetMethodTraits {
  const cpuOnlyFor = ({ metric }: FeasibilityTask): string | undefined =>
    metric && `A projection in a metric, as ${id} needs,`;
  return { id, problems: ['feasibility'], forLevelSets: 'surrogateSplitting or emopsp', cpuOnlyFor };
}

/** The sets, with the projections that are nearest in the metric. */
async function metricFamily({ backend, task }: SetLoop, anchor: Anchor): Promise<Family> {
  const { metric, own } = task;
  const normOfR = await anchor.norm('R');
  const strings = own.sets.map((set) => [metric ? inMetric(set, metric, normOfR) : set]);
  return new Family(backend, strings, own.length, 'exact');
}

/** Algorithm 6: p_i = P_i z_i; x = Σ ω_i p_i; z_i ← x + z_i - p_i. It keeps a vector for each set. */
export function dykstraParallel(options: WeightOptions = {}): Method<'sets'> {
  checkOptions(options, ['weights']);
  return setMethod(inTheMetric('dykstra-parallel'), async (loop) => {
    const { backend, task, x } = loop;
    const anchor = new Anchor(loop);
    const family = await metricFamily(loop, anchor);
    const { grid, residuals: q } = family;
    const w = loop.weights('weights', options.weights, grid.count);
    const z = backend.vector(grid.size);
    const y = backend.vector(grid.size);
    // The z_i always average to r, so x = r - Σ ω_i q_i, and the multipliers are ω_i R q_i.
    const R = task.metric && blockDiagonal(Array(grid.count).fill(task.metric.R)).load(backend);
    const step = [
      family.batch.residual(z, q),
      family.combine(w, x),
      loop.compute({ r: anchor.r }, 'x = r - x'),
      compute(backend, { z, q, x: grid.copies(x) }, 'z = x + q'),
      R ? store(R.times(q), y) : [],
      grid.each({ y, q: R ? y : q, w: typeof w === 'number' ? w : grid.ofSets(w) }, 'y = w * q'),
    ];
    return {
      step,
      begin: [anchor.begin, compute(backend, { z, r: grid.copies(anchor.r) }, 'z = r')],
      multipliers: [y],
    };
  });
}

/** Equation 12: x ← Σ ω_i P_i x. It finds some point of the sets, and not the nearest. */
export function parallelProjection(options: WeightOptions = {}): Method<'sets'> {
  checkOptions(options, ['weights']);
  return setMethod(inTheMetric('parallel-projection'), async (loop) => {
    const family = await metricFamily(loop, new Anchor(loop));
    const { g } = loop.vectors('g');
    const w = loop.weights('weights', options.weights, family.grid.count);
    return { step: [family.measure(loop.x), family.combine(w, g), loop.compute({ g }, 'x = x - g')] };
  });
}

export interface AnchorPointOptions extends WeightOptions {
  /** λ, above 0 and at most 2. Default 1.9. */
  relaxation?: number;
  /** γ, below 2/‖R‖. Default 1/‖R‖. */
  gamma?: number;
  /** κ. Default 1/(k + 1). */
  anchorWeight?: Sequence;
}

/** Algorithm 8: y = x + λ(Σ ω_i P_i x - x); x ← y + κγR(r - y), from x = γRr. */
export function anchorPoint(options: AnchorPointOptions = {}): Method<'sets'> {
  checkOptions(options, ['weights', 'relaxation', 'gamma', 'anchorWeight']);
  const lambda = checkWithin('relaxation', options.relaxation ?? 1.9, '(0, 2]');
  const kappaAt = toAnchorWeight(options.anchorWeight ?? ((k) => 1 / (k + 1)));
  if (options.gamma !== undefined) checkPositive('gamma', options.gamma);
  return setMethod(
    { id: 'anchor-point', problems: ['feasibility'], forLevelSets: 'surrogateSplitting' },
    async (loop) => {
      const anchor = new Anchor(loop);
      const sets = loop.terms(loop.task.all);
      const gamma = options.gamma ?? 1 / (await anchor.norm('R'));
      const state = { ...loop.vectors('g', 'b'), r: anchor.r, kappa: loop.sequence(kappaAt), lambda, gamma };
      const step = [
        sets.evaluate(loop.x),
        sets.pull(loop.weights('weights', options.weights, sets.count), state.g),
        loop.compute(state, 'x = x - lambda * g\nb = r - x'),
        loop.compute({ ...state, Rb: anchor.times('R', state.b) }, 'x = x + kappa * gamma * Rb'),
      ];
      const beginAnew = loop.task.nearestTo
        ? loop.compute({ gamma, Rr: anchor.times('R', anchor.r) }, 'x = gamma * Rr')
        : [];
      return { step, begin: anchor.begin, beginAnew };
    },
  );
}
