/** What a run has to show so far, and whether that is good enough to stop. */
import type { Verdict } from './contracts.js';

/** A doubtful answer is improved for as much work as it took to find, or for this much if that is more. */
const LEAST_POLISH_WORK = 2e8;

export class Standing<Fields extends object> {
  latest: Verdict<Fields>;
  /** The least residual. */
  best: Verdict<Fields>;
  /** The least doubtful of the verdicts that have a status. */
  answer: Verdict<Fields> | undefined;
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
    if (verdict.afresh) this.answer = undefined;
    if (verdict.afresh || verdict.residual < this.best.residual) this.best = verdict;
    if (!verdict.status) return;
    if (!this.answer) this.polishUntil = this.work + Math.max(this.work, LEAST_POLISH_WORK);
    if (!this.answer || doubtOf(verdict) <= doubtOf(this.answer)) this.answer = verdict;
  }

  get settled(): boolean {
    if (!this.answer) return false;
    return doubtOf(this.answer) <= this.tolerance || this.work >= this.polishUntil;
  }
}

function doubtOf({ doubt = 0 }: Verdict): number {
  return doubt;
}
