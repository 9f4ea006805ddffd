/** The way from a step to an `Iteration` whose whole loop stays on the back end. */
import type { Backend } from '../backend/backend.js';
import { type Step, when } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import { checkNumber } from '../common/validate.js';
import { axpy, infinityNorm, joined, tabulate } from '../common/vectors.js';
import { scalars, upload } from '../kernels/allocate.js';
import { compute } from '../kernels/compute.js';
import { Pacer } from './clock.js';
import type { Iteration, Outcome, Turn } from './contracts.js';
import { stepsToCheck } from './schedule.js';

/** A parameter: one number, or one for each step k = 1, 2, ... */
export type Sequence = number | ((k: number) => number);

/** The sequence as a function, whose values are checked as they are used. */
export function toSequence(
  field: string,
  given: Sequence,
  wanted: string,
  accepts: (value: number) => boolean,
): (k: number) => number {
  if (typeof given !== 'function') checkNumber(field, given, `${wanted}, or a function of the step`, accepts);
  return (k) =>
    typeof given === 'function' ? checkNumber(`${field}(${k})`, given(k), wanted, accepts) : given;
}

export interface Recipe {
  /** One pass. With `accepted`, it is one trial of a line search. */
  readonly step: Step;
  /** Set by a pass that completes a step. */
  readonly accepted?: Scalar;
  /** Sets up the state, once x is at the starting point. */
  readonly begin?: Step;
  /** The same, but not where the method goes on from another back end. */
  readonly beginAnew?: Step;
  /** Runs before each window's first pass. */
  readonly eachWindow?: Step;
  /** For a nearest point: the multipliers of all sets, or that x is a lower bound. */
  readonly multipliers?: readonly Vector[];
  readonly isLowerBound?: boolean;
}

/** A window that moves x by less than this share of its size is at the end of f32. */
const RESTING = 1e-4;

export function isResting(backend: Backend, before: Float64Array, after: Float64Array): boolean {
  return (
    backend.capabilities.isSinglePrecision &&
    infinityNorm(axpy(after, -1, before)) <= RESTING * infinityNorm(after)
  );
}

/** The length of the tables that hold a window's parameters. */
const LONGEST_WINDOW = 256;
const FIRST_TRIALS_PER_STEP = 8;

export class Queue {
  private readonly counters: Record<'running' | 'steps' | 'trials' | 'limit', Scalar>;
  private readonly tables: { table: Vector; at: (k: number) => number }[] = [];
  private readonly lookUps: Step[] = [];
  private readonly places: Vector;

  /** `x` is the method's point, and `work` the multiplications of one step. */
  constructor(
    private readonly backend: Backend,
    private readonly x: Vector,
    private readonly work: number,
  ) {
    this.counters = scalars(backend, 'running', 'steps', 'trials', 'limit');
    this.places = upload(
      backend,
      tabulate(LONGEST_WINDOW, (i) => i),
    );
  }

  /** A scalar that holds at(k) during step k = 1, 2, ... */
  sequence(at: (k: number) => number): Scalar {
    const table = this.backend.vector(LONGEST_WINDOW);
    const value = this.backend.scalar();
    this.tables.push({ table, at });
    this.lookUps.push(
      compute(
        this.backend,
        { ...this.counters, table, value, places: this.places },
        'value = sum(places == steps ? table : 0)',
      ),
    );
    return value;
  }

  /** Runs at the start of each pass, after the sequences that were asked for so far. */
  beforeEachPass(step: Step): void {
    this.lookUps.push(step);
  }

  iteration({
    step,
    accepted,
    begin = [],
    beginAnew = [],
    eachWindow = [],
    multipliers = [],
    isLowerBound,
  }: Recipe): Iteration {
    const { backend, x, work, counters } = this;
    const count = compute(
      backend,
      { ...counters, accepted: accepted ?? 1 },
      'steps = steps + accepted\ntrials = trials + 1\nrunning = steps < limit',
    );
    const pacer = new Pacer(backend, when(counters.running, [this.lookUps, step, count]));
    const [start, startAnew, refresh] = [begin, beginAnew, eachWindow].map((part) => backend.bind(part));
    const read = (): Promise<Float64Array[]> =>
      backend.read([counters.steps, counters.trials, x, ...multipliers]);
    let trialsPerStep = 1;

    const advance = async ({ from, first, done, mostSteps, clock }: Turn): Promise<Outcome> => {
      if (first) {
        backend.write(x, from.candidate.x);
        if (done === 0) startAnew();
        start();
        trialsPerStep = accepted ? FIRST_TRIALS_PER_STEP : 1;
      }
      const usual = stepsToCheck(done, work, backend.capabilities);
      // On WebGPU, a search gets trials to spare, and may use them for more steps.
      const limit = Math.min(
        accepted && !backend.capabilities.cheapReads ? 4 * usual : usual,
        LONGEST_WINDOW,
        mostSteps,
      );
      const passes = accepted ? Math.ceil(1.5 * trialsPerStep * Math.min(usual, limit)) : limit;
      for (const { table, at } of this.tables)
        backend.write(
          table,
          tabulate(limit, (i) => at(done + i + 1)),
        );
      backend.write(counters.limit, [limit]);
      backend.write(counters.steps, [0]);
      backend.write(counters.trials, [0]);
      backend.write(counters.running, [1]);
      refresh();

      const [[steps], [trials], point, ...y] = await pacer.run(clock, passes, read);
      // A skipped pass still costs its dispatches on WebGPU, so there the estimate may fall too.
      const least = !backend.capabilities.cheapReads ? trialsPerStep / 2 : trialsPerStep;
      if (accepted) trialsPerStep = Math.max(trials / Math.max(steps, 1), least);
      if (accepted) pacer.forget();
      const candidate = { x: point, y: y.length > 0 ? joined(y) : undefined, isLowerBound };
      return {
        candidate,
        steps,
        canPipeline: true,
        atPrecisionLimit: isResting(backend, from.candidate.x, point),
      };
    };
    return { work, advance };
  }
}
