import { amended } from '../../common/cache.js';
import { at } from '../../common/entries.js';
import { isArray, type Numbers, toFinite } from '../../common/validate.js';
import { isRoundingOf, joined, scaledBy, tabulate } from '../../common/vectors.js';
import type { Block } from '../../functions/gauge.js';
import { conjugate } from '../../functions/proximable/conjugate.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import { Joined } from '../../functions/proximable/joined.js';
import type { Proximable } from '../../functions/proximable/proximable.js';
import { boundsOfTerm, conformed } from '../../functions/units.js';
import { naturalUnits } from '../../numerics/scaling/natural-units.js';
import { sparseForm } from '../../operators/matrix-input.js';
import type { Candidate, Start } from '../../solver/contracts.js';
import { type Saddle, SaddleMap } from './saddle-map.js';
import { InclusionTask, type Measure } from './task.js';

/** What a saddle point adds to a result. */
export interface SaddleFields {
  x: Float64Array;
  /** The dual solution: a subgradient of F at Kx + offset. */
  y: Float64Array;
  /** G(x) + F(Kx + offset). A set counts as 0 there, and the residual covers the distance to it. */
  objective?: number;
  /** Where it is finite: the duality gap, which bounds how far the objective is from its least. */
  gap?: number;
}

export class SaddleTask extends InclusionTask<SaddleFields> {
  /** F's conjugate. */
  readonly dual: Proximable;
  /** A guess at ‖y‖/‖x‖ over the way that each has to go. */
  readonly balance: number = 1;

  /** `dualOf` gives y where a smooth F has joined H, and so left K with no rows. */
  constructor(
    readonly saddle: Saddle,
    private readonly dualOf?: (x: Float64Array) => Float64Array,
  ) {
    const { G, F, K } = saddle;
    const dual = conjugate(F);
    const g = new Joined([
      { term: G, length: K.cols },
      { term: dual, length: K.rows },
    ]);
    super(K.cols + K.rows, [{ F: new SaddleMap(saddle), g }]);
    this.dual = dual;
  }

  /** `x0` may be x alone, or x and then y. */
  override start({ x0, warmStart }: Start): { task: InclusionTask<SaddleFields>; candidate: Candidate } {
    const { rows, cols } = this.saddle.K;
    const pair = (field: string, x: Numbers, y?: Numbers): Numbers =>
      isArray(x) && x.length === this.size
        ? x
        : joined([toFinite(field, x, cols), y ? toFinite('warmStart.y', y, rows) : new Float64Array(rows)]);
    const { task, candidate } = super.start({
      x0: x0 === undefined ? undefined : pair('x0', x0),
      warmStart: warmStart && { x: pair('warmStart.x', warmStart.x, warmStart.y) },
    });
    return { task: amended(task, { x0: task.x0?.subarray(0, x0?.length) }), candidate };
  }

  /** x and y, each in the units of K and of the centres and bounds of the terms. */
  protected override blocksOf(): Block[] {
    const { H, G, F, K, offset } = this.saddle;
    const A = sparseForm(K);
    const { lower, upper } = boundsOfTerm(F, K.rows);
    const ofTerm = F instanceof Entrywise ? F.parts.center : 0;
    const centre = tabulate(K.rows, (i) => at(ofTerm, i) - at(offset, i));
    const rowBounds = {
      lower: centre.map((b, i) => b || lower[i]),
      upper: centre.map((b, i) => b || upper[i]),
    };
    const start = G instanceof Entrywise ? tabulate(K.cols, (j) => at(G.parts.center, j)) : undefined;
    const units =
      A && A.rows > 0 ? naturalUnits({ A, rowBounds, box: boundsOfTerm(G, K.cols), start }) : undefined;
    const primal = { units: conformed(units?.cols ?? H?.units(G, K.cols), G, K.cols), g: G };
    const ofDual = units?.rows.map((unit) => 1 / unit);
    return K.rows > 0 ? [primal, { units: conformed(ofDual, this.dual, K.rows), g: this.dual }] : [primal];
  }

  protected override fieldsOf(z: Float64Array, measure?: Measure): SaddleFields {
    const { H, G, F, K } = this.saddle;
    const x = z.slice(0, K.cols);
    const y = z.slice(K.cols);
    if (!measure || (H && !H.potential)) return { x, y };
    const image = scaledBy(measure.values[0].subarray(K.cols), -1);
    const objective = (H?.potential?.evaluate(x).value ?? 0) + G.valueAt(x) + F.valueAt(image);
    const gap = H ? Number.NaN : this.gapAt(x, y, objective, image);
    return {
      ...{ x, y: this.dualOf?.(x) ?? y },
      ...(Number.isFinite(objective) && { objective }),
      ...(Number.isFinite(gap) && { gap }),
    };
  }

  /** The dual objective is y·offset - G*(-Kᵀy) - F*(y), at the nearest y where the last is finite. */
  private gapAt(x: Float64Array, given: Float64Array, objective: number, image: Float64Array): number {
    const { G, F, K, offset } = this.saddle;
    const y = F.enterConjugate(given);
    const conjugates = F.conjugateAt(y) + G.conjugateAt(scaledBy(K.transposeTimes(y), -1));
    if (!(conjugates < Infinity && isRoundingOf(G.enter(x), x) && isRoundingOf(F.enter(image), image)))
      return Infinity;
    const shift = tabulate(y.length, (i) => y[i] * at(offset, i)).reduce((a, b) => a + b, 0);
    return Math.max(objective + conjugates - shift, 0);
  }
}
