/** What a run has to show so far, and whether that is good enough to stop. */
import type { Evaluation } from './contracts.js';

/** A doubtful answer is improved for as much work as it took to find, or for this much if that is more. */
const LEAST_POLISH_WORK = 2e8;

export class Incumbent<Fields extends object> {
  latest: Evaluation<Fields>;
  /** The least merit or residual. */
  best: Evaluation<Fields>;
  /** The least doubtful of the evaluations that have a status. */
  answer: Evaluation<Fields> | undefined;
  findings: unknown;
  work = 0;
  private polishUntil = Infinity;

  constructor(
    /** Of the task in hand. */
    public start: Evaluation<Fields>,
    private readonly tolerance: number,
  ) {
    this.latest = start;
    this.best = start;
    this.record(start, 0);
  }

  record(evaluation: Evaluation<Fields>, work: number, isPreferred = false): void {
    this.work += work;
    this.latest = evaluation;
    this.findings = evaluation.findings ?? this.findings;
    if (evaluation.sequel) {
      this.answer = undefined;
      this.start = evaluation;
    }
    if (evaluation.sequel || isBetter(evaluation, this.best)) this.best = evaluation;
    if (!evaluation.status) return;
    if (!this.answer) this.polishUntil = this.work + Math.max(this.work, LEAST_POLISH_WORK);
    const allowed = Math.max(
      this.answer ? errorEstimateOf(this.answer) : Infinity,
      isPreferred ? this.tolerance : 0,
    );
    if (!this.answer || errorEstimateOf(evaluation) <= allowed) this.answer = evaluation;
  }

  get settled(): boolean {
    if (!this.answer) return false;
    return errorEstimateOf(this.answer) <= this.tolerance || this.work >= this.polishUntil;
  }
}

/** More than the rounding of f32. */
const CLEAR_SHARE = 1e-6;

function isBetter({ merit = 0, residual }: Evaluation, { merit: other = 0, ...best }: Evaluation): boolean {
  return Math.abs(merit - other) > CLEAR_SHARE * Math.abs(other) ? merit < other : residual < best.residual;
}

function errorEstimateOf({ errorEstimate = 0 }: Evaluation): number {
  return errorEstimate;
}
