/** Takes many systems through shared passes, for as long as each makes quick progress. */

import type { Backend } from '../../backend/backend.js';
import { type Bounds, clampInto } from '../../common/bounds.js';
import { cached } from '../../common/cache.js';
import { timesEach } from '../../operators/four-products.js';
import type { Constraints } from '../../problems/linear/constraints.js';
import type { LinearFields, LinearTask } from '../../problems/linear/task.js';
import type { Clock } from '../../solver/clock.js';
import type { Evaluation, Mark, SolveOptions } from '../../solver/contracts.js';
import { DeviceLoop } from '../../solver/device-loop.js';
import { whileFast } from '../../solver/hand-over.js';
import { DEFAULT_TOLERANCE, startingPoint } from '../../solver/options.js';
import { Reporter } from '../../solver/progress.js';
import type { Result } from '../../solver/result.js';
import { resultOf } from '../../solver/wording.js';
import { TUNING } from '../linear/tuning.js';
import type { Member } from './panels.js';
import { sharedPass } from './passes.js';

/** A system that is still in the stage. */
interface Runner extends Member {
  readonly index: number;
  readonly marks: Mark[];
}

export class SharedStage {
  private readonly tolerance: number = this.options.tolerance ?? DEFAULT_TOLERANCE;
  private readonly maxIterations: number = this.options.maxIterations ?? Infinity;
  private readonly evaluations: Evaluation<LinearFields>[] = [];
  private readonly steps: number[];
  private readonly starts = new Map<Bounds, Float64Array>();
  private method = '';

  /** `backend` has done nothing yet. */
  constructor(
    private readonly systems: readonly LinearTask[],
    private readonly backend: Backend,
    private readonly options: SolveOptions,
    private readonly clock: Clock,
  ) {
    this.steps = systems.map(() => 0);
  }

  async run(): Promise<void> {
    const { systems, backend, clock, steps, evaluations, tolerance } = this;
    const [task] = systems;
    const pass = sharedPass(backend, task.matrix, systems.length);
    if (!pass) return;
    const { method, panels, step } = pass;
    const { state, capacity } = panels;
    const reporter = new Reporter(this.options.onProgress);
    this.method = method;

    let runners: Runner[] = [];
    const iteration = new DeviceLoop(backend, state.x, capacity * task.work).iteration({
      step,
      halting: { running: state.running },
      window: {},
      prepare: () => panels.centre(runners, tolerance),
      reads: [state.steps],
      conclude: ({ candidate }, [taken]) => {
        const points = panels.points(candidate.x);
        task.matrix.expect(
          points,
          task.matrix.stored?.hosted?.((copy) => timesEach(copy, points)),
        );
        runners = runners.flatMap(({ index, marks }, b) => {
          steps[index] += taken[b];
          return this.review(index, points[b], marks, taken[b] > 0);
        });
        return {};
      },
    });
    for (let next = 0; next < systems.length || runners.length > 0; ) {
      for (; next < systems.length && runners.length < capacity; next++) {
        runners.push(...this.review(next, this.startOf(systems[next].constraints), [], true));
      }
      await clock.yieldToEventLoop();
      if (clock.interruption) runners = [];
      if (runners.length === 0) continue;

      const indices = runners.map(({ index }) => index);
      const done = Math.max(...indices.map((index) => steps[index]));
      const mostSteps = this.maxIterations - done;
      const from = evaluations[indices[0]];
      await iteration.advance({ task, from, first: false, done, mostSteps, tolerance, clock });
      const worst = indices.reduce((a, b) => (evaluations[b].residual > evaluations[a].residual ? b : a));
      const { residual, candidate } = evaluations[worst];
      const facts = { iterations: steps[worst], residual, seconds: clock.seconds };
      reporter.report({ ...facts, method, backend: backend.name }, candidate.x);
    }
    await reporter.close();
  }

  /** For the first systems, as many as the stage has seen. One that is `stalled` has only been handed over. */
  results(): (Result & LinearFields)[] {
    const { backend, method, clock } = this;
    const stage = { method, backend: backend.name, seconds: clock.seconds, ...backend.hardware };
    return this.evaluations.map((evaluation, index) => {
      const worded = this.systems[index].inWords(evaluation);
      const iterations = this.steps[index];
      const effort = { iterations, stages: [{ ...stage, iterations }], stats: { ...backend.stats } };
      const result = resultOf(worded, worded.status ?? 'stalled', effort);
      // Systems that took no step share their starting point.
      return iterations > 0 ? result : { ...result, x: result.x.slice() };
    });
  }

  private startOf({ A, box }: Constraints): Float64Array {
    return cached(this.starts, box, () => clampInto(startingPoint(this.options, A.cols), box));
  }

  /** Checks a point, and gives the system back if it is to go on. */
  private review(index: number, x: Float64Array, marks: Mark[], isMoving: boolean): Runner[] {
    const { evaluations, tolerance } = this;
    const task = this.systems[index];
    const { constraints } = task;
    const steps = this.steps[index];
    const evaluation = task.check({ x }, { tolerance });
    const { status, residual, absolute: distance = residual, unit } = evaluation;
    if (!(residual > evaluations[index]?.residual) && (residual < Infinity || !evaluations[index]))
      evaluations[index] = evaluation;
    marks.push({ steps, work: 0, residual });
    const isOver = status || !(residual < Infinity) || !isMoving || steps >= this.maxIterations;
    if (isOver || whileFast({ options: this.options }, TUNING.projections).leave?.(marks)) return [];
    return [{ index, constraints, x, Ax: task.matrix.product(x), distance, unit, marks }];
  }
}
