/** Split equality is split feasibility for u = (x, y): u in C x Q, with [A, -B] u = 0. */

import { isArray, type Numbers, toFinite } from '../../common/validate.js';
import { joined, norm } from '../../common/vectors.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { point } from '../../sets/box.js';
import { type ConvexSet, residualOf } from '../../sets/convex-set.js';
import { cartesianProduct } from '../../sets/product.js';
import type { Candidate, Evaluation, Query, Start } from '../../solver/contracts.js';
import { type ConvexFields, type Farthest, FeasibilityTask } from './task.js';

/** What split equality adds to a result. */
export interface SplitEqualityFields extends ConvexFields {
  /** In C. */
  x: Float64Array;
  /** In Q. */
  y: Float64Array;
}

export class SplitEqualityTask extends FeasibilityTask {
  constructor(
    readonly parts: { A: LinearMap; B: LinearMap; C: ConvexSet; Q: ConvexSet },
    G: LinearMap,
  ) {
    const both = cartesianProduct({ sets: [parts.C, parts.Q], dimensions: [parts.A.cols, parts.B.cols] });
    super({ dimension: G.cols, sets: [both], outputs: [{ A: G, sets: [point(0)] }] });
  }

  override start({ x0, warmStart }: Start): { task: SplitEqualityTask; candidate: Candidate } {
    const { A, B } = this.parts;
    const pair = (field: string, x: Numbers, y: Numbers = new Float64Array(B.cols)): Numbers =>
      isArray(x) && x.length === A.cols
        ? joined([toFinite(field, x), toFinite('warmStart.y', y, B.cols)])
        : x;
    const { task, candidate } = super.start({
      x0: x0 && pair('x0', x0),
      warmStart: warmStart && { x: pair('warmStart.x', warmStart.x, warmStart.y) },
    });
    return { task: task as SplitEqualityTask, candidate };
  }

  override check(candidate: Candidate, query: Query<number>): Evaluation<SplitEqualityFields, number> {
    const evaluation = super.check(candidate, query);
    const { cols } = this.parts.A;
    return {
      ...evaluation,
      fields: { ...evaluation.fields, x: candidate.x.slice(0, cols), y: candidate.x.slice(cols) },
    };
  }

  protected override nameOf(path: string): string {
    return path.startsWith('sets') ? 'C or Q' : 'A or B';
  }

  protected override farthest([u, difference]: readonly Float64Array[]): Farthest {
    const { A, C, Q } = this.parts;
    const distances = [
      residualOf(C, u.subarray(0, A.cols)),
      residualOf(Q, u.subarray(A.cols)),
      difference,
    ].map(norm);
    const distance = Math.max(...distances);
    return { distance, worst: distance > 0 ? ['C', 'Q', 'Ax = By'][distances.indexOf(distance)] : undefined };
  }
}
