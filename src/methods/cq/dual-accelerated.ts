/**
 * FISTA on the dual of the nearest-point problem (Beck and Teboulle's fast dual proximal gradient method), which is
 * Dykstra's method with momentum. For multipliers y_i, the point is x = r - R⁻¹ Σ A_iᵀ y_i, and a step is
 * y_i ← σ_i (I - P_i)(A_i x + y_i/σ_i). It needs only Euclidean projections, whatever the metric.
 */

import { slice } from '../../backend/memory.js';
import { checkOptions } from '../../common/validate.js';
import { startsOf } from '../../common/vectors.js';
import { vectors } from '../../kernels/allocate.js';
import { store } from '../../kernels/compute.js';
import { MOMENTUM } from '../../numerics/iterative/momentum.js';
import type { Method } from '../../solver/contracts.js';
import { Anchor } from './anchor.js';
import { setMethod } from './set-method.js';

/** The nearest point, with multipliers that prove it. */
export function dualAccelerated(options: Record<string, never> = {}): Method<'sets'> {
  checkOptions(options, []);
  const traits = {
    id: 'dual-accelerated',
    problems: ['feasibility', 'splitFeasibility'],
    forLevelSets: 'augmentedLagrangian',
  };
  return setMethod(traits, async (loop) => {
    const { backend, task, x } = loop;
    const anchor = new Anchor(loop);
    const sets = loop.terms(task.all);
    const starts = startsOf(sets.terms.map(({ family }) => family.grid.size));
    // As in `MOMENTUM`: the multipliers are x, their extrapolation v, and its image p.
    const dual = {
      ...vectors(backend, starts[task.all.length], 'x', 'v', 'p', 'z'),
      ...loop.scalars('t', 'b'),
      restart: 1,
    };
    const [v, p, z] = [dual.v, dual.p, dual.z].map((all) =>
      sets.terms.map((_, k) => slice(all, starts[k], starts[k + 1])),
    );
    const { g } = loop.vectors('g');

    const stiffness = sets.count * (await anchor.norm('inverse'));
    const projections = [];
    for (const [k, { A, family, image }] of sets.terms.entries()) {
      if (z[k].length === 0) continue;
      // A box is projected entry by entry, so each of its rows may have a σ of its own.
      const output = task.all[k].balanced();
      const usual = 1 / (stiffness * ((await output.squaredNorm(backend, loop.pause)) || 1));
      const sigma = family.grid.rows(
        output.sets.map(() => output.rowScale?.map((scale) => usual * scale * scale) ?? usual),
      );
      projections.push([
        A ? store(A.times(x), image) : [],
        loop.compute(
          { z: z[k], v: v[k], sigma, Ax: family.grid.copies(A ? image : x) },
          'z = Ax + v / sigma',
        ),
        family.batch.residual(z[k], p[k]),
        loop.compute({ p: p[k], sigma }, 'p = sigma * p'),
      ]);
    }
    const step = [
      [
        sets.pullRows(v, g),
        loop.compute({ r: anchor.r, pull: anchor.times('inverse', g) }, 'x = r - pull'),
        projections,
      ],
      [loop.compute(dual, MOMENTUM), loop.compute(dual, 'v = p + b * (p - x)\nx = p')],
    ];
    return { step, begin: [anchor.begin, loop.compute(dual, 'x = 0\nv = 0\nt = 1')], multipliers: [dual.x] };
  });
}
