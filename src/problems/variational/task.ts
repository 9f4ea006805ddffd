/** Monotone inclusions while they are being solved, and their f64 check. */

import { lazy } from '../../common/cache.js';
import { axpy, dot, norm } from '../../common/vectors.js';
import { type Block, Gauge } from '../../functions/gauge.js';
import type { VectorMap } from '../../functions/maps/vector-map.js';
import { naturalResidual, type Proximable } from '../../functions/proximable/proximable.js';
import { conformed } from '../../functions/units.js';
import type { Candidate, Stages, Start, Task, Verdict } from '../../solver/contracts.js';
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

export type InclusionStrategy = (task: InclusionTask<object>, run: Stages) => Promise<void>;

/** Rounding cannot turn F(x) - F(x') this far against x - x'. */
const CLEARLY_OBTUSE = 1e-6;

export class InclusionTask<Fields extends object = InclusionFields>
  implements Task<Fields, Record<string, never>>
{
  readonly work: number;
  readonly cpuOnly: string | undefined;
  /** The user's own `x0`, before it was moved into the domain. */
  x0: Float64Array | undefined;
  /** Of each pair. */
  readonly blocks: () => Block[][] = lazy(() => this.pairs.map((pair) => this.blocksOf(pair)));
  private gauges: readonly Gauge[] = [];
  private last: Measure | undefined;
  private isMonotone = true;

  constructor(
    readonly size: number,
    readonly pairs: readonly Pair[],
    private readonly strategy: InclusionStrategy,
  ) {
    this.work = pairs.reduce((sum, { F, g }) => sum + F.work(size) + size + (g?.work ?? 0), 0);
    this.cpuOnly = pairs.flatMap(({ F, g }) => F.cpuOnly ?? g?.cpuOnly ?? [])[0];
  }

  automatic(run: Stages): Promise<void> {
    return this.strategy(this, run);
  }

  start(from: Start): Candidate {
    const x = startingPoint(from, this.size);
    this.last = undefined;
    this.isMonotone = true;
    this.x0 = from.x0 && x;
    const inside = this.enter(x);
    // Logarithms and quotients often have no value at 0.
    const isUsable =
      from.x0 ||
      from.warmStart ||
      this.pairs.every(({ F }) => F.degree <= 1 || F.evaluate(inside).value.every(Number.isFinite));
    const start = isUsable ? inside : this.enter(x.fill(1));
    this.gauges = this.pairs.map(
      ({ F }, k) => new Gauge(this.blocks()[k], (point) => F.evaluate(point).value, start),
    );
    return { x: start };
  }

  check({ x }: Candidate, tolerance: number): Verdict<Fields> {
    let measure = x.every(Number.isFinite) ? this.measure(x) : undefined;
    if (!measure || !Number.isFinite(measure.residual)) {
      const detail = measure ? 'the size of F(x) is not finite' : 'x is not finite';
      return { candidate: { x }, residual: Number.NaN, detail, fields: this.fieldsOf(x) };
    }
    this.testMonotony(measure);
    measure = this.simplified(measure, tolerance);
    // Rounding to f32, or a blend of points, may have left x just outside the domain.
    const inside = measure.residual <= tolerance ? this.measure(this.enter(x)) : measure;
    if (inside.residual <= tolerance) measure = inside;

    const { residual } = measure;
    const status = residual <= tolerance ? 'solved' : undefined;
    const warning = (): string =>
      status || this.isMonotone ? '' : '; F is not monotone, so there may be no convergence';
    return {
      candidate: { x: measure.x },
      residual,
      status,
      // The best point may be older than the pair that showed it.
      get detail(): string {
        return describeResidual(residual, tolerance) + warning();
      },
      fields: this.fieldsOf(measure.x, measure),
    };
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

  private testMonotony(measure: Measure): void {
    const { last } = this;
    this.last = measure;
    if (!last || !this.isMonotone) return;
    const step = axpy(measure.x, -1, last.x);
    if (!(norm(step) > CLEARLY_OBTUSE * norm(measure.x))) return;
    this.isMonotone = measure.values.every((value, k) => {
      const scale = norm(step) * (norm(value) + norm(last.values[k]));
      return dot(axpy(value, -1, last.values[k]), step) >= -CLEARLY_OBTUSE * scale;
    });
  }
}
