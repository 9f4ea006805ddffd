/** Methods at work on another form of a problem. */
import { hadamard, quotient } from '../common/vectors.js';
import type { Iteration, Method, Reduction, Task } from './contracts.js';

/** An iteration on the reduced form, as the driver sees it. `reduce` is asked at each start, as the data may have changed. */
export function through<Outer, Inner>(
  reduce: (task: Outer) => Reduction<Inner>,
  inner: Iteration<Inner>,
): Iteration<Outer> {
  let reduction: Reduction<Inner> | undefined;
  return {
    get work(): number {
      return inner.work + (reduction?.overhead ?? 0);
    },
    async advance(turn) {
      if (turn.first || !reduction) reduction = reduce(turn.task);
      const given = turn.from.candidate;
      const from = { ...turn.from, candidate: reduction.into?.(given) ?? given };
      const { candidate, ...rest } = await inner.advance({ ...turn, task: reduction.task, from });
      return {
        ...rest,
        candidate: candidate === from.candidate ? given : (reduction.back?.(candidate) ?? candidate),
      };
    },
  };
}

export function onReduced(reduction: Reduction<Task>, method: Method): Method {
  return {
    ...method,
    start: async (_, backend, clock) =>
      through(() => reduction, await method.start(reduction.task, backend, clock)),
  };
}

/** The change of variables x = units · z. */
export function inUnits<Inner>(task: Inner, units: Float64Array): Reduction<Inner> {
  return {
    task,
    into: (candidate) => ({ ...candidate, x: quotient(candidate.x, units) }),
    back: (candidate) => ({ ...candidate, x: hadamard(candidate.x, units) }),
  };
}
