/**
 * A linear system, and its f64 check. Programs and least violation extend it, and methods
 * see all three as one problem: minimise cost·x + x·Qx/2 + Σ excess_i² / (2 softness_i), with x in the box.
 */

import type { Backend, Capabilities } from '../../backend/backend.js';
import type { Pause } from '../../backend/platform.js';
import { clampInto } from '../../common/bounds.js';
import { amended } from '../../common/cache.js';
import { checkOptions, toFinite } from '../../common/validate.js';
import { scaledBy } from '../../common/vectors.js';
import type { ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { Units } from '../../numerics/scaling/natural-units.js';
import type { FactorPlan, FactorPlanner, Side } from '../../numerics/sparse/kkt-ordering.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import type { Candidate, Evaluation, Query, Start, Task } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import { type ConstraintRef, type Constraints, type LinearBounds, withBounds } from './constraints.js';
import { largestDistance } from './distance.js';
import { OWN_BOUNDS } from './fields.js';
import { describeLeak } from './leak.js';
import { PreparedMatrix } from './prepared-matrix.js';
import { type Conflict, FarkasCheck } from './proof/farkas-check.js';
import type { QuadraticTerm } from './quadratic-term.js';
import { ofRelaxation } from './relaxed.js';
import { describeDistance, explain } from './wording.js';
import { Yardstick } from './yardstick.js';

/** What a linear system adds to a result. */
export interface LinearFields {
  /** The constraint that is farthest from `x`, if `x` violates any. */
  worst?: ConstraintRef;
  /** A multiplier for each row, positive on `upper` and negative on `lower`. `checkCertificate` tests it. */
  certificate?: Float64Array;
  /** With a certificate: the rows and variable bounds that it uses, which cannot all hold. */
  conflicts?: Conflict[];
}

/** The search for a leak takes some ten passes on the host, which a large system that needs no units is spared. */
const MOST_LEAK_WORK = 2 ** 16;

export class LinearTask implements Task<LinearFields, LinearBounds> {
  declare readonly family?: 'linear';
  readonly size: number;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  readonly yardstick: Yardstick;
  /** Proves that the hard constraints cannot be met. */
  readonly farkas: FarkasCheck;
  /** To be minimised. Nothing while any feasible point will do. */
  readonly cost: Float64Array | undefined;
  /** 0 for a hard row. Nothing if all are hard. */
  readonly softness: Float64Array | undefined;
  /** A result's duals are this times y. A system has none. */
  protected readonly dualSign: number = 0;

  constructor(
    readonly constraints: Constraints,
    readonly matrix = new PreparedMatrix(constraints.A),
    /** It counts only while there is a `cost`. */
    readonly term?: QuadraticTerm,
  ) {
    const { A } = constraints;
    this.size = A.cols;
    this.work = A.work + A.rows + A.cols + (term?.Q.work ?? 0);
    this.cpuOnly = A.cpuOnly ?? term?.Q.cpuOnly;
    this.yardstick = new Yardstick(constraints, this.matrix);
    this.farkas = new FarkasCheck(this.yardstick);
  }

  /** Sweeps often end a system in the time that an upload would take. */
  get startsOnCpu(): boolean {
    return !this.cost && this.matrix.stored !== undefined;
  }

  /** For a task whose check must not come late: the fewest steps of a projection method between two checks. */
  shortestWindow?(capabilities: Capabilities, worth: number): number;

  with(changes: LinearBounds): this {
    checkOptions(changes, OWN_BOUNDS, 'changes');
    return this.judgedBy(this.yardstick.with(withBounds(this.constraints, changes)));
  }

  /** A problem of this kind on other data. */
  partOn(constraints: Constraints, _cost: Float64Array, _Q?: CsrMatrix): LinearTask {
    return new LinearTask(constraints);
  }

  /** For a part of a problem whose units are known. */
  inUnits(units: Units): this {
    return this.judgedBy(this.yardstick.inUnits(units));
  }

  /** An earlier certificate may still hold, and an empty row that excludes 0 is one by itself. */
  start(from: Start): { task: LinearTask; candidate: Candidate } {
    const { warmStart } = from;
    const { lower, upper } = this.farkas.constraints.rowBounds;
    const certificates: Float64Array[] = [];
    const empty = this.matrix.rowNorms.findIndex((norm, i) => norm === 0 && (lower[i] > 0 || upper[i] < 0));
    if (empty >= 0)
      certificates.push(new Float64Array(lower.length).fill(upper[empty] < 0 ? 1 : -1, empty, empty + 1));
    if (warmStart?.certificate !== undefined) {
      certificates.push(toFinite('warmStart.certificate', warmStart.certificate, lower.length).slice());
    }
    const x = clampInto(startingPoint(from, this.size), this.constraints.box);
    const evidence = { cost: this.cost, curvature: this.term?.diagonal(), start: x };
    const task = this.judgedBy(this.yardstick.with(this.constraints, evidence));
    return { task, candidate: { x, y: this.multipliersOf(from), certificates } };
  }

  check(candidate: Candidate, { tolerance }: Query): Evaluation<LinearFields> {
    const found = largestDistance(this.yardstick, candidate.x, tolerance);
    const evaluation = {
      candidate,
      residual: found.residual,
      absolute: found.distance,
      unit: found.unit,
      // Rows at their rounding may yet come to hold outright, or be proved not to.
      errorEstimate: found.distance,
      detail: describeDistance(found, tolerance),
      fields: found.worst ? { worst: found.worst } : {},
    };
    if (!(found.residual <= tolerance)) return this.refute(evaluation);
    const mayLeak = found.distance > 0 && (this.work <= MOST_LEAK_WORK || this.yardstick.hasUnits);
    const leak = mayLeak ? describeLeak(this.farkas, candidate.x, tolerance) : undefined;
    // With a unit of 0, a projection method takes every violation seriously.
    return leak
      ? this.refute({ ...evaluation, unit: 0, detail: evaluation.detail + leak })
      : { ...evaluation, status: 'solved' };
  }

  inWords<Fields>(evaluation: Evaluation<Fields>): Evaluation<Fields> {
    return ofRelaxation(evaluation, this.constraints);
  }

  scaled(pause: Pause, backend?: Backend): Promise<ScaledMatrix> {
    const { yardstick } = this;
    const matters = (): boolean =>
      Boolean(this.cost ?? this.softness) || yardstick.hasUnits || yardstick.isSuspect;
    return this.matrix.scaled(pause, () => (matters() ? yardstick.units : undefined), backend);
  }

  /** The search for a factor of this matrix. Nothing if A or Q is matrix-free. */
  async planner(pause: Pause): Promise<FactorPlanner | undefined> {
    const Q = this.term?.sparse();
    if ((this.term && !Q) || !this.matrix.sparse()) return undefined;
    await this.scaled(pause);
    return this.matrix.planner(() => this.stableSide(), pause, Q);
  }

  /** The end of that search. Nothing if a factor would be too large. */
  async factorPlan(pause: Pause): Promise<FactorPlan | undefined> {
    return (await this.planner(pause))?.advance(pause);
  }

  /** The task with the constraints of this yardstick. */
  protected judgedBy(yardstick: Yardstick): this {
    return amended(this, {
      constraints: yardstick.constraints,
      yardstick,
      farkas: new FarkasCheck(yardstick),
    });
  }

  /** A free variable has nothing on the diagonal, nor has an equation. The side with fewer is safer to eliminate first. */
  private stableSide(): Side {
    const { rowBounds, box } = this.constraints;
    const diagonal = this.term?.diagonal();
    let surplus = 0;
    for (let j = 0; j < this.size; j++)
      if (box.lower[j] === -Infinity && box.upper[j] === Infinity && !diagonal?.[j]) surplus++;
    for (let i = 0; i < rowBounds.lower.length; i++)
      if (rowBounds.lower[i] === rowBounds.upper[i] && !this.softness?.[i]) surplus--;
    return surplus > 0 ? 'rows' : 'cols';
  }

  /** The duals of an earlier result, as a candidate's `y`. */
  private multipliersOf({ warmStart }: Start): Float64Array | undefined {
    if (warmStart?.duals === undefined || !this.dualSign) return undefined;
    return scaledBy(toFinite('warmStart.duals', warmStart.duals, this.constraints.A.rows), this.dualSign);
  }

  /** Turns an open evaluation into `infeasible`, if its candidate brings a certificate. */
  protected refute(open: Evaluation<LinearFields>): Evaluation<LinearFields> {
    const { candidate, residual, fields } = open;
    const { proof, near } = this.farkas.prove(candidate.certificates, !candidate.isRough);
    if (!proof) return { ...open, nearProof: near };
    const { detail, ...explained } = explain(this.farkas, proof);
    const worst = fields.worst && { worst: fields.worst };
    return { candidate, residual, status: 'infeasible', detail, fields: { ...worst, ...explained } };
  }
}
