/** What a run has to show so far, and whether that is good enough to stop. */
import type { Verdict } from './contracts.js';

/** A doubtful answer is improved for as much work as it took to find, or for this much if that is more. */
const LEAST_POLISH_WORK = 2e8;

export class Incumbent<Fields extends object> {
  latest: Verdict<Fields>;
  /** The least merit or residual. */
  best: Verdict<Fields>;
  /** The least doubtful of the verdicts that have a status. */
  answer: Verdict<Fields> | undefined;
  findings: unknown;
  private work = 0;
  private polishUntil = Infinity;

  constructor(
    start: Verdict<Fields>,
    private readonly tolerance: number,
  ) {
    this.latest = start;
    this.best = start;
    this.record(start, 0);
  }

  record(verdict: Verdict<Fields>, work: number): void {
    this.work += work;
    this.latest = verdict;
    this.findings = verdict.findings ?? this.findings;
    if (verdict.sequel) this.answer = undefined;
    if (verdict.sequel || isBetter(verdict, this.best)) this.best = verdict;
    if (!verdict.status) return;
    if (!this.answer) this.polishUntil = this.work + Math.max(this.work, LEAST_POLISH_WORK);
    if (!this.answer || errorEstimateOf(verdict) <= errorEstimateOf(this.answer)) this.answer = verdict;
  }

  get settled(): boolean {
    if (!this.answer) return false;
    return errorEstimateOf(this.answer) <= this.tolerance || this.work >= this.polishUntil;
  }
}

/** More than the rounding of f32. */
const CLEAR_SHARE = 1e-6;

function isBetter({ merit = 0, residual }: Verdict, { merit: other = 0, ...best }: Verdict): boolean {
  return Math.abs(merit - other) > CLEAR_SHARE * Math.abs(other) ? merit < other : residual < best.residual;
}

function errorEstimateOf({ errorEstimate = 0 }: Verdict): number {
  return errorEstimate;
}
