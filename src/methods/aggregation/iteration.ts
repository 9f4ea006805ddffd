/** The frame of all aggregation methods: build the aggregate at x, solve for u, and move x by τ (u - x). */

import type { Backend } from '../../backend/backend.js';
import { type Step, when } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { Level } from '../../problems/constrained/level.js';
import type { ConstrainedTask, Proposal } from '../../problems/constrained/task.js';
import type { Iteration } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { Aggregate, type Extra } from './aggregate.js';
import type { Model } from './models.js';
import { segmentSearch, subproblem } from './searches.js';

export interface Variant {
  readonly model: Model;
  /** τ for the step k = 1, 2, ... */
  readonly step: ((k: number) => number) | 'line-search';
  /** The objective as one more constraint. */
  readonly extra?: Extra;
  readonly startsAtZero?: boolean;
}

export interface Settings {
  readonly isNonlinear: boolean;
  readonly normalize: boolean;
  readonly keepsMultipliers: boolean;
}

/** `x` is the method's point, and `sequence` gives a scalar that follows the step's number. */
export type Design = (x: Vector, sequence: (at: (k: number) => number) => Scalar) => Variant;

/** About how many trials a search takes. */
const USUAL_TRIALS = 8;

/** The line search needs f(x) <= f*. A start that u might undercut takes the whole step, to where that holds. */
const FIRST_STEP = `
  let fall = sum(gradient * (x - u))
  tau = fall > 0 || hasTerm ? 1 : tau`;

/** If no u meets the aggregate, x stays, for the check to prove that from there. */
const LENGTH = `
  length = isBeyond ? 0 : tau
  total = total + length * (1 - total)`;

/** The mean of the multipliers has the weights of x's own, but for that of the start. */
const MEAN = `
  pi = mu * w
  sumPi = sumPi + length * (pi - sumPi)
  meanPi = total > 0 ? sumPi / total : 0`;

export function aggregation(
  backend: Backend,
  task: ConstrainedTask,
  settings: Settings,
  design: Design,
): Iteration {
  const { plain, constraints } = task;
  const own = {
    ...vectors(backend, plain.size, 'x', 'u', 'lastU', 'gradient'),
    ...vectors(backend, constraints.length, 'pi', 'sumPi', 'meanPi'),
    ...scalars(backend, 'mu', 'length', 'total', 'isDue', 'isSolving', 'isSearching'),
  };
  const queue = new DeviceLoop(backend, own.x, 2 * task.work + USUAL_TRIALS * plain.work);
  const { model, step, extra, startsAtZero } = design(own.x, (at) => queue.sequence(at));
  const aggregate = new Aggregate(backend, task, settings.normalize);
  const isNonlinear = settings.isNonlinear && constraints.items.some((item) => item instanceof Level);
  const solver = subproblem(backend, plain, own, aggregate, model, isNonlinear);
  const tau = step === 'line-search' ? backend.scalar() : queue.sequence(step);
  const hasTerm = plain.g && !plain.over ? 1 : 0;
  const state = { ...own, ...aggregate.state, tau, isBeyond: solver.isBeyond, hasTerm };
  const run = (formula: string): Step => compute(backend, state, formula);

  const move = [
    run(LENGTH),
    run('x = x + length * (u - x)\nlastU = u'),
    run(MEAN),
    run('isDue = 1\nisSolving = 0\nisSearching = 0'),
  ];
  const begin = when(own.isDue, [
    [model.refit ?? [], aggregate.build(own.x, extra), solver.start],
    run('isSolving = 1\nisDue = 0'),
  ]);
  const withSearch = (): Step => {
    const search = segmentSearch(backend, own, aggregate, tau);
    const isFirst = queue.sequence((k) => Number(k === 1));
    const overrule = when(isFirst, [model.gradient(own.x, own.gradient), run(FIRST_STEP)]);
    return [
      when(own.isSolving, solver.pursue([search.start, run('isSearching = 1\nisSolving = 0')])),
      when(own.isSearching, search.pursue([overrule, move])),
    ];
  };
  const inner = queue.iteration({
    step: [begin, step === 'line-search' ? withSearch() : solver.pursue(move)],
    accepted: own.isDue,
    // The inner searches count their own passes.
    mostTrials: Infinity,
    beginAnew: startsAtZero ? run('x = 0') : [],
    begin: [
      run('u = x\nlastU = x'),
      run('pi = 0\nsumPi = 0\nmeanPi = 0'),
      run('total = 0\nisDue = 1\nisSearching = 0'),
    ],
    multipliers: [own.meanPi, own.pi, own.lastU],
  });

  return {
    work: inner.work,
    async advance(turn) {
      let outcome = await inner.advance(turn);
      while (outcome.steps === 0 && !turn.clock.interruption)
        outcome = await inner.advance({ ...turn, first: false });
      const { x, y: all = new Float64Array() } = outcome.candidate;
      const m = constraints.length;
      const { keepsMultipliers } = settings;
      const witness = { y: all.subarray(m, 2 * m), x: all.subarray(2 * m) };
      const candidate: Proposal = { x, y: all.subarray(0, m), witness, keepsMultipliers };
      return { ...outcome, candidate };
    },
  };
}
