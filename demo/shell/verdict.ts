import type { Status } from 'halfspace';
import { div, element } from './dom.js';
import { backendName, counted, duration, hardwareOf } from './format.js';
import type { Outcome, Sample } from './protocol.js';

export type Headlines = Partial<Record<Status, string>>;

export const HEADLINES: Record<Status, string> = {
  solved: 'Solved',
  infeasible: 'These constraints conflict',
  unbounded: 'The objective has no bound',
  'least-violation': 'No point meets them all',
  'noise-level': 'Fitted down to the noise',
  stalled: 'Stalled',
  diverged: 'Diverged',
  'iteration-limit': 'Out of steps',
  'time-limit': 'Out of time',
  aborted: 'Stopped',
};

/** How a run stands or ended, and on what hardware. */
export class Verdict {
  private readonly headline = element('strong');
  private readonly message = element('span');
  private readonly ran = element('small');
  readonly element = div('verdict', element('p', { role: 'status' }, this.headline, this.message), this.ran);

  constructor(private readonly headlines: Headlines = {}) {}

  say(state: string, headline: string, message = '', ran = ''): void {
    this.element.dataset.state = state;
    this.headline.textContent = headline;
    this.message.textContent = message;
    this.ran.textContent = ran;
  }

  /** Outside the live region, or a screen reader would never stop. */
  progress({ method, backend, iterations, seconds }: Sample): void {
    if (backend)
      this.ran.textContent = `${method} · ${backendName(backend)} · ${counted(iterations, 'step')} · ${duration(seconds)}`;
  }

  conclude({ status, message, stages }: Outcome, seconds: number): void {
    const used = [...new Set(stages.map(hardwareOf))].join(' and ');
    const notes = new Set(stages.flatMap(({ note }) => note ?? []));
    const ran = used && [`${duration(seconds)} in all, on ${used}.`, ...notes].join(' ');
    this.say(status, this.headlines[status] ?? HEADLINES[status], message, ran);
  }
}
