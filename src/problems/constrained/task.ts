/** A minimisation under constraints, and its f64 check. */

import { amended, lazy } from '../../common/cache.js';
import { unitFree } from '../../common/units.js';
import { toFinite } from '../../common/validate.js';
import { axpy, infinityNorm, norm, scaledBy, usualSize } from '../../common/vectors.js';
import type { Gauge, Reading } from '../../functions/gauge.js';
import { sumOf } from '../../functions/smooth/sum.js';
import { conformed } from '../../functions/units.js';
import type { Candidate, Evaluation, Query, Start, Task } from '../../solver/contracts.js';
import { cannotHold, describeResidual, FALLS_ALONG_RAY, withObjective } from '../../solver/wording.js';
import type { MinimizeFields } from '../minimize/measure.js';
import { describeGain, improve } from '../minimize/refinement.js';
import type { MinimizeTask } from '../minimize/task.js';
import { ConstraintList } from './constraint-list.js';
import { emptyCut, LinearPart } from './infeasibility.js';
import type { Balance, Site } from './kkt-residuals.js';
import { balanceAt, isFiniteAt, siteAt } from './kkt-residuals.js';
import { Membership } from './membership.js';
import { Rows } from './rows.js';

/** What `subjectTo` adds to a result. Its vectors follow the list: an entry for a row or a level set, and one for each x_j of another set. */
export interface ConstrainedFields extends MinimizeFields {
  /** The rate at which the least objective changes with the bound of each constraint. */
  duals?: Float64Array;
  /** The largest distance from x to one constraint. */
  violation?: number;
  /** The lower bound on the least objective that `duals` give, where it is finite. */
  dualObjective?: number;
  /** The best such bound of the run. */
  lowerBound?: number;
  /** With `infeasible`: weights, positive on upper bounds, with which the constraints add up to a contradiction. */
  certificate?: Float64Array;
}

export interface PricedPoint {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export interface Proposal extends Candidate {
  /** Another pair, which may give a better bound, better multipliers for x, or a proof. */
  readonly witness?: PricedPoint;
  /** The multipliers are to be `y`, even if the witness has better ones. */
  readonly keepsMultipliers?: boolean;
}

/** An objective or a gradient below this may be on its way to 0. */
const LEAST_UNIT = 1e-6;
/** What a run learns from the points that it checks. */
export interface ConstrainedFindings {
  /** The first that met the constraints. */
  readonly feasiblePoint?: Float64Array;
  /** The size of the objective's gradient, up to 1. A small one lets a poor point have a small residual. */
  readonly unit?: number;
  readonly lowerBound?: number;
}

/** One check's own copy of them, which it adds to. */
type Notes = { tolerance: number; feasiblePoint?: Float64Array; unit: number; lowerBound: number };
type Judgement = Evaluation<ConstrainedFields, never>;

export class ConstrainedTask implements Task<ConstrainedFields, never, ConstrainedFindings> {
  declare readonly family?: 'minimize';
  readonly work: number = this.plain.work + this.constraints.work;
  readonly cpuOnly: string | undefined = this.plain.cpuOnly ?? this.constraints.cpuOnly;
  readonly linearPart: () => LinearPart | undefined = lazy(() => LinearPart.of(this.plain, this.constraints));
  /** In which the variables are alike. A set with a projection has one unit for all. */
  readonly units: () => Float64Array = lazy(() => {
    const { plain, constraints } = this;
    if (constraints.items.some((item) => item instanceof Membership))
      return new Float64Array(plain.size).fill(1);
    const isBent = plain.f.diagonal(plain.size)?.every(Boolean);
    const ofRows = isBent ? undefined : this.linearPart()?.yardstick.units.cols;
    return ofRows ? conformed(ofRows, plain.g, plain.size) : plain.units();
  });
  /** `start` gives one in the units of the constraints. */
  readonly gauge: Gauge = this.plain.gauge;

  /** `plain` is the problem without its constraints. */
  constructor(
    readonly plain: MinimizeTask,
    readonly constraints: ConstraintList,
  ) {}

  start(from: Start): { task: ConstrainedTask; candidate: Candidate } {
    const { constraints } = this;
    const { task: plain, candidate } = this.plain.start(from);
    const usual = candidate.x;
    // Logarithms and reciprocals in a level set rule out the usual start, which is 0.
    const others = (from.x0 ?? from.warmStart) || isFiniteAt(constraints.at(usual)) ? [] : [1, 0.5, -1];
    const tries = others
      .map((entry) => usual.map(() => entry))
      .map((guess) => plain.g?.enter(guess) ?? guess);
    const x = tries.find((guess) => siteAt(this, guess)) ?? usual;
    const task = amended(this, { plain, gauge: plain.gaugeFrom(x, this.units()) });
    const duals = from.warmStart?.duals;
    return {
      task,
      candidate: { x, y: duals && scaledBy(toFinite('warmStart.duals', duals, constraints.length), -1) },
    };
  }

  check(
    proposal: Proposal,
    { tolerance, findings }: Query<ConstrainedFindings>,
  ): Evaluation<ConstrainedFields, ConstrainedFindings> {
    const notes = { unit: LEAST_UNIT, lowerBound: -Infinity, ...findings, tolerance };
    return { ...this.examine(proposal, notes), findings: notes };
  }

  private examine(proposal: Proposal, notes: Notes): Judgement {
    const { tolerance } = notes;
    const site = siteAt(this, proposal.x);
    if (!site)
      return { candidate: proposal, residual: Number.NaN, detail: this.fault(proposal.x), fields: {} };
    const witness = proposal.witness && { ...proposal.witness, site: siteAt(this, proposal.witness.x) };
    this.takeNote(site, notes);
    const balance = this.bestBalance(site, proposal, notes);
    if (witness?.site) this.balance(witness.site, witness.y, notes);
    const evaluation = this.judge(site, balance, notes);
    if (evaluation.status) return this.confirm(evaluation, site, balance.y, notes);
    // An x that tends to 0 leaves nothing to be relative to, so it is tried there.
    const origin = balance.absolute <= tolerance ? siteAt(this, scaledBy(site.x, 0)) : undefined;
    const atOrigin = origin && this.judge(origin, this.balance(origin, balance.y, notes), notes);
    if (atOrigin?.status) return atOrigin;

    const { plain, constraints } = this;
    const certificate =
      site.infeasibility > tolerance &&
      ((proposal.certificates && this.linearPart()?.prove(proposal.certificates)) ??
        emptyCut(plain, constraints, site, site.excess) ??
        emptyCut(plain, constraints, site, balance.y) ??
        (witness?.site && emptyCut(plain, constraints, witness.site, witness.y)));
    if (!certificate) return this.unbounded(proposal.rays, evaluation.residual, notes) ?? evaluation;
    const fields = { violation: site.violation, certificate };
    return { ...evaluation, status: 'infeasible', detail: this.explain(certificate), fields };
  }

  /** A slope of f and a penalty, against the terms of f. A stiff penalty would swell them. */
  readAt(x: Float64Array, slope: Float64Array, error?: number): Reading {
    const { gradient } = this.plain.f.evaluate(x);
    return this.gauge.read(x, slope, error, gradient, [gradient]);
  }

  /** A solution minimises the augmented Lagrangian too. Where a Newton step lowers that clearly, x lies in a valley. */
  private confirm(evaluation: Judgement, { x, value }: Site, y: Float64Array, notes: Notes): Judgement {
    const { plain, constraints } = this;
    const curvature =
      plain.f.isNonNegative && plain.affordsRefinement(false) ? plain.f.diagonal(plain.size) : undefined;
    if (!curvature || !constraints.items.every((item) => item instanceof Rows)) return evaluation;
    const penalties = constraints.items.map((item, k) =>
      item.penalty(constraints.part(y, k), usualSize(curvature)),
    );
    const lagrangian = { f: sumOf([plain.f, ...penalties.map(({ f }) => f)]), g: plain.g };
    const better = improve(lagrangian, plain.units(), x);
    if (!better || !plain.isClearGain(better.gain, value, notes.tolerance)) return evaluation;
    const site = plain.refines ? siteAt(this, better.x) : undefined;
    const refined = site && this.judge(site, this.bestBalance(site, { x: better.x, y }, notes), notes);
    if (site && refined?.status) return this.confirm(refined, site, y, notes);
    return { ...evaluation, status: undefined, detail: evaluation.detail + describeGain(better) };
  }

  private fault(x: Float64Array): string {
    if (!x.every(Number.isFinite)) return 'x is not finite';
    const place = this.constraints.items.findIndex((item) => !isFiniteAt(item.at(x)));
    return `${place < 0 ? 'f' : `subjectTo[${place}]`} or its gradient is not finite at x; give an x0 within its domain`;
  }

  private takeNote({ x, infeasibility, gradient }: Site, notes: Notes): void {
    const { tolerance } = notes;
    notes.unit = Math.min(Math.max(notes.unit, norm(gradient)), 1);
    // Far out, a constraint may hold by the luck of rounding.
    const unit = Math.max(1, infinityNorm(this.linearPart()?.yardstick.units.cols ?? new Float64Array(0)));
    if (notes.feasiblePoint || infeasibility + (Number.EPSILON * norm(x)) / unit > tolerance) return;
    const outside = norm(axpy(x, -1, this.plain.g?.enter(x) ?? x));
    if (unitFree(outside, outside && outside / norm(x)) <= tolerance) notes.feasiblePoint = x;
  }

  private bestBalance(site: Site, { y, witness, keepsMultipliers }: Proposal, notes: Notes): Balance {
    const none = new Float64Array(this.constraints.length);
    const own = this.balance(site, y ?? none, notes);
    // Multipliers that tend to 0 leave a flat f no terms to be judged by.
    const others = keepsMultipliers
      ? []
      : [witness?.y ?? [], y && own.residual > own.absolute ? none : []].flat();
    return others
      .map((other) => this.balance(site, other, notes))
      .reduce((a, b) => (b.residual < a.residual ? b : a), own);
  }

  private judge(site: Site, balance: Balance, notes: Notes): Judgement {
    const { tolerance } = notes;
    const { x, value, violation, worst } = site;
    const { y, residual, bound } = balance;
    const objective = value + (this.plain.g?.valueAt(x) ?? 0);
    const fields = {
      ...finiteOf({ objective, violation, dualObjective: bound, lowerBound: notes.lowerBound }),
      duals: y.map((price) => 0 - price),
    };
    const miss =
      site.infeasibility > tolerance ? `; x misses subjectTo[${worst}] by ${violation.toPrecision(3)}` : '';
    const detail = withObjective(objective, describeResidual(residual, tolerance) + miss);
    const evaluation = { candidate: { x, y }, residual, absolute: balance.absolute, detail, fields };
    if (!(residual <= tolerance)) return evaluation;
    // A slope below the tolerance can still add up over a wide set.
    const gap = objective - notes.lowerBound < Infinity ? objective - notes.lowerBound : 0;
    const error = Math.max(balance.worth, gap) / (notes.unit + Math.abs(value));
    const errorEstimate = Math.max(balance.stationarity / notes.unit, error);
    return {
      ...evaluation,
      status: 'solved',
      errorEstimate: residual < balance.absolute ? 0 : errorEstimate,
    };
  }

  /** It also raises the run's lower bound. */
  private balance(site: Site, y: Float64Array, notes: Notes): Balance {
    const balance = balanceAt(this, site, y);
    if (balance.bound > notes.lowerBound) notes.lowerBound = balance.bound;
    return balance;
  }

  private explain(certificate: Float64Array): string {
    const { constraints, plain } = this;
    const names = constraints.items.flatMap((_, k) =>
      constraints.part(certificate, k).some(Boolean) ? [`subjectTo[${k}]`] : [],
    );
    return cannotHold(names) + (plain.g ? ' where x may lie' : '');
  }

  private unbounded(
    directions: readonly Float64Array[] = [],
    residual: number,
    { feasiblePoint: x }: Notes,
  ): Judgement | undefined {
    const { plain, constraints } = this;
    const rays = x ? directions.map((d) => plain.findRay(d)) : [];
    const ray = rays.find((d) => d && constraints.items.every((item) => item.recedes(d)));
    if (!x || !ray) return undefined;
    const objective = plain.f.evaluate(x).value + (plain.g?.valueAt(x) ?? 0);
    const fields = { ...finiteOf({ objective }), ray };
    return { candidate: { x }, residual, status: 'unbounded', detail: FALLS_ALONG_RAY, fields };
  }
}

/** For a method that takes constraints, and may be given none. */
export function constrained(task: ConstrainedTask | MinimizeTask): ConstrainedTask {
  return task instanceof ConstrainedTask
    ? task
    : new ConstrainedTask(task, new ConstraintList([], task.size));
}

function finiteOf<Name extends string>(numbers: Record<Name, number>): Partial<Record<Name, number>> {
  const finite = Object.entries(numbers).filter(([, value]) => Number.isFinite(value));
  return Object.fromEntries(finite) as Partial<Record<Name, number>>;
}
