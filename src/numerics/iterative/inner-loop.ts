/** What the inner solvers share. Their loops stay on the back end, and the host only asks whether they are done. */

import type { Backend } from '../../backend/backend.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';

export const passesPerRead = ({ capabilities }: Backend): number => (capabilities.cheapReads ? 1 : 16);

const MOST_PASSES_PER_READ = 128;

/** With so few unknowns, inner solves go to rounding by default. */
export const MOST_EXACT_UNKNOWNS = 16;

/** An inner solve ends once its residual is at most the largest of these. */
export interface Accuracy {
  readonly absolute?: number;
  /** Times the first residual. */
  readonly relative?: number;
  /** Times the length of the solution, or the power of it that the model names. */
  readonly slope?: number;
}

export type AccuracyState = Record<keyof Accuracy, Scalar>;

export function writeAccuracy(backend: Backend, state: AccuracyState, accuracy: Accuracy): void {
  for (const name of ['absolute', 'relative', 'slope'] as const)
    backend.write(state[name], [accuracy[name] ?? 0]);
}

/** What follows a solve. It is queued behind each batch of passes, in the hope that those were the last, and so shares their read-back. */
export interface FollowUp {
  queue(): void;
  readonly reads: readonly (Vector | Scalar)[];
  take(values: Float64Array[]): void;
}

/** Queues `pass` until it clears `running`, and gives the `results`. A GPU is first given the `expected` passes, and then as many again. */
export async function repeatWhile(
  backend: Backend,
  running: Scalar,
  pass: () => void,
  pause: Pause,
  results: readonly Scalar[],
  expected = 0,
  followUp?: FollowUp,
): Promise<number[]> {
  for (let done = 0; ; ) {
    const more = backend.capabilities.cheapReads
      ? 0
      : Math.min(Math.max(expected, done), MOST_PASSES_PER_READ);
    for (const end = done + Math.max(passesPerRead(backend), more); done < end; done++) pass();
    followUp?.queue();
    const [[isRunning], ...values] = await backend.read([running, ...results, ...(followUp?.reads ?? [])]);
    await pause();
    if (isRunning) continue;
    followUp?.take(values.splice(results.length));
    return values.map(([value]) => value);
  }
}
