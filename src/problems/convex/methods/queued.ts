/** The way from a step on a `Space` to a `Method` whose whole loop stays on the back end. */
import type { Backend } from '../../../backend/backend.js';
import { type Step, when } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import { InputError } from '../../../common/errors.js';
import { checkNumber } from '../../../common/validate.js';
import { joined, largestSize, plus, tabulate } from '../../../common/vectors.js';
import { upload } from '../../../kernels/allocate.js';
import { Pacer } from '../../../solver/clock.js';
import type { Iteration, Method, Outcome, Perturbation, Turn } from '../../../solver/contracts.js';
import { checksEachStep, windowLength } from '../../../solver/schedule.js';
import { Space } from '../space.js';
import type { ConvexTask } from '../task.js';
import type { Terms } from '../terms.js';

export const SPLIT = ['splitFeasibility', 'splitEquality'];
export const ANY = ['feasibility', ...SPLIT];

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
  /** For a nearest point: the multipliers of all sets, or that x is a lower bound. */
  readonly multipliers?: readonly Vector[];
  readonly isLowerBound?: boolean;
}

export interface Traits extends Pick<Method, 'id' | 'problems'> {
  cpuOnlyFor?(task: ConvexTask): string | undefined;
  /** The method to use in place of this one, if this one needs projections and there is a level set. */
  readonly forLevelSets?: string;
}

export function queuedMethod(
  { forLevelSets, ...traits }: Traits,
  build: (space: Loop) => Recipe | Promise<Recipe>,
): Method {
  return {
    ...traits,
    perturbable: true,
    async start(task: ConvexTask, backend, { pause }, perturbation) {
      if (forLevelSets) needProjections(task, traits.id, forLevelSets);
      const loop = new Loop(task, backend, pause);
      const recipe = await build(loop);
      return loop.iteration(perturbation ? perturbed(traits.id, loop, recipe, perturbation) : recipe);
    },
  };
}

/** Only a method whose whole state is x can be perturbed. Any other would lose what it knows of x. */
function perturbed(id: string, loop: Loop, recipe: Recipe, perturbation: Perturbation): Recipe {
  const { step: own, ...state } = recipe;
  if (loop.task.nearestTo || Object.values(state).some(Boolean)) {
    throw new InputError(
      'method',
      `${id} cannot be perturbed here, as its steps depend on more than the last point`,
    );
  }
  const { begin, step, shift } = perturbation(loop.x);
  return { begin, step: [step, loop.compute({ shift }, 'x = x + shift'), own] };
}

export function needProjections(task: ConvexTask, id: string, other: string): void {
  if (!task.isExact)
    throw new InputError(
      'method',
      `${id} needs the projection of every set, which a level set lacks; use ${other}`,
    );
}

/** A window that moves x by less than this share of its size is at the end of f32. */
const RESTING = 1e-4;

export function isResting(backend: Backend, before: Float64Array, after: Float64Array): boolean {
  return backend.name === 'webgpu' && largestSize(plus(after, -1, before)) <= RESTING * largestSize(after);
}

/** The length of the tables that hold a window's parameters. */
const LONGEST_WINDOW = 256;
const FIRST_TRIALS_PER_STEP = 8;

export class Loop extends Space {
  private readonly counters = this.scalars('running', 'steps', 'limit');
  private readonly tables: { table: Vector; at: (k: number) => number }[] = [];
  private readonly lookUps: Step[] = [];
  private readonly places = upload(
    this.backend,
    tabulate(LONGEST_WINDOW, (i) => i),
  );

  /** A scalar that holds at(k) during step k = 1, 2, ... */
  sequence(at: (k: number) => number): Scalar {
    const [table, value] = [this.backend.vector(LONGEST_WINDOW), this.backend.scalar()];
    this.tables.push({ table, at });
    this.lookUps.push(
      this.compute(
        { ...this.counters, table, value, places: this.places },
        'value = sum(places == steps ? table : 0)',
      ),
    );
    return value;
  }

  /** Weights that are 1 for `size` sets in turn, and 0 for the others. */
  inTurn(terms: Terms, size = 1): Vector {
    const first = this.sequence((k) => size * ((k - 1) % Math.max(Math.ceil(terms.count / size), 1)));
    const chosen = this.backend.vector(terms.count);
    this.lookUps.push(
      this.compute(
        { chosen, first, size, index: terms.index() },
        'chosen = index >= first && index < first + size',
      ),
    );
    return chosen;
  }

  iteration({
    step,
    accepted,
    begin = [],
    beginAnew = [],
    multipliers = [],
    isLowerBound,
  }: Recipe): Iteration {
    const { backend, x, counters } = this;
    const count = this.compute(
      { ...counters, accepted: accepted ?? 1 },
      'steps = steps + accepted\nrunning = steps < limit',
    );
    const pacer = new Pacer(backend, when(counters.running, [this.lookUps, step, count]));
    const [start, startAnew] = [begin, beginAnew].map((part) => backend.bind(part));
    const read = (): Promise<Float64Array[]> => backend.read([counters.steps, x, ...multipliers]);
    const work = 2 * this.task.work;
    let trialsPerStep = 1;

    const advance = async ({ from, first, done, mostSteps, clock }: Turn): Promise<Outcome> => {
      if (first) {
        backend.write(x, from.candidate.x);
        if (done === 0) startAnew();
        start();
        trialsPerStep = accepted ? FIRST_TRIALS_PER_STEP : 1;
      }
      const usual = checksEachStep(done, work, backend.name) ? 1 : windowLength(done, work, backend.name);
      // On WebGPU, a search gets trials to spare, and may use them for more steps.
      const limit = Math.min(
        accepted && backend.name === 'webgpu' ? 4 * usual : usual,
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
      backend.write(counters.running, [1]);

      const [[steps], point, ...y] = await pacer.run(clock, passes, read);
      if (accepted && steps < limit) trialsPerStep = passes / Math.max(steps, 1);
      if (accepted) pacer.forget();
      const candidate = { x: point, y: y.length > 0 ? joined(y) : undefined, isLowerBound };
      return { candidate, steps, halted: isResting(backend, from.candidate.x, point) };
    };
    return { work, advance };
  }
}
