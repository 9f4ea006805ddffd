import type { Backend, Outcome, Reply, Request } from './protocol.js';

/** A worker for one job. A new request stops the one that runs, and of those that wait only the last is kept. */
export class Runner<Update, Final extends Outcome> {
  private worker: Worker | undefined;
  private waiting: Request | undefined;
  private isRunning = false;

  constructor(
    private readonly job: Request['job'],
    private readonly onReply: (reply: Reply<Update, Final>) => void,
    private readonly onStart: () => void = () => {},
  ) {}

  get isBusy(): boolean {
    return this.isRunning || this.waiting !== undefined;
  }

  run(input: unknown, backend: Backend): void {
    this.stop();
    this.waiting = { job: this.job, input, backend };
    this.next();
  }

  stop(): void {
    this.waiting = undefined;
    if (this.isRunning) this.worker?.postMessage('stop');
  }

  close(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private next(): void {
    if (this.isRunning || !this.waiting) return;
    this.worker ??= this.open();
    this.worker.postMessage(this.waiting);
    [this.waiting, this.isRunning] = [undefined, true];
    this.onStart();
  }

  private open(): Worker {
    const worker = new Worker(new URL('../worker.ts', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => this.receive(data);
    worker.onerror = ({ message }) => {
      this.close();
      this.receive({ error: `The solver's worker failed: ${message ?? 'it could not be loaded'}.` });
    };
    return worker;
  }

  private receive(reply: Reply<Update, Final>): void {
    if ('outcome' in reply || 'error' in reply) this.isRunning = false;
    const isOvertaken = this.waiting && 'outcome' in reply && reply.outcome.status === 'aborted';
    if (!isOvertaken) this.onReply(reply);
    this.next();
  }
}
