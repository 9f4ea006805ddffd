/** What the page and its workers say to each other. */
import type { Progress, Result, SolveOptions } from 'halfspace';
import type { jobs } from '../jobs.js';

export type Backend = NonNullable<SolveOptions['backend']>;
export type Outcome = Pick<Result, 'status' | 'message' | 'stages'>;

/** How far a run has come. At its start it has no method or back end yet. */
export type Reached = Pick<Progress, 'iterations' | 'residual' | 'seconds'> &
  Partial<Pick<Progress, 'method' | 'backend'>>;

/** A point of the convergence plot. */
export interface Sample extends Reached {
  series: number;
}

/** What a job is given beside its input. */
export interface Context<Update = never> {
  options: { backend: Backend; signal: AbortSignal };
  /** Hands the view something to draw while the job goes on. */
  send(update: Update): void;
  report(progress: Reached, series?: number): void;
}

export interface Request {
  job: keyof typeof jobs;
  input: unknown;
  backend: Backend;
}

export type Reply<Update = unknown, Final = Outcome> =
  { sample: Sample } | { update: Update } | { outcome: Final } | { error: string };
