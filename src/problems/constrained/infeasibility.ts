/** Proofs that no x meets the constraints. */

import { dot, infinityNorm, joined, scaledBy } from '../../common/vectors.js';
import { boundsOfTerm, outlineOf } from '../../functions/units.js';
import type { Constraints } from '../linear/constraints.js';
import { FarkasCheck } from '../linear/proof/farkas-check.js';
import { Yardstick } from '../linear/yardstick.js';
import type { MinimizeTask } from '../minimize/task.js';
import type { Local } from './constraint.js';
import { type ConstraintList, merged } from './constraint-list.js';
import { Rows } from './rows.js';

/** A contradiction counts only beyond this share of its terms. */
const MARGIN = 1e-9;

/**
 * By convexity, each feasible u has y·(c(x) + J (u - x)) <= support(y). Gives y if no point of `over` does, which can
 * be told where that set is bounded, or where Jᵀy is 0.
 */
export function emptyCut(
  { over }: MinimizeTask,
  constraints: ConstraintList,
  { x, values, norms, pullBack }: Local,
  given: Float64Array,
): Float64Array | undefined {
  const largest = infinityNorm(given);
  if (!(largest > 0 && largest < Infinity)) return undefined;
  // Small multipliers would drown in the rounding of a projection.
  const { y, support } = constraints.prices(scaledBy(given, (1 + infinityNorm(values)) / largest), values);
  const normal = pullBack(y);
  const lowest = normal.every((entry) => entry === 0) ? x : over?.extremePoint(normal);
  if (!lowest) return undefined;
  const contradiction = dot(y, values) + dot(normal, lowest) - dot(normal, x) - support;
  const reach = Math.sqrt(x.length) * (infinityNorm(x) + infinityNorm(lowest));
  const terms = y.reduce(
    (sum, price, i) => sum + Math.abs(price) * (Math.abs(values[i]) + norms[i] * reach),
    0,
  );
  return contradiction > MARGIN * terms ? scaledBy(y, 1 / infinityNorm(y)) : undefined;
}

/** The linear constraints and the bounds on x, as a system of their own. */
export class LinearPart {
  readonly system: Constraints = this.yardstick.constraints;
  private readonly farkas: FarkasCheck = new FarkasCheck(this.yardstick);

  static of({ f, g, size }: MinimizeTask, constraints: ConstraintList): LinearPart | undefined {
    const all = constraints.items.filter((item) => item instanceof Rows);
    if (all.length === 0) return undefined;
    const { A, bounds: rowBounds } = merged(all);
    const system = { A, rowBounds, box: boundsOfTerm(g, size) };
    return new LinearPart(constraints, new Yardstick(system, undefined, outlineOf(f, size)));
  }

  private constructor(
    private readonly constraints: ConstraintList,
    readonly yardstick: Yardstick,
  ) {}

  /** The place in the list of the item that holds a row of the system. */
  itemOf(row: number): number {
    let end = 0;
    return this.constraints.items.findIndex((item) => {
      if (item instanceof Rows) end += item.length;
      return row < end;
    });
  }

  /** From multipliers of the system's rows, a certificate with an entry for every constraint. */
  prove(proposals: readonly Float64Array[]): Float64Array | undefined {
    const y = this.farkas.prove(proposals).proof?.y;
    if (!y) return undefined;
    let end = 0;
    return joined(
      this.constraints.items.map((item) => {
        if (!(item instanceof Rows)) return new Float64Array(item.length);
        end += item.length;
        return y.subarray(end - item.length, end);
      }),
    );
  }
}
