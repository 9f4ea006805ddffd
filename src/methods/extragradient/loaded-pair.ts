/** The workspace of a method for 0 ∈ F(x) + ∂g(x). */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { GradientMap } from '../../functions/maps/vector-map.js';
import { loadProx } from '../../functions/proximable/proximable.js';
import type { MapOracle } from '../../functions/smooth/oracle.js';
import { scalars } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { watchingDomain } from '../../kernels/domain-flag.js';
import { limitsOf } from '../../kernels/limits.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import type { InclusionTask, Pair } from '../../problems/variational/task.js';
import { Workspace } from '../../solver/workspace.js';

/** The problems that are one pair (F, g). */
export const PAIR_PROBLEMS = ['variationalInequality', 'inclusion', 'saddlePoint'];
export type PairTask = InclusionTask<object> | MinimizeTask;

export function pairOf(task: PairTask, id: string): Pair {
  if (!('pairs' in task)) return { F: new GradientMap(task.f), g: task.g };
  if (task.pairs.length === 1) return task.pairs[0];
  throw new InputError(
    'method',
    `${id} takes one pair, not ${task.pairs.length}; parallelInertialTseng takes several`,
  );
}

const PROBE_STEP = `
  let FF = sum(Fx * Fx)
  let xx = sum(x * x)
  reach = FF > 0 ? max(sqrt(xx), 1) / sqrt(FF) : 1
  h = share * reach`;

/** Where F does not change, any step would do, so take the one that moves x by its own size. */
const PROBE_SLOPE = `
  let dd = sum((near - x) * (near - x))
  let qq = sum((Fnear - Fx) * (Fnear - Fx))
  slope = isOutside || !(qq < huge) ? 1 / h : dd > 0 && qq > 0 ? sqrt(qq) / sqrt(dd) : 1 / reach`;

export class LoadedPair extends Workspace<{ size: number }, never> {
  readonly oracle: MapOracle;
  readonly prox: Prox;

  constructor(
    backend: Backend,
    readonly size: number,
    readonly pair: Pair,
  ) {
    super({ size }, backend);
    this.oracle = pair.F.load(backend, size);
    this.prox = loadProx(backend, pair.g, size);
  }

  /** out = F(x), with the flag of `watchingDomain`. */
  apply(x: Vector, out: Vector, isOutside: Scalar): Step {
    return watchingDomain(this.backend, isOutside, () => this.oracle.apply(x, out));
  }

  /**
   * Takes one very short proximal step from x to `near`, and sets `slope` to ‖ΔF‖/‖Δx‖ along it. `adjust` may
   * then move `near`.
   */
  probe(points: Record<'x' | 'Fx' | 'near' | 'Fnear', Vector>, slope: Scalar, adjust: Step = []): Step {
    const { backend, oracle } = this;
    const { x, Fx, near, Fnear } = points;
    const share = !backend.capabilities.isSinglePrecision ? 1e-6 : 1e-3;
    const own = {
      ...points,
      ...limitsOf(backend),
      ...scalars(backend, 'h', 'reach', 'isOutside'),
      slope,
      share,
    };
    const run = (formula: string): Step => compute(backend, own, formula);
    const shortStep = [run(PROBE_STEP), run('Fnear = x - h * Fx'), this.prox(Fnear, own.h, near), adjust];
    return [oracle.apply(x, Fx), shortStep, this.apply(near, Fnear, own.isOutside), run(PROBE_SLOPE)];
  }
}
