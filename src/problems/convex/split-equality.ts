/** Split equality is split feasibility for u = (x, y): u in C x Q, with [A, -B] u = 0. */

import { InputError } from '../../common/errors.js';
import { warningsIn } from '../../common/fields.js';
import { checkOptions, isArray, type Numbers, toFinite } from '../../common/validate.js';
import { joined, norm } from '../../common/vectors.js';
import { block } from '../../operators/implicit/block.js';
import { scaled } from '../../operators/implicit/composed.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { point } from '../../sets/box.js';
import { type ConvexSet, residualOf, toSet } from '../../sets/convex-set.js';
import { cartesianProduct } from '../../sets/product.js';
import type { Candidate, Problem, Verdict } from '../../solver/contracts.js';
import type { Start } from '../../solver/options.js';
import { climb } from './ladder.js';
import { type ConvexFields, ConvexTask, type Farthest } from './task.js';

/** x in C and y in Q, with Ax = By. */
export interface SplitEqualityInput {
  A: MatrixInput;
  B: MatrixInput;
  C: ConvexSet;
  Q: ConvexSet;
}

/** What split equality adds to a result. */
export interface SplitEqualityFields extends ConvexFields {
  /** In C. */
  x: Float64Array;
  /** In Q. */
  y: Float64Array;
}

/**
 * Find x in C and y in Q with Ax = By. The residual is the largest of ‖Ax - By‖ and the two distances. `x0` may be x
 * alone, or x and then y.
 */
export function splitEquality(input: SplitEqualityInput): Problem<SplitEqualityFields> {
  checkOptions(input, ['A', 'B', 'C', 'Q'], 'fields');
  const [A, B] = [toLinearMap('A', input.A), toLinearMap('B', input.B)];
  if (A.rows !== B.rows) throw new InputError('B', `has ${B.rows} rows, but A has ${A.rows}`);
  const [C, Q] = (
    [
      ['C', A],
      ['Q', B],
    ] as const
  ).map(([field, { cols }]) => {
    const set = toSet(field, input[field]);
    if ((set.dimension ?? cols) === cols) return set;
    throw new InputError(field, `has the dimension ${set.dimension}, but its matrix has ${cols} columns`);
  });
  const G = block([[A, scaled(B, -1)]]);
  return {
    kind: 'splitEquality',
    warnings: warningsIn([A, B, C, Q]),
    prepare: () => new SplitEqualityTask({ A, B, C, Q }, G),
  };
}

export class SplitEqualityTask extends ConvexTask {
  constructor(
    readonly parts: { A: LinearMap; B: LinearMap; C: ConvexSet; Q: ConvexSet },
    G: LinearMap,
  ) {
    const both = cartesianProduct({ sets: [parts.C, parts.Q], dimensions: [parts.A.cols, parts.B.cols] });
    super({ dimension: G.cols, sets: [both], outputs: [{ A: G, sets: [point(0)] }] }, climb);
  }

  override start({ x0, warmStart }: Start): Candidate {
    const { A, B } = this.parts;
    const pair = (field: string, x: Numbers, y: Numbers = new Float64Array(B.cols)): Numbers =>
      isArray(x) && x.length === A.cols
        ? joined([toFinite(field, x), toFinite('warmStart.y', y, B.cols)])
        : x;
    return super.start({
      x0: x0 && pair('x0', x0),
      warmStart: warmStart && { x: pair('warmStart.x', warmStart.x, warmStart.y) },
    });
  }

  override check(candidate: Candidate, tolerance: number): Verdict<SplitEqualityFields> {
    const verdict = super.check(candidate, tolerance);
    const { cols } = this.parts.A;
    return {
      ...verdict,
      fields: { ...verdict.fields, x: candidate.x.slice(0, cols), y: candidate.x.slice(cols) },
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
