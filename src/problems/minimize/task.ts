/** A minimisation, and its f64 check. */

import { amended, lazy } from '../../common/cache.js';
import { axpy, dot, infinityNorm, isRoundingOf, norm, scaledBy } from '../../common/vectors.js';
import { Gauge } from '../../functions/gauge.js';
import { GradientMap } from '../../functions/maps/vector-map.js';
import { Indicator } from '../../functions/proximable/indicator.js';
import type { Proximable } from '../../functions/proximable/proximable.js';
import type { SmoothFunction } from '../../functions/smooth/smooth.js';
import { conformed, unitsOf } from '../../functions/units.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import type { Candidate, Evaluation, Query, SolveOptions, Task } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import { FALLS_ALONG_RAY } from '../../solver/wording.js';
import { intoDomain } from './domain.js';
import type { Measure, MinimizeFields, Objective } from './measure.js';
import { describeMeasure, measureAt, undecided } from './measure.js';
import { describeGain, improve } from './refinement.js';

/** An entry of a step below this share of the largest is no part of a ray. */
const RAY_FLOOR = 1e-9;

/** A point this near the set, as a share of its size, is off it by rounding. */
const NEAR_SHARE = 1e-5;
/** With no tolerance given, the gap of a tiny f is taken on to this share of the tolerance, times the size of f. */
const RELATIVE_AIM = 0.1;
/** A Newton step may gain this many tolerances of the objective. In an exact fit, this share of its fall counts too. */
const [GAIN_SLACK, EXACT_FIT] = [10, 1e-3];
const MOST_REFINEMENTS = 8;
const FAR_SMALLER = 1e3;
/** Units are odd where they raise the residual by this factor, or lower it. */
const ODD_RATIO = 100;
const [FEW_UNKNOWNS, CHEAP_WORK, MOST_REFINING_WORK] = [64, 3e6, 1e9];

/** The last point that failed. The step from there may be a ray. */
type Findings = { readonly x: Float64Array; readonly residual: number };

export class MinimizeTask implements Task<MinimizeFields, never, Findings> {
  declare readonly family?: 'minimize';
  readonly size: number;
  readonly f: SmoothFunction;
  readonly g: Proximable | undefined;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  readonly over: ConvexSet | undefined;
  /** In which the Hessian's diagonal is about 1. */
  readonly ownUnits: () => Float64Array = lazy(
    () => unitsOf(this.f, this.g, this.size) ?? new Float64Array(this.size).fill(1),
  );
  /** The same, as far as g allows. */
  readonly units: () => Float64Array = lazy(() => conformed(this.ownUnits(), this.g, this.size));
  /** `start` gives the rest. */
  readonly gauge!: Gauge;
  readonly first!: Float64Array;
  /** The user's own `x0`, before it was moved into the domain. */
  readonly x0: Float64Array | undefined;
  /** Whether a point that passes may be replaced by a better one. A named method must give its own. */
  readonly refines: boolean = false;
  /** No query aims at a larger share of the tolerance. */
  readonly widestAim: number = 1;

  constructor(
    { size, f, g, over }: Objective,
    /** For a step of a larger method: how that one judges a gradient. */
    readonly readAt?: Gauge['read'],
  ) {
    this.size = size;
    this.f = f;
    this.g = g;
    this.over = over;
    this.work = f.cost(size).product / 2 + size + (g?.work ?? 0);
    this.cpuOnly = f.cpuOnly ?? g?.cpuOnly;
  }

  start(from: SolveOptions): { task: MinimizeTask; candidate: Candidate } {
    const { f, g, size, work } = this;
    const given = startingPoint(from, size);
    const entered = g?.enter(given) ?? given;
    const x = (from.x0 ?? from.warmStart) ? entered : intoDomain(f, g, entered, work);
    const gauge = this.gaugeFrom(x, this.units());
    const task = amended(this, { gauge, first: x, x0: from.x0 && given, refines: !from.method });
    const isRelative = this.over && from.tolerance === undefined && !from.method;
    return { task: isRelative ? amended(task, { widestAim: task.relativeAim(x) }) : task, candidate: { x } };
  }

  /** The tolerance that a run works towards, while it has work to spare. */
  goalOf({ tolerance, aim = 1 }: Query): number {
    return Math.min(aim, this.widestAim) * tolerance;
  }

  gaugeFrom(start: Float64Array, units: Float64Array): Gauge {
    const map = new GradientMap(this.f);
    return new Gauge([{ units, g: this.g }], (x) => map.evaluate(x).value, start, !this.f.isNonNegative);
  }

  /** A first guess at the size of the Hessian in `units`: 1, unless it is far smaller near x, as that of a callback may be. */
  usualCurvature(x = this.first): number {
    const { worth, length } = this.gauge.read(x, this.f.evaluate(x).gradient);
    return (length > 0 && Math.min((FAR_SMALLER * worth) / length ** 2, 1)) || 1;
  }

  /** Whether a Newton step on the host is worth its products. Ill-conditioning mostly comes with few unknowns or odd units. */
  affordsRefinement(hasOddUnits: boolean): boolean {
    const { size, work } = this;
    if (this.readAt) return false;
    return (
      size <= FEW_UNKNOWNS || size * (work + size * size) <= (hasOddUnits ? MOST_REFINING_WORK : CHEAP_WORK)
    );
  }

  /** An objective on its way to 0 is also measured against its fall from the origin. */
  isClearGain(gain: number, objective: number, tolerance: number): boolean {
    const fall =
      Math.abs(this.valueAt(this.gauge.reference) - objective) * (this.f.isQuadratic ? EXACT_FIT : 1);
    return gain > GAIN_SLACK * tolerance * (Math.abs(objective) + (fall < Infinity ? fall : 0));
  }

  private valueAt(x: Float64Array): number {
    return this.f.valueAt(x) + (this.g?.valueAt(x) ?? 0);
  }

  check(
    candidate: Candidate,
    query: Query<Findings>,
    isSettled = false,
  ): Evaluation<MinimizeFields, Findings> {
    const { tolerance, findings } = query;
    const { x } = candidate;
    const measure = x.every(Number.isFinite) ? measureAt(this, x) : undefined;
    if (!measure || !Number.isFinite(measure.value + measure.residual)) {
      const ofF = Number.isFinite(measure?.value) ? 'the norm of the gradient' : 'the value of f';
      return { candidate, residual: Number.NaN, detail: `${measure ? ofF : 'x'} is not finite`, fields: {} };
    }
    const { residual, fields } = measure;
    const passes = residual <= tolerance;
    // Just outside the set, as rounding leaves a point, a steep f can swell its gap or hide it.
    const isNear = measure.distance && (passes || measure.distance <= NEAR_SHARE * norm(x));
    const settled = isNear && !isSettled ? this.over?.settle(x) : undefined;
    if (settled && !isRoundingOf(x, settled)) return this.check({ ...candidate, x: settled }, query, true);

    const hasFaded = passes || measure.absolute <= tolerance;
    const rays = this.suspectedRays(x, measure, hasFaded, findings).map((direction) =>
      this.findRay(direction, hasFaded),
    );
    const ray = rays.find(Boolean);
    const detail = FALLS_ALONG_RAY;
    if (ray) return { candidate, residual, status: 'unbounded', detail, fields: { ...fields, ray } };
    if (passes) return this.confirm(x, measure, query);
    return { ...undecided(candidate, measure, tolerance), findings: { x, residual } };
  }

  /** The last step, where progress is slow. A logarithm falls for ever while its gradient fades, so it is tried at the end. */
  private suspectedRays(
    x: Float64Array,
    { residual, absolute, fields }: Measure,
    hasFaded: boolean,
    last?: Findings,
  ): Float64Array[] {
    const { f } = this;
    const isLast = hasFaded && f.hasDomain && fields.gap === undefined;
    if (hasFaded && !isLast && residual <= absolute) return [];
    const step = last && (isLast || residual > 0.9 * last.residual) ? [axpy(x, -1, last.x)] : [];
    const hint = isLast && f.hint('ray');
    return isLast ? [...step, x, ...(hint ? [hint] : [])] : step;
  }

  /** The size of f is that of its value or of its gap at the start. */
  private relativeAim(x: Float64Array): number {
    const { objective = 0, gap } = measureAt(this, x).fields;
    return gap === undefined ? 1 : Math.min(RELATIVE_AIM * Math.max(Math.abs(objective), gap), 1) || 1;
  }

  /** A point that passes is no minimiser if a Newton step lowers the objective by more than the tolerance allows. */
  private confirm(given: Float64Array, own: Measure, query: Query): Evaluation<MinimizeFields, never> {
    const { tolerance } = query;
    let x = given;
    let measure = own;
    const isOdd = own.residual < own.absolute || own.residual > ODD_RATIO * own.absolute;
    for (let round = 0; this.affordsRefinement(isOdd); round++) {
      const better = improve(this, this.ownUnits(), x);
      if (!better) break;
      const { objective = 0 } = measure.fields;
      const isClear = this.isClearGain(better.gain, objective, tolerance);
      const isTaken = this.refines && round < MOST_REFINEMENTS && (isClear || this.f.isQuadratic);
      const next = isTaken ? measureAt(this, better.x) : undefined;
      if (next && (isClear || next.residual <= tolerance)) {
        x = better.x;
        measure = next;
      } else if (isClear) {
        return undecided({ x }, measure, tolerance, describeGain(better));
      }
      if (x !== better.x || better.gain === 0) break;
    }
    if (measure.residual <= tolerance) return this.conclude({ x }, measure, query);
    return undecided({ x }, measure, tolerance);
  }

  /** A damped step leaves small numbers where the prox has zeros. They are cleared, if x still passes then. */
  private conclude(
    given: Candidate,
    own: Measure,
    { tolerance, aim = 1 }: Query,
  ): Evaluation<MinimizeFields, never> {
    const cleared = given.x.map((entry, j) => (this.g?.makesZeros && own.target?.[j] === 0 ? 0 : entry));
    const other = cleared.some((entry, j) => entry !== given.x[j]) ? measureAt(this, cleared) : own;
    const [x, measure] =
      other.residual <= tolerance && Number.isFinite(other.value) ? [cleared, other] : [given.x, own];
    const { residual, fields, gradient } = measure;
    const isOpen = !this.g && dot(gradient, x) < 0 && this.f.recession(x) <= 0;
    const caveat = isOpen ? '; f never rises along x, so it may have no minimiser' : '';
    const detail = describeMeasure(measure, tolerance) + caveat;
    const atZeros = Number.isFinite(other.value + other.residual) ? other : own;
    const errorEstimate = atZeros.residual / Math.min(aim, this.widestAim);
    return {
      candidate: { x },
      residual,
      status: 'solved',
      merit: fields.objective,
      errorEstimate,
      detail,
      fields,
    };
  }

  /** A direction near this one, along which the objective falls without bound. Only at the end is a set projected on. */
  findRay(step: Float64Array, isEnd = false): Float64Array | undefined {
    const largest = infinityNorm(step);
    if (!(largest > 0)) return undefined;
    const d = scaledBy(step, 1 / largest).map((entry) => (Math.abs(entry) < RAY_FLOOR ? 0 : entry));
    if (isEnd && this.g instanceof Indicator)
      return this.f.recession(d) < 0 && this.g.goesOn(d) ? d : undefined;
    const { ray, slope } = this.g?.recession(d) ?? { ray: d, slope: 0 };
    return slope < Infinity && slope + this.f.recession(ray) < 0 ? ray : undefined;
  }
}
