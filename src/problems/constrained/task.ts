/** A minimisation under constraints while it is being solved, and its f64 check. */
import { lazy } from '../../common/cache.js';
import { checkOptions, toFinite } from '../../common/validate.js';
import { dot, largestSize, norm, over, plus, tabulate, times } from '../../common/vectors.js';
import { naturalResidual } from '../../functions/proximable.js';
import type { Candidate, Stages, Task, Verdict } from '../../solver/contracts.js';
import type { Start } from '../../solver/options.js';
import { compare } from '../../solver/result.js';
import { cannotHold } from '../linear/wording.js';
import type { MinimizeFields, MinimizeTask } from '../minimize/task.js';
import type { Local } from './constraint.js';
import { ConstraintList } from './constraint-list.js';
import { emptyCut, LinearPart } from './infeasibility.js';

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

/** f and c at a point. */
interface Site extends Local {
  readonly x: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
  readonly error?: number;
}

interface Balance {
  readonly y: Float64Array;
  /** ‖x - prox(x - ∇f - Jᵀy)‖ */
  readonly stationarity: number;
  readonly complementarity: number;
  /** What the slacks and violations are worth at these prices. */
  readonly worth: number;
  readonly bound: number;
}

/** An objective or a gradient below this may be on its way to 0. */
const LEAST_UNIT = 1e-6;

export class ConstrainedTask implements Task<ConstrainedFields, Record<string, never>> {
  readonly work: number;
  readonly cpuOnly: string | undefined;
  readonly linearPart: () => LinearPart | undefined = lazy(() => LinearPart.of(this.plain, this.constraints));
  /** The first point of the run that met the constraints. */
  feasiblePoint: Float64Array | undefined;
  /** The size of the objective's gradient, up to 1. A small one lets a poor point have a small residual. */
  unit = LEAST_UNIT;
  private lowerBound = -Infinity;

  /** `plain` is the problem without its constraints. */
  constructor(
    readonly plain: MinimizeTask,
    readonly constraints: ConstraintList,
    readonly threads: number | undefined,
    private readonly director: (task: ConstrainedTask, run: Stages) => Promise<void>,
  ) {
    this.work = plain.work + constraints.work;
    this.cpuOnly = plain.cpuOnly ?? constraints.cpuOnly;
  }

  automatic(run: Stages): Promise<void> {
    return this.director(this, run);
  }

  update(changes: object): void {
    checkOptions(changes, [], 'changes');
  }

  start(from: Start): Candidate {
    [this.feasiblePoint, this.unit, this.lowerBound] = [undefined, LEAST_UNIT, -Infinity];
    const { x } = this.plain.start(from);
    const duals = from.warmStart?.duals;
    return { x, y: duals && times(toFinite('warmStart.duals', duals, this.constraints.length), -1) };
  }

  check(proposal: Proposal, tolerance: number): Verdict<ConstrainedFields> {
    const { constraints, plain } = this;
    const { x, witness } = proposal;
    const site = this.visit(x);
    if (!site)
      return {
        candidate: proposal,
        residual: Number.NaN,
        detail: 'f or a constraint is not finite',
        fields: {},
      };
    const excess = plus(site.values, -1, constraints.nearest(site.values));
    const distances = constraints.distances(over(excess, site.norms));
    const violation = largestSize(Float64Array.from(distances));
    const isFeasible = violation <= tolerance;
    if (isFeasible && !this.feasiblePoint && norm(plus(x, -1, plain.g?.enter(x) ?? x)) <= tolerance)
      this.feasiblePoint = x;
    this.unit = Math.min(Math.max(this.unit, norm(site.gradient)), 1);

    const residualOf = ({ stationarity, complementarity }: Balance): number =>
      Math.max(violation, stationarity, complementarity);
    const own = this.balance(site, proposal.y ?? new Float64Array(constraints.length));
    const other = witness && !proposal.keepsMultipliers ? this.balance(site, witness.y) : own;
    const balance = residualOf(other) < residualOf(own) ? other : own;
    const aside = witness && this.visit(witness.x);
    for (const { bound } of [own, other, aside ? this.balance(aside, witness.y) : own])
      if (bound > this.lowerBound) this.lowerBound = bound;

    const { y } = balance;
    const [candidate, residual] = [{ x, y }, residualOf(balance)];
    const objective = site.value + (plain.g?.valueAt(x) ?? 0);
    const fields = {
      ...finiteOf({ objective, violation, dualObjective: balance.bound, lowerBound: this.lowerBound }),
      duals: y.map((price) => 0 - price),
    };
    const place =
      violation > tolerance
        ? `, and x misses subjectTo[${distances.indexOf(violation)}] by ${violation.toPrecision(3)}`
        : '';
    const detail = `the objective is ${Number(objective.toPrecision(10))}, and the residual is ${residual.toPrecision(3)}, ${compare(residual, tolerance)}${place}`;
    const verdict = { candidate, residual, detail, fields };
    if (residual <= tolerance) {
      const doubt = Math.max(
        balance.stationarity / this.unit,
        balance.worth / (this.unit + Math.abs(site.value)),
      );
      return { ...verdict, status: 'solved', doubt };
    }

    const certificate = isFeasible
      ? undefined
      : ((proposal.certificates && this.linearPart()?.prove(proposal.certificates)) ??
        emptyCut(plain, constraints, x, site, excess) ??
        emptyCut(plain, constraints, x, site, y) ??
        (aside && emptyCut(plain, constraints, aside.x, aside, witness.y)));
    if (certificate)
      return {
        ...verdict,
        status: 'infeasible',
        detail: this.explain(certificate),
        fields: { violation, certificate },
      };
    return this.unbounded(proposal.rays, residual) ?? verdict;
  }

  private visit(x: Float64Array): Site | undefined {
    if (!x.every(Number.isFinite)) return undefined;
    const site = { x, ...this.plain.f.evaluate(x), ...this.constraints.at(x) };
    return Number.isFinite(site.value + norm(site.gradient) + norm(site.values) + norm(site.norms))
      ? site
      : undefined;
  }

  private balance(
    { x, value, gradient, error = 0, values, norms, pullBack }: Site,
    given: Float64Array,
  ): Balance {
    const { constraints } = this;
    const { g } = this.plain;
    const { y, support } = constraints.prices(given, values);
    const slope = plus(gradient, 1, pullBack(y));
    // For each constraint of unit length, this is the smaller of its slack and its multiplier.
    const pushed = tabulate(y.length, (i) => values[i] + y[i] * norms[i] ** 2);
    const miss = plus(values, -1, constraints.nearest(pushed));
    // The Lagrangian lies above its tangent at x.
    const conjugate = g && !error ? g.conjugateAt(times(slope, -1)) : Infinity;
    return {
      y,
      stationarity: naturalResidual(g, x, slope).residual + error,
      complementarity: largestSize(Float64Array.from(constraints.distances(over(miss, norms)))),
      worth: y.reduce((sum, price, i) => sum + Math.abs(price * miss[i]), 0),
      bound: value + dot(y, values) - support - dot(slope, x) - conjugate,
    };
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
  ): Verdict<ConstrainedFields> | undefined {
    const { feasiblePoint: x, plain, constraints } = this;
    const rays = x ? directions.map((d) => plain.findRay(d)) : [];
    const ray = rays.find((d) => d && constraints.items.every((item) => item.recedes(d)));
    if (!x || !ray) return undefined;
    const objective = plain.f.evaluate(x).value + (plain.g?.valueAt(x) ?? 0);
    const detail = 'the objective falls without bound along the ray';
    return {
      candidate: { x },
      residual,
      status: 'unbounded',
      detail,
      fields: { ...finiteOf({ objective }), ray },
    };
  }
}

/** For a method that takes constraints, and may be given none. */
export function constrained(task: ConstrainedTask | MinimizeTask): ConstrainedTask {
  if (task instanceof ConstrainedTask) return task;
  return new ConstrainedTask(task, new ConstraintList([], task.size), undefined, (_, run) =>
    task.automatic(run),
  );
}

function finiteOf<Name extends string>(numbers: Record<Name, number>): Partial<Record<Name, number>> {
  const finite = Object.entries(numbers).filter(([, value]) => Number.isFinite(value));
  return Object.fromEntries(finite) as Partial<Record<Name, number>>;
}
