/** What the methods for a nearest point share: that point, and products with the metric R. */

import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import type { Numbers } from '../../common/validate.js';
import { upload } from '../../kernels/allocate.js';
import { copy, type Product } from '../../kernels/compute.js';
import { squaredNormBound } from '../../numerics/iterative/norm.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import { toPoint } from '../../problems/feasibility/geometry.js';
import type { Sequence } from '../../solver/sequence.js';
import { toSequence } from '../../solver/sequence.js';
import type { LoadedSets } from './loaded-sets.js';
import type { SetLoop } from './set-method.js';

export class Anchor {
  /** `nearestTo`, or else the starting point. */
  readonly r: Vector;
  readonly begin: Step;
  private readonly maps: Record<'R' | 'inverse', DeviceMap> | undefined;

  constructor(private readonly space: LoadedSets) {
    const { backend, task, x } = space;
    this.r = task.nearestTo ? upload(backend, task.nearestTo) : backend.vector(x.length);
    this.begin = task.nearestTo ? [] : copy(backend, this.r, x);
    this.maps = task.metric && { R: task.metric.R.load(backend), inverse: task.metric.inverse.load(backend) };
  }

  /** R v or R⁻¹ v, as an operand. */
  times(which: 'R' | 'inverse', v: Vector): Product | Vector {
    return this.maps?.[which].times(v) ?? v;
  }

  async norm(which: 'R' | 'inverse'): Promise<number> {
    const { backend, x, pause } = this.space;
    return this.maps
      ? Math.sqrt(await squaredNormBound(backend, this.maps[which], x.length, x.length, pause))
      : 1;
  }
}

export function toAnchorWeight(given: Sequence): (k: number) => number {
  return toSequence('anchorWeight', given, '[0, 1]');
}

export interface AnchorOptions {
  /** u. Default: the problem's `nearestTo`. */
  anchor?: number | Numbers;
  /** The pull towards u. Default 1/(k + 1), or 0 where there is no anchor, which finds some solution fast. */
  anchorWeight?: Sequence;
}

/** The anchor u and its weight v, for the methods that know no metric. */
export function anchorOf(
  { anchor, anchorWeight }: AnchorOptions,
  usual?: number,
): (loop: SetLoop) => { u: Vector; v: Scalar } {
  const vAt = toAnchorWeight(anchorWeight ?? ((k) => 1 / (k + 1)));
  return (loop) => {
    const { nearestTo, metric, size } = loop.task;
    if (metric)
      throw new InputError('method', 'knows no metric; use surrogateSplitting, or the automatic choice');
    const u = anchor ?? nearestTo ?? usual;
    const isPulled = u !== undefined || anchorWeight !== undefined;
    return {
      u: upload(loop.backend, toPoint('anchor', u ?? 0, size)),
      v: loop.sequence(isPulled ? vAt : () => 0),
    };
  };
}
