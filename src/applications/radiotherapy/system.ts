/** Goals as the rows of a linear system. */
import type { Bounds } from '../../common/bounds.js';
import { joined, startsOf } from '../../common/vectors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { DenseMatrix } from '../../operators/dense.js';
import { stacked } from '../../operators/implicit/block.js';
import { selectRows } from '../../operators/matrix-input.js';
import { exemptCount, type Goal } from './prescription.js';

/** Consecutive rows. A minimum and a maximum share them, unless they contradict each other outright. */
interface Block {
  readonly goals: Goal[];
  readonly rows: CsrMatrix;
}

/** How far inside a goal's limit to hold a dose. */
export type Margin = (goal: Goal) => number;

export class DoseSystem {
  readonly A: CsrMatrix;
  private readonly blocks: Block[] = [];
  private readonly starts: number[];

  constructor(
    private readonly influence: CsrMatrix,
    readonly goals: readonly Goal[],
  ) {
    for (const goal of goals) {
      const partner = this.blocks.at(-1)?.goals[0];
      const canShare = partner?.region === goal.region && partner.on === goal.on && goal.on !== 'volume';
      if (canShare && partner.constraint.dose <= goal.constraint.dose) this.blocks.at(-1)?.goals.push(goal);
      else this.blocks.push({ goals: [goal], rows: this.rowsOf(goal) });
    }
    this.starts = startsOf(this.blocks.map(({ rows }) => rows.rows));
    const none = selectRows(influence, []);
    this.A = stacked([none, ...this.blocks.map(({ rows }) => rows)]) as CsrMatrix;
  }

  /** The bounds of some goals. A dose-volume goal exempts the voxels that are worst off under `dose`. */
  bounds(chosen: readonly Goal[], margin: Margin = () => 0, dose?: Float64Array): Bounds {
    const { rows } = this.A;
    const bounds = {
      lower: new Float64Array(rows).fill(-Infinity),
      upper: new Float64Array(rows).fill(Infinity),
    };
    for (const goal of chosen) {
      const own = this.part(bounds[goal.side], goal);
      const sign = goal.side === 'upper' ? 1 : -1;
      own.fill(Math.max(goal.constraint.dose - sign * margin(goal), 0));
      if (goal.on !== 'volume' || !dose) continue;
      const { voxels } = goal.region;
      const worstFirst = [...voxels.keys()].sort((i, j) => sign * (dose[voxels[j]] - dose[voxels[i]]));
      for (const k of worstFirst.slice(0, exemptCount(goal))) own[k] = sign * Infinity;
    }
    return bounds;
  }

  /** Row weights under which a goal counts by its importance, whatever the size of its structure. */
  weights(volumeFactor = 1): Float64Array {
    return joined(
      this.blocks.map(({ goals: [{ region, on }], rows: { rows } }) =>
        new Float64Array(rows).fill(((on === 'volume' ? volumeFactor : 1) * region.importance) / rows),
      ),
    );
  }

  /** The goals that a certificate uses. */
  goalsIn(certificate: Float64Array): Goal[] {
    return this.goals.filter((goal) =>
      this.part(certificate, goal).some((y) => (goal.side === 'upper' ? y > 0 : y < 0)),
    );
  }

  /** A goal's entries of a vector that has one for each row. */
  part(vector: Float64Array, goal: Goal): Float64Array {
    const k = this.blocks.findIndex(({ goals }) => goals.includes(goal));
    return vector.subarray(this.starts[k], this.starts[k + 1]);
  }

  private rowsOf({ region: { voxels }, on }: Goal): CsrMatrix {
    const rows = selectRows(this.influence, voxels);
    if (on !== 'mean') return rows;
    const mean = rows.transposeTimes(new Float64Array(voxels.length).fill(1 / voxels.length));
    return new DenseMatrix(1, mean.length, mean).toSparse();
  }
}
