/** Methods at work on another form of a problem. */
import { cached } from '../common/cache.js';
import { hadamard, quotient } from '../common/vectors.js';
import type {
  Candidate,
  Iteration,
  Method,
  Reduced,
  Reducer,
  Reduction,
  StageRunner,
  Task,
} from './contracts.js';

/** An iteration on the reduced form, as the driver sees it. `reduce` is asked at each start, as the data may have changed. */
export function through<Outer, Inner>(
  reduce: (task: Outer) => Reduction<Inner>,
  inner: Iteration<Inner>,
): Iteration<Outer> {
  let reduction: Reduction<Inner> | undefined;
  /** A point that may get no check is left in the reduced form. */
  let unfinished: Candidate | undefined;
  return {
    get work(): number {
      return inner.work + (reduction?.overhead ?? 0);
    },
    async advance(turn) {
      if (turn.first || !reduction) reduction = reduce(turn.task);
      const given = turn.from.candidate;
      if (reduction.holdsFor?.(turn.task as Task) === false)
        return { candidate: given, steps: 0, stop: 'exhausted' };
      const form = reduction;
      const from = {
        ...turn.from,
        candidate: turn.isAhead && given === unfinished ? given : (form.into?.(given) ?? given),
      };
      const outcome = await inner.advance({ ...turn, task: form.task, from });
      const finish = (found: Candidate): Candidate => {
        const candidate = outcome.finish?.(found) ?? found;
        return candidate === from.candidate && !turn.isAhead ? given : (form.back?.(candidate) ?? candidate);
      };
      if (outcome.estimate === undefined) return { ...outcome, candidate: finish(outcome.candidate) };
      unfinished = outcome.candidate;
      return { ...outcome, finish };
    },
  };
}

/** The forms of a solver's task, each with the methods that were put to work on it. Their states are kept under those. */
export class Forms {
  private readonly made = new Map<
    object,
    { reduction?: Reduction<Task>; methods: Map<Method, Method>; forms: Forms }
  >();

  async open<T, Form extends Reduction<Task>>(
    outer: StageRunner<T>,
    reduce: Reducer<T, Form>,
  ): Promise<Reduced<Form> | undefined> {
    const { task, options, clock } = outer;
    const form = this.made.get(reduce) ?? {
      reduction: await reduce(task, clock.pause),
      methods: new Map(),
      forms: new Forms(),
    };
    this.made.set(reduce, form);
    const reduction = form.reduction as Form | undefined;
    if (!reduction || reduction.holdsFor?.(task as Task) === false) return undefined;
    const wrapped = (method: Method): Method =>
      cached(form.methods, method, () => onReduced(reduction, method));
    const inner: Reduced<Form> = {
      ...{ task: reduction.task, reduction, options, clock },
      get backend() {
        return outer.backend;
      },
      offload: () => outer.offload(),
      stage: (method, rule) => outer.stage(wrapped(method), rule),
      exhaust: (method) => outer.exhaust(wrapped(method)),
      propose: (name, candidate) => outer.propose(name, reduction.back?.(candidate) ?? candidate),
      reduced: (further) => form.forms.open(inner, further),
    };
    return inner;
  }
}

function onReduced(reduction: Reduction<Task>, method: Method): Method {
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
