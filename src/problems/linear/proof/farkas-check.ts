/** Makes certificates of the multipliers that methods propose, and reads the conflict off them. */

import type { Bounds } from '../../../common/bounds.js';
import { lazy } from '../../../common/cache.js';
import { type ConstraintRef, type Constraints, refer } from '../constraints.js';
import type { PreparedMatrix } from '../prepared-matrix.js';
import type { Yardstick } from '../yardstick.js';
import {
  admissible,
  combine,
  type FarkasCertificate,
  holds,
  NEAR_MISS,
  rowBound,
  variableBound,
} from './certificate.js';
import { findImplications, type Implication, impliedBox, repair } from './implied-bounds.js';
import { CANCELLED, prunings, type Search } from './pruning.js';

/** One side of a row or of a variable's bounds that takes part in a contradiction. */
export interface Conflict extends ConstraintRef {
  side: 'lower' | 'upper';
  bound: number;
  /** Its share in the contradiction, as a constraint of unit length. The largest is 1. */
  weight: number;
}

export class FarkasCheck {
  /** The row norms, but 1 for an empty row. */
  private readonly rowSizes: () => Float64Array = lazy(() => this.matrix.rowScale.map((scale) => 1 / scale));
  private readonly implications: () => Implication[][] = lazy(() => {
    const sparse = this.matrix.sparse();
    return sparse ? findImplications(sparse, this.constraints) : [];
  });
  /** The bounds that every solution meets. */
  readonly impliedBox: () => Bounds = lazy(() => {
    const sparse = this.matrix.sparse();
    return sparse ? impliedBox(sparse, this.constraints) : this.constraints.box;
  });

  readonly constraints: Constraints = this.yardstick.constraints;
  readonly matrix: PreparedMatrix = this.yardstick.matrix;

  constructor(readonly yardstick: Yardstick) {}

  combine(y: Float64Array): FarkasCertificate {
    return combine(this.yardstick, y, this.matrix.adjointProduct(y));
  }

  /** A certificate near one of the proposals, with as few rows as pruning leaves. Without `mayRepair`, one must be near as it is. */
  prove(proposals: readonly Float64Array[] = [], mayRepair = true): Search<FarkasCertificate> {
    let near = false;
    const isNear = ({ strain }: FarkasCertificate): boolean => strain <= NEAR_MISS;
    for (const proposal of proposals) {
      const y = admissible(proposal, this.constraints.rowBounds);
      if (!(mayRepair ? this.asItIsOrRepaired(y, isNear) : isNear(this.combine(y)))) continue;
      near = true;
      for (const pruned of prunings(y, this.yardstick.units.rows)) {
        const proof = this.asItIsOrRepaired(pruned, (combination) => this.isSound(combination));
        if (proof) return { proof, near };
      }
    }
    return { near };
  }

  /** The rows, and then the variable bounds, that a certificate uses. Each kind is sorted by weight. */
  conflicts({ y, g, gap, allowance }: FarkasCertificate): Conflict[] {
    const { constraints } = this;
    const rowSizes = this.rowSizes();
    const terms = this.matrix.termSizes('transposeTimes', y);
    const rows: Conflict[] = [];
    const member = (
      kind: Conflict['kind'],
      index: number,
      isUpper: boolean,
      bound: number,
      weight: number,
    ): Conflict => {
      const conflict = refer(constraints, kind, index) as Conflict;
      conflict.side = isUpper ? 'upper' : 'lower';
      conflict.bound = bound;
      conflict.weight = weight;
      return conflict;
    };
    for (let i = 0; i < y.length; i++)
      if (y[i] !== 0)
        rows.push(
          member('row', i, y[i] > 0, rowBound(constraints.rowBounds, i, y[i]), Math.abs(y[i]) * rowSizes[i]),
        );
    const variables: Conflict[] = [];
    let spare = gap / 2;
    for (let j = 0; j < g.length; j++) {
      const value = g[j];
      const bound = variableBound(constraints.box, j, value);
      const weight = Math.abs(value);
      if (value === 0 || !Number.isFinite(bound)) continue;
      // The certificate holds without a bound whose entry is only rounding.
      if (weight <= Math.min(allowance(j) / 2, CANCELLED * terms[j]) && value * bound < spare) {
        spare -= Math.max(value * bound, 0);
        continue;
      }
      variables.push(member('variable', j, value < 0, bound, weight));
    }
    const byWeight = (a: Conflict, b: Conflict): number => b.weight - a.weight;
    const all = rows.sort(byWeight).concat(variables.sort(byWeight));
    const largest = all.reduce((most, { weight }) => Math.max(most, weight), 0);
    for (const conflict of all) conflict.weight /= largest;
    return all;
  }

  private asItIsOrRepaired(
    y: Float64Array,
    passes: (combination: FarkasCertificate) => boolean,
  ): FarkasCertificate | undefined {
    const plain = this.combine(y);
    if (passes(plain)) return plain;
    const sparse = this.matrix.sparse();
    if (!sparse || this.implications().length === 0) return undefined;
    const mended = repair(sparse, this.implications(), plain);
    const repaired = combine(this.yardstick, mended, sparse.transposeTimes(mended));
    return passes(repaired) ? repaired : undefined;
  }

  /** Stricter than `holds`, which x₁ >= 1, x₁ <= 1e-9 x₂ would pass although x₂ = 1e9 solves it. */
  private isSound(combination: FarkasCertificate): boolean {
    if (!holds(combination)) return false;
    const { y, g, leftOut } = combination;
    if (leftOut === 0) return true;
    const terms = this.matrix.termSizes('transposeTimes', y);
    const isKept = (j: number): boolean => Number.isFinite(variableBound(this.constraints.box, j, g[j]));
    return g.every((value, j) => isKept(j) || Math.abs(value) <= CANCELLED * terms[j]);
  }
}
