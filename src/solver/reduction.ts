/** Methods may work on another form of a problem. The check stays with the problem as it was stated. */
import { cached } from '../common/cache.js';
import { over, times } from '../common/vectors.js';
import type { Candidate, Method, StageRunner, Task } from './contracts.js';

export class Reduction<Inner extends Task = Task> {
  /** A solver keeps a method's state under the method, so each is wrapped once. */
  private readonly wrappers = new WeakMap<Method, Method>();

  /** `into` and `back` carry candidates across. By default the two forms share them. */
  constructor(
    readonly task: Inner,
    private readonly into: (candidate: Candidate) => Candidate = (candidate) => candidate,
    private readonly back: (candidate: Candidate) => Candidate = (candidate) => candidate,
  ) {}

  /** The method, at work on the other form. */
  of(method: Method): Method {
    return cached(this.wrappers, method, () => ({
      ...method,
      start: async (_, backend, clock) => {
        const inner = await method.start(this.task, backend, clock);
        return {
          get work(): number {
            return inner.work;
          },
          advance: async (turn) => {
            const from = { ...turn.from, candidate: this.into(turn.from.candidate) };
            const outcome = await inner.advance({ ...turn, from });
            return { ...outcome, candidate: this.back(outcome.candidate) };
          },
        };
      },
    }));
  }

  /** A run whose every method is so. */
  within(run: StageRunner): StageRunner {
    const { options, clock, backend } = run;
    return {
      ...{ options, clock, backend },
      stage: (method, rule) => run.stage(this.of(method), rule),
      exhaust: (method) => run.exhaust(this.of(method)),
    };
  }
}

/** The change of variables x = units · z. */
export function inUnits<Inner extends Task>(task: Inner, units: Float64Array): Reduction<Inner> {
  return new Reduction(
    task,
    (candidate) => ({ ...candidate, x: over(candidate.x, units) }),
    (candidate) => ({ ...candidate, x: times(candidate.x, units) }),
  );
}
