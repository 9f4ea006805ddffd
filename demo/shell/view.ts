/** What all views share: controls beside the figures, Run and Stop, the verdict, the convergence plot and the code. */
import { button, copyButton } from './controls.js';
import { type Child, div, element } from './dom.js';
import { hardware } from './hardware.js';
import type { Plot } from './plot.js';
import type { Backend, Outcome, Reply, Request, Sample } from './protocol.js';
import { Runner } from './runner.js';
import { type Headlines, Verdict } from './verdict.js';

export interface ViewSettings<Input, Update, Final> {
  job: Request['job'];
  title: string;
  lead: string;
  controls: Child[];
  figures: Child[];
  plot: Plot;
  /** What the plot's x axis shows. Default `'iterations'`. */
  axis?: 'iterations' | 'seconds';
  headlines?: Headlines;
  /** Makes the view wait for its Run button, and say this meanwhile. */
  invitation?: string;
  input(): Input;
  /** The few lines that do the same. `backend` is an entry for their options, or empty. */
  code(input: Input, backend: string): string;
  onStart?(): void;
  onUpdate?(update: Update): void;
  /** With no outcome, the job failed. */
  onEnd?(outcome?: Final): void;
}

/** A view, as the page sees it. */
export interface Shown {
  readonly element: HTMLElement;
  refresh(): void;
  leave(): void;
}

export class View<Input, Update, Final extends Outcome> implements Shown {
  readonly element: HTMLElement;
  private readonly runner: Runner<Update, Final>;
  private readonly verdict: Verdict;
  private readonly code = element('code');
  private readonly stop = button('stop', 'Stop', () => this.runner.stop());
  private startedAt = 0;
  private ranOn: Backend | undefined;
  /** The last curves stay until the first new point, so that a drag does not flicker. */
  private isPlotStale = false;

  constructor(private readonly settings: ViewSettings<Input, Update, Final>) {
    const { job, title, lead, plot, headlines, invitation } = settings;
    this.runner = new Runner<Update, Final>(
      job,
      (reply) => this.receive(reply),
      () => this.begin(),
    );
    this.verdict = new Verdict(headlines);
    this.verdict.say('ready', 'Ready', invitation);
    const controls = div('card controls', ...settings.controls);
    controls.oninput = ({ target }) => {
      if (target instanceof HTMLInputElement && target.type === 'file') return;
      if (invitation) this.showCode();
      else this.run();
    };
    const actions = div(
      'actions',
      button('run', 'Run', () => this.run()),
      this.stop,
    );
    const caption = element('figcaption', {}, 'The same in code', copyButton('copy-code', 'Copy', this.code));
    this.element = element(
      'section',
      { className: `view ${job}` },
      div('intro', element('h2', {}, title), element('p', {}, lead)),
      div('card stage', div('figures', ...settings.figures), div('outcome', this.verdict.element, actions)),
      controls,
      div('card convergence', plot.element),
      div('card code', element('figure', {}, caption, element('pre', { tabIndex: 0 }, this.code))),
    );
    this.showBusy();
  }

  run(): void {
    this.ranOn = hardware.choice.value;
    this.showCode();
    this.runner.run(this.settings.input(), this.ranOn);
  }

  /** Runs unless the figures are already from the chosen back end. */
  refresh(): void {
    if (this.settings.invitation) this.showCode();
    else if (this.ranOn !== hardware.choice.value) this.run();
  }

  /** Out of sight it has no Stop, and would slow the others. It starts again when it is next shown. */
  leave(): void {
    if (this.runner.isBusy) this.ranOn = undefined;
    this.runner.stop();
  }

  showCode(): void {
    const backend = hardware.choice.value;
    const entry = backend === 'auto' ? '' : `backend: '${backend}'`;
    this.code.textContent = this.settings.code(this.settings.input(), entry);
  }

  private showBusy(): void {
    this.element.dataset.busy = String(this.runner.isBusy);
    // Not `disabled`, which would take the focus away from the key that pressed it.
    this.stop.ariaDisabled = String(!this.runner.isBusy);
  }

  private begin(): void {
    this.isPlotStale = true;
    this.startedAt = performance.now();
    this.verdict.say('running', 'Solving…');
    this.settings.onStart?.();
    this.showBusy();
  }

  private receive(reply: Reply<Update, Final>): void {
    if ('update' in reply) this.settings.onUpdate?.(reply.update);
    else if ('sample' in reply) this.plot(reply.sample);
    else this.end(reply);
  }

  private freshPlot(): Plot {
    if (this.isPlotStale) this.settings.plot.clear();
    this.isPlotStale = false;
    return this.settings.plot;
  }

  private plot(sample: Sample): void {
    this.freshPlot().add(sample.series, sample[this.settings.axis ?? 'iterations'], sample.residual);
    this.verdict.progress(sample);
  }

  private end({ outcome, error }: { outcome?: Final; error?: string }): void {
    this.freshPlot();
    if (outcome) this.verdict.conclude(outcome, (performance.now() - this.startedAt) / 1000);
    else this.verdict.say('error', 'That did not work', error);
    this.settings.onEnd?.(outcome);
    this.showBusy();
  }
}

/** The last argument of a call in a view's code, from the entries that are not empty. */
export function optionsText(...entries: string[]): string {
  const given = entries.filter(Boolean);
  return given.length > 0 ? `, { ${given.join(', ')} }` : '';
}
