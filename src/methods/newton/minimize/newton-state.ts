/** What the Newton methods share. Their inner loops stay on the back end, and the host takes each decision. */

import type { Backend } from '../../../backend/backend.js';
import type { Vector } from '../../../backend/memory.js';
import type { Pause } from '../../../backend/platform.js';
import { lazy } from '../../../common/cache.js';
import { checkChoice, checkOptions, checkWithin } from '../../../common/validate.js';
import { infinityNorm } from '../../../common/vectors.js';
import { watchingDomain } from '../../../kernels/domain-flag.js';
import type { Accuracy, FollowUp } from '../../../numerics/iterative/inner-loop.js';
import { MOST_EXACT_UNKNOWNS } from '../../../numerics/iterative/inner-loop.js';
import { toLinearMap } from '../../../operators/matrix-input.js';
import type { MinimizeTask } from '../../../problems/minimize/task.js';
import type { Method, Turn } from '../../../solver/contracts.js';
import { isResting } from '../../../solver/device-loop.js';
import type { Iterate } from '../../../solver/host-loop.js';
import { hostLoop } from '../../../solver/host-loop.js';
import { ROUND_TRIP_WORK, screens } from '../../../solver/schedule.js';
import { LoadedObjective } from '../../proximal/loaded-objective.js';
import type { MetricOption } from '../../proximal/norm.js';

export interface SubproblemOptions {
  /** Whether to form the Hessian, or only multiply by it. Default: by the sizes, and `'products'` on WebGPU. */
  hessian?: 'dense' | 'products';
  /** The factor in the stop rule of the inner solves. 0 solves to rounding, the default with up to 16 unknowns. */
  innerTolerance?: number;
}

export interface MetricOptions extends SubproblemOptions {
  /** B, in the norm ‖d‖² = d·Bd. Default I. */
  metric?: MetricOption;
}

export const SUBPROBLEM_OPTIONS = ['hessian', 'innerTolerance'];
export const METRIC_OPTIONS = [...SUBPROBLEM_OPTIONS, 'metric'];

/** With G = ∇f(y) + s, a true subgradient of the whole objective at y. */
export interface Trial {
  /** ‖G‖, in the dual norm. */
  readonly size: number;
  /** ⟨G, x - y⟩ */
  readonly gain: number;
  /** ‖y - x‖₂ */
  readonly length: number;
  readonly hasMoved: boolean;
}

const MEASURE = `
  squares = sum(G * dual)
  gain = sum(G * (x - y))
  dd = sum((y - x) * (y - x))
  let xx = sum(x * x)
  let changes = sum(y != x)
  hasMoved = changes > 0 && !(dd < floor * floor * xx)`;

/** In f32, a step below this share of x is left to f64. */
const LEAST_GPU_STEP = 2 ** -20;

export class NewtonState extends LoadedObjective {
  /** Counts the points that were accepted, so that a Hessian can tell that it is stale. */
  version = 0;
  /** Multiplications in this step. */
  work = 0;
  /** That of the step in hand. */
  turn!: Turn<MinimizeTask>;
  /** x, as it came with the last measure. */
  point: Float64Array = new Float64Array(0);
  /** Whether steps that are far from the goal go unchecked. */
  readonly screens = screens(this.backend.capabilities, this.task.work);
  /** A step below this share of x counts as none. Set it before the first measure. */
  leastStep = this.backend.capabilities.isSinglePrecision ? LEAST_GPU_STEP : 0;
  private measured = this.point;
  private measuredAhead: Float64Array[] | undefined;
  private aim: { turn: Turn<MinimizeTask>; size: number } | undefined;
  private readonly isExact: boolean;
  private readonly routines = lazy(() => {
    const { G } = this.vectors('G');
    const results = this.scalars('squares', 'gain', 'dd', 'hasMoved', 'isOutside');
    const { x, y, gy } = this.state;
    const floor = this.leastStep;
    const measure = this.compute({ ...results, G, floor, dual: this.norm.solve?.(G) ?? G }, MEASURE);
    const gradient = watchingDomain(this.backend, results.isOutside, () => this.oracle.gradient(y, gy));
    return {
      results: [results.squares, results.gain, results.dd, results.hasMoved, results.isOutside, y],
      measure: this.backend.bind([gradient, this.compute({ G }, 'G = gy + s'), measure]),
      accept: this.backend.bind([this.compute({}, 'x = y\ng = gy'), this.oracle.expand(x)]),
    };
  });

  constructor(
    task: MinimizeTask,
    backend: Backend,
    readonly options: MetricOptions,
  ) {
    super(task, backend, options.metric);
    this.isExact = (options.innerTolerance ?? Number(task.size > MOST_EXACT_UNKNOWNS)) === 0;
  }

  get pause(): Pause {
    return this.turn.clock.pause;
  }

  /** The size of gradient at which the run would end, if `size` is that of the last point that was checked. */
  goal(size: number): number {
    const { turn } = this;
    // Unchecked steps keep the goal that the last check gave.
    if (!this.screens || this.aim?.turn !== turn)
      this.aim = { turn, size: size * Math.min(turn.task.goalOf(turn) / turn.from.residual, 0.9) };
    return this.aim.size;
  }

  /** The accuracy of an inner solve, from the factor of its stop rule, which is `usual` unless an option says otherwise. */
  accuracy(usual: number, rule: (factor: number) => Accuracy): Accuracy {
    const { relative = 0, ...rest } = this.isExact ? {} : rule(this.options.innerTolerance ?? usual);
    return { ...rest, relative: Math.max(relative, 4 * this.backend.capabilities.epsilon) };
  }

  /** Makes the run's starting point x, and gives the size of a subgradient there. */
  async begin(): Promise<number> {
    this.measuredAhead = undefined;
    const { x } = this.turn.from.candidate;
    this.backend.write(this.state.y, x);
    this.backend.write(this.state.s, this.task.g?.subgradient(x) ?? new Float64Array(x.length));
    return this.advance();
  }

  /** Where a read-back is dear, does the work of the next `measure` within an inner solve. `move` makes y of its result. */
  measureAfter(move: () => void): FollowUp | undefined {
    if (this.backend.capabilities.cheapReads) return undefined;
    const { measure, results } = this.routines();
    return {
      queue() {
        move();
        measure();
      },
      reads: results,
      take: (values) => {
        this.measuredAhead = values;
      },
    };
  }

  /** Takes the gradient at y. */
  async measure(): Promise<Trial> {
    this.work += 2 * this.task.work;
    const { measure, results } = this.routines();
    const ahead = this.measuredAhead;
    this.measuredAhead = undefined;
    if (!ahead) measure();
    const [[squares], [gain], [dd], [hasMoved], [isOutside], y] = ahead ?? (await this.backend.read(results));
    this.measured = y;
    await this.pause();
    const size = isOutside ? Infinity : Math.sqrt(squares);
    return { size, gain, length: Math.sqrt(dd), hasMoved: hasMoved !== 0 };
  }

  /** Moves x to the y that was measured last. */
  accept(): void {
    this.version++;
    this.point = this.measured;
    this.routines().accept();
  }

  /** Measures y and accepts it, whatever it is. Gives the size of its subgradient. */
  async advance(): Promise<number> {
    const { size } = await this.measure();
    this.accept();
    return size;
  }
}

export interface NewtonRecipe {
  /** One run. It yields after each step, and returns when it can do no more. It may yield that it is far from its goal. */
  steps(): AsyncGenerator<unknown>;
  /** Goes on from where f32 has come to rest. */
  refine?(): AsyncGenerator<Iterate>;
  /** Where the iterate is, if not in x. */
  readonly answer?: Vector;
}

const GUESSED_PRODUCTS = 50;
/** In f64, a step that changes no entry by more than this share is rounding. */
const RESTING = 1e-11;

export function newtonMethod(
  id: string,
  options: MetricOptions,
  known: readonly string[],
  build: (space: NewtonState) => NewtonRecipe,
): Method<'minimize'> {
  checkOptions(options, known);
  const { hessian, innerTolerance, metric } = options;
  if (hessian !== undefined) checkChoice('hessian', hessian, ['dense', 'products']);
  if (innerTolerance !== undefined) checkWithin('innerTolerance', innerTolerance, '[0, 1)');
  const B =
    typeof metric === 'string'
      ? checkChoice('metric', metric, ['diagonal'])
      : metric && toLinearMap('metric', metric);
  return {
    id,
    problems: ['minimize'],
    start(task: MinimizeTask, backend) {
      const space = new NewtonState(task, backend, { hessian, innerTolerance, metric: B });
      const { steps, refine, answer } = build(space);
      const work = (): number => Math.max(space.work || 2 * GUESSED_PRODUCTS * task.work, ROUND_TRIP_WORK);
      return hostLoop<MinimizeTask>(work, async function* (turn) {
        const run = steps();
        for (let before = turn().from.candidate.x; ; ) {
          if (space.turn !== turn()) before = turn().from.candidate.x;
          space.turn = turn();
          space.work = 0;
          const { done, value: isFar } = await run.next();
          const [x] = answer && !done ? await backend.read([answer]) : [space.point];
          const isAtRest = done || isResting(backend, before, x) || isRounding(before, x);
          if (isAtRest && refine) break;
          if (done) return;
          before = x;
          yield { x, stop: isAtRest ? 'precision' : isFar && space.screens ? 'none' : 'check' };
        }
        for await (const iterate of refine()) {
          yield iterate;
          space.turn = turn();
        }
      });
    },
  };
}

function isRounding(before: Float64Array, after: Float64Array): boolean {
  const floor = 16 * Number.EPSILON * infinityNorm(after);
  return after.every((entry, j) => Math.abs(entry - before[j]) <= RESTING * Math.abs(entry) + floor);
}
