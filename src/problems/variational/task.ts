/** Monotone inclusions, and their f64 check. */

import { amended, lazy } from '../../common/cache.js';
import { axpy, dot, norm } from '../../common/vectors.js';
import { type Block, Gauge } from '../../functions/gauge.js';
import type { VectorMap } from '../../functions/maps/vector-map.js';
import { naturalResidual, type Proximable } from '../../functions/proximable/proximable.js';
import { conformed } from '../../functions/units.js';
import type { Candidate, Evaluation, Query, Start, Task } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import { describeResidual } from '../../solver/wording.js';

/** 0 ∈ F(x) + ∂g(x) */
export interface Pair {
  readonly F: VectorMap;
  readonly g?: Proximable;
}

export interface InclusionFields {
  /** With several pairs: the residual of each. */
  residuals?: Float64Array;
}

export interface Measure {
  readonly x: Float64Array;
  /** Of each pair: F(x), and the natural residual. */
  readonly values: readonly Float64Array[];
  readonly residuals: Float64Array;
  readonly residual: number;
  /** The same in the user's units. */
  readonly absolute: number;
}

/** Two points in a row may show that F is not monotone. */
interface Findings {
  readonly last: Measure;
  readonly isMonotone: boolean;
}

/** Rounding cannot turn F(x) - F(x') this far against x - x'. */
const CLEARLY_OBTUSE = 1e-6;

export class InclusionTask<Fields extends object = InclusionFields> implements Task<Fields, never, Findings> {
  declare readonly family?: 'monotone';
  readonly work: number;
  readonly cpuOnly: string | undefined;
  /** Of each pair. */
  readonly blocks: () => Block[][] = lazy(() => this.pairs.map((pair) => this.blocksOf(pair)));
  /** `start` gives these, and the user's own `x0`, before it was moved into the domain. */
  readonly gauges: readonly Gauge[] = [];
  readonly x0: Float64Array | undefined;

  constructor(
    readonly size: number,
    readonly pairs: readonly Pair[],
  ) {
    this.work = pairs.reduce((sum, { F, g }) => sum + F.work(size) + size + (g?.work ?? 0), 0);
    this.cpuOnly = pairs.flatMap(({ F, g }) => F.cpuOnly ?? g?.cpuOnly ?? [])[0];
  }

  start(from: Start): { task: InclusionTask<Fields>; candidate: Candidate } {
    const x = startingPoint(from, this.size);
    const inside = this.enter(x);
    // Logarithms and quotients often have no value at 0.
    const isUsable =
      from.x0 ||
      from.warmStart ||
      this.pairs.every(({ F }) => F.degree <= 1 || F.evaluate(inside).value.every(Number.isFinite));
    const start = isUsable ? inside : this.enter(x.fill(1));
    const gauges = this.pairs.map(
      ({ F }, k) => new Gauge(this.blocks()[k], (point) => F.evaluate(point).value, start),
    );
    return { task: amended(this, { gauges, x0: from.x0 && x }), candidate: { x: start } };
  }

  check({ x }: Candidate, { tolerance, findings: earlier }: Query<Findings>): Evaluation<Fields, Findings> {
    let measure = x.every(Number.isFinite) ? this.measure(x) : undefined;
    if (!measure || !Number.isFinite(measure.residual)) {
      const detail = measure ? 'the size of F(x) is not finite' : 'x is not finite';
      return { candidate: { x }, residual: Number.NaN, detail, fields: this.fieldsOf(x) };
    }
    const isMonotone = !earlier || (earlier.isMonotone && looksMonotone(earlier.last, measure));
    const findings = { last: measure, isMonotone };
    measure = this.simplified(measure, tolerance);
    // Rounding to f32, or a blend of points, may have left x just outside the domain.
    const inside = measure.residual <= tolerance ? this.measure(this.enter(x)) : measure;
    if (inside.residual <= tolerance) measure = inside;

    const { residual } = measure;
    const status = residual <= tolerance ? 'solved' : undefined;
    const detail = describeResidual(residual, tolerance);
    const fields = this.fieldsOf(measure.x, measure);
    return { candidate: { x: measure.x }, residual, status, detail, fields, findings };
  }

  /** The best point may be older than the pair that showed this. */
  inWords(evaluation: Evaluation<Fields>, findings?: Findings): Evaluation<Fields> {
    if (evaluation.status || findings?.isMonotone !== false || !Number.isFinite(evaluation.residual))
      return evaluation;
    const detail = `${evaluation.detail}; F is not monotone, so there may be no convergence`;
    return { ...evaluation, detail };
  }

  protected fieldsOf(_x: Float64Array, measure?: Measure): Fields {
    return (measure && this.pairs.length > 1 ? { residuals: measure.residuals } : {}) as Fields;
  }

  protected blocksOf({ F, g }: Pair): Block[] {
    return [{ units: conformed(F.units(g, this.size), g, this.size), g }];
  }

  /** A block that tends to 0 leaves the others no terms to be judged by. So it is tried at 0. */
  private simplified(measure: Measure, tolerance: number): Measure {
    const [blocks] = this.blocks();
    if (blocks.length < 2 || !(measure.residual > measure.absolute)) return measure;
    const { length } = blocks[0].units;
    const others = [measure.x.slice().fill(0, length), measure.x.slice().fill(0, 0, length)].map((x) =>
      this.measure(x),
    );
    const best = others.reduce((a, b) => (b.residual < a.residual ? b : a), measure);
    if (best.residual <= tolerance && measure.absolute <= tolerance)
      return measure.residual <= tolerance ? measure : best;
    return { ...measure, residual: Math.max(best.residual, measure.absolute) };
  }

  private enter(x: Float64Array): Float64Array {
    return (this.pairs.length === 1 && this.pairs[0].g?.enter(x)) || x;
  }

  private measure(x: Float64Array): Measure {
    const evaluations = this.pairs.map(({ F }) => F.evaluate(x));
    const absolutes = evaluations.map(
      ({ value, error = 0 }, k) => naturalResidual(this.pairs[k].g, x, value).residual + error,
    );
    const residuals = Float64Array.from(evaluations, ({ value, error }, k) =>
      Number.isFinite(absolutes[k])
        ? this.gauges[k].read(x, value, error).unitFree(absolutes[k])
        : absolutes[k],
    );
    const residual = Math.max(...residuals);
    const absolute = Math.max(...absolutes);
    return { x, values: evaluations.map(({ value }) => value), residuals, residual, absolute };
  }
}

function looksMonotone(last: Measure, { x, values }: Measure): boolean {
  const step = axpy(x, -1, last.x);
  if (!(norm(step) > CLEARLY_OBTUSE * norm(x))) return true;
  return values.every((value, k) => {
    const scale = norm(step) * (norm(value) + norm(last.values[k]));
    return dot(axpy(value, -1, last.values[k]), step) >= -CLEARLY_OBTUSE * scale;
  });
}
