/** The loop of a method whose step is a fixed list of kernel calls. A whole window is queued, and read back once. */

import type { Backend } from '../backend/backend.js';
import { type Step, when } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import { Pacer } from '../backend/pacer.js';
import { axpy, infinityNorm, joined, startsOf, tabulate } from '../common/vectors.js';
import { scalars } from '../kernels/allocate.js';
import { placesOf } from '../kernels/argmin.js';
import { compute } from '../kernels/compute.js';
import type { Iteration, Outcome, Task, Turn } from './contracts.js';
import { screens, stepsToCheck, windowLength } from './schedule.js';

/** What a method does on the back end. */
export interface Recipe {
  /** One pass. With `accepted`, it is one trial of a line search. */
  readonly step: Step;
  /** Set by a pass that completes a step. */
  readonly accepted?: Scalar;
  /** So many passes without a step end the stage. A search that has a limit of its own may give Infinity. */
  readonly mostTrials?: number;
  /** Sets up the state, once x is at the starting point. */
  readonly begin?: Step;
  /** The same, but not where the method goes on from another back end. */
  readonly beginAnew?: Step;
  /** Runs before each window's first pass. */
  readonly eachWindow?: Step;
  /** For a nearest point: the multipliers of all sets, or that x is a lower bound. */
  readonly multipliers?: readonly Vector[];
  readonly isLowerBound?: boolean;
  /** Sets an estimate of the residual after a window, where checks are screened. */
  readonly screen?: (estimate: Scalar) => Step;
  readonly screensOnCpu?: boolean;
}

/** A recipe for a method that has something to do on the host between windows. */
export interface FullRecipe<T> extends Omit<Recipe, 'step'> {
  /** A function queues the pass that has this place in its window. */
  readonly step: Step | ((place: number) => void);
  /** For a step that counts itself in `steps`, and skips the rest of the window by clearing `running`. */
  readonly halting?: { readonly running: Scalar; readonly steps?: Scalar };
  /** Limits on a window. Without them, a tiny problem is checked after each step. */
  readonly window?: { readonly shortest?: number; readonly longest?: number };
  /** Writes what a window needs. Default: the starting point, if this is the first. */
  prepare?(turn: Turn<T>): void | Promise<void>;
  /** Runs after a window's last pass. */
  readonly measure?: Step;
  /** Read with the point, and given to `conclude`. */
  readonly reads?: readonly (Vector | Scalar)[];
  /** Changes the outcome, whose candidate is the point as the back end holds it. */
  conclude?(
    outcome: Outcome,
    values: Float64Array[],
    turn: Turn<T>,
  ): Partial<Outcome> | Promise<Partial<Outcome>>;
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
/** Halving crosses the whole range of f64 in about half as many. No window of a search has more passes. */
const MOST_TRIALS = 4096;

const COUNT = `
  steps = steps + accepted
  trials = trials + 1
  running = steps < limit`;

export class DeviceLoop {
  private readonly counters: Record<'running' | 'steps' | 'trials' | 'limit' | 'estimate', Scalar>;
  private readonly parts: readonly Vector[];
  private readonly tables: { table: Vector; at: (k: number) => number }[] = [];
  private readonly lookUps: Step[] = [];

  /** `point` is the method's x, or its parts: none if `conclude` works it out. `work` is the multiplications of one step. */
  constructor(
    private readonly backend: Backend,
    point: Vector | readonly Vector[],
    private readonly work: number,
  ) {
    this.parts = [point].flat();
    this.counters = scalars(backend, 'running', 'steps', 'trials', 'limit', 'estimate');
  }

  /** A scalar that holds at(k) during step k = 1, 2, ... */
  sequence(at: (k: number) => number): Scalar {
    const table = this.backend.vector(LONGEST_WINDOW);
    const value = this.backend.scalar();
    const operands = { ...this.counters, table, value, places: placesOf(this.backend, LONGEST_WINDOW) };
    this.tables.push({ table, at });
    this.lookUps.push(compute(this.backend, operands, 'value = sum(places == steps ? table : 0)'));
    return value;
  }

  /** Runs at the start of each pass, after the sequences that were asked for so far. */
  beforeEachPass(step: Step): void {
    this.lookUps.push(step);
  }

  /** Sets the point. */
  write(x: Float64Array): void {
    const starts = startsOf(this.parts.map(({ length }) => length));
    for (const [k, part] of this.parts.entries())
      this.backend.write(part, x.subarray(starts[k], starts[k + 1]));
  }

  iteration<T = Task>(recipe: FullRecipe<T>): Iteration<T> {
    const { backend, parts, work, counters } = this;
    const {
      accepted,
      halting,
      multipliers = [],
      reads = [],
      isLowerBound,
      mostTrials = MOST_TRIALS,
    } = recipe;
    const begin = backend.bind(recipe.begin ?? []);
    const beginAnew = backend.bind(recipe.beginAnew ?? []);
    const eachWindow = backend.bind(recipe.eachWindow ?? []);
    const screen = screens(backend.capabilities, work, recipe.screensOnCpu) ? recipe.screen : undefined;
    const measure = backend.bind([recipe.measure ?? [], screen?.(counters.estimate) ?? []]);
    // Where every pass is a step, the host can count them.
    const isCounted = accepted !== undefined || this.tables.length > 0;
    const { running, steps: taken = counters.steps } = halting ?? counters;
    const pass = this.bindPass(recipe, isCounted);
    let place = 0;
    const pacer = new Pacer(backend, () => pass(place++));
    const read = (): Promise<Float64Array[]> => {
      measure();
      return backend.read([
        running,
        taken,
        counters.trials,
        counters.estimate,
        ...reads,
        ...parts,
        ...multipliers,
      ]);
    };
    let trialsPerStep = 1;
    let vainTrials = 0;

    const advance = async (turn: Turn<T>): Promise<Outcome> => {
      const { from, first, done, clock } = turn;
      // A wait that is not needed would let the host turn to its check before this window is queued.
      const waiting = recipe.prepare ? recipe.prepare(turn) : first && this.write(from.candidate.x);
      if (waiting) await waiting;
      if (first && done === 0) beginAnew();
      if (first) begin();
      if (first) vainTrials = 0;
      if (first && accepted) trialsPerStep = FIRST_TRIALS_PER_STEP;
      const { limit, usual } = this.lengthOf(recipe, turn);
      const stepNumbers = tabulate(limit, (i) => done + i + 1);
      for (const { table, at } of this.tables)
        backend.write(
          table,
          stepNumbers.map((k) => at(k)),
        );
      if (isCounted || halting) {
        backend.write(counters.limit, [limit]);
        backend.write(counters.trials, [0]);
        backend.write(taken, [0]);
        backend.write(running, [1]);
      }
      eachWindow();

      place = 0;
      const wanted = Math.ceil(1.5 * trialsPerStep * Math.min(usual, limit));
      const passes = accepted ? Math.min(wanted, mostTrials - vainTrials) : limit;
      const goesOn = (): Promise<boolean> => clock.yieldToEventLoop().then(() => !clock.interruption);
      const [[isRunning], [counted], [trials], [estimate], ...values] = await pacer.run(passes, read, goesOn);
      const steps = isCounted || halting?.steps ? counted : place;
      const hasHalted = halting && !isRunning;
      // A skipped pass still costs its dispatches on WebGPU, so there the estimate may fall too.
      const least = backend.capabilities.cheapReads ? trialsPerStep : trialsPerStep / 2;
      if (accepted) trialsPerStep = Math.max(trials / Math.max(steps, 1), least);
      if (accepted || hasHalted) pacer.onlyCount(accepted ? trials : steps);
      vainTrials = accepted && steps === 0 ? vainTrials + trials : 0;
      const isExhausted = vainTrials >= mostTrials;
      if (isExhausted) vainTrials = 0;

      const point = values.splice(reads.length, parts.length);
      const x = parts.length === 1 ? point[0] : joined(point);
      const y = multipliers.length > 0 ? joined(values.splice(reads.length)) : undefined;
      const isAtPrecision = halting ? hasHalted : x.length > 0 && isResting(backend, from.candidate.x, x);
      const outcome = {
        candidate: { x, y, isLowerBound },
        steps,
        estimate: screen && estimate,
        stop: isExhausted ? 'exhausted' : isAtPrecision ? 'precision' : 'length',
      } as const;
      return { ...outcome, ...(await recipe.conclude?.(outcome, values, turn)) };
    };
    return { work, advance };
  }

  private bindPass<T>(
    { step, accepted, halting }: FullRecipe<T>,
    isCounted: boolean,
  ): (place: number) => void {
    const { backend, counters, lookUps } = this;
    if (typeof step === 'function') return step;
    if (!isCounted) return backend.bind(halting ? when(halting.running, step) : step);
    const count = compute(backend, { ...counters, accepted: accepted ?? 1 }, COUNT);
    return backend.bind(when(counters.running, [lookUps, step, count]));
  }

  /** On WebGPU, a search gets trials to spare, and may use them for more steps than usual. */
  private lengthOf<T>(
    { window, accepted }: FullRecipe<T>,
    { done, mostSteps }: Turn<T>,
  ): { usual: number; limit: number } {
    const { capabilities } = this.backend;
    const usual = window
      ? windowLength(done, this.work, capabilities, window.shortest)
      : stepsToCheck(done, this.work, capabilities);
    const longest = window ? (window.longest ?? Infinity) : LONGEST_WINDOW;
    return {
      usual,
      limit: Math.min(accepted && !capabilities.cheapReads ? 4 * usual : usual, longest, mostSteps),
    };
  }
}
