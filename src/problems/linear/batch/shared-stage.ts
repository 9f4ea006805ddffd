/** Takes many systems through shared passes, for as long as each makes quick progress. */
import { when } from '../../../backend/kernel.js';
import { type Bounds, clampInto } from '../../../common/bounds.js';
import { cached } from '../../../common/cache.js';
import { type Clock, Pacer } from '../../../solver/clock.js';
import type { Mark, Verdict } from '../../../solver/contracts.js';
import { whileFast } from '../../../solver/hand-over.js';
import { DEFAULT_TOLERANCE, type SolveOptions, startingPoint } from '../../../solver/options.js';
import { messageFor, type Result } from '../../../solver/result.js';
import { windowLength } from '../../../solver/schedule.js';
import type { Constraints } from '../constraints.js';
import { PROJECTION_HORIZON } from '../ladder.js';
import type { LinearFields, LinearTask } from '../task.js';
import type { Member } from './panels.js';
import type { SharedPass } from './passes.js';

/** A system that is still in the stage. */
interface Runner extends Member {
  readonly index: number;
  readonly marks: Mark[];
}

/** Gives a result for each system. One that is `stalled` has only been handed over. */
export async function sharedStage(
  task: LinearTask,
  systems: readonly Constraints[],
  { method, panels, step }: SharedPass,
  options: SolveOptions,
  clock: Clock,
): Promise<(Result & LinearFields)[]> {
  const { backend, state, capacity } = panels;
  const { tolerance = DEFAULT_TOLERANCE, maxIterations = Infinity, onProgress } = options;
  const { leave } = whileFast({ options }, PROJECTION_HORIZON);
  const pacer = new Pacer(backend, when(state.running, step));
  const verdicts: Verdict<LinearFields>[] = [];
  const steps = systems.map(() => 0);
  const before = { ...backend.stats };

  /** Checks a point, and gives the system back if it is to go on. */
  const review = (index: number, x: Float64Array, marks: Mark[], isMoving: boolean): Runner[] => {
    task.adopt(systems[index]);
    const verdict = task.check({ x }, tolerance);
    const { status, residual } = verdict;
    if (!(residual > verdicts[index]?.residual) && (residual < Infinity || !verdicts[index]))
      verdicts[index] = verdict;
    marks.push({ steps: steps[index], work: 0, residual });
    const goesOn =
      !status && residual < Infinity && isMoving && steps[index] < maxIterations && !leave?.(marks);
    return goesOn
      ? [{ index, constraints: systems[index], x, Ax: task.matrix.product(x), residual, marks }]
      : [];
  };

  const starts = new Map<Bounds, Float64Array>();
  const startOf = ({ A, box }: Constraints): Float64Array =>
    cached(starts, box, () => clampInto(startingPoint(options, A.cols), box));

  let runners: Runner[] = [];
  for (let next = 0; next < systems.length || runners.length > 0; ) {
    for (; next < systems.length && runners.length < capacity; next++) {
      runners.push(...review(next, startOf(systems[next]), [], true));
    }
    if (clock.interruption) runners = [];
    if (runners.length === 0) continue;

    panels.centre(runners, tolerance);
    const done = Math.max(...runners.map(({ index }) => steps[index]));
    const length = Math.min(windowLength(done, capacity * task.work, backend.name), maxIterations - done);
    const [x, taken] = await pacer.run(clock, length, () => backend.read([state.x, state.steps]));
    pacer.forget();
    const points = panels.points(x);
    const indices = runners.map(({ index }) => index);
    runners = runners.flatMap(({ index, marks }, b) => {
      steps[index] += taken[b];
      return review(index, points[b], marks, taken[b] > 0);
    });
    const worst = indices.reduce((a, b) => (verdicts[b].residual > verdicts[a].residual ? b : a));
    const { residual, candidate } = verdicts[worst];
    onProgress?.({
      iterations: steps[worst],
      residual,
      seconds: clock.seconds,
      method,
      backend: backend.name,
      x: async () => candidate.x.slice(),
    });
  }

  const stats = {
    dispatches: backend.stats.dispatches - before.dispatches,
    readbacks: backend.stats.readbacks - before.readbacks,
  };
  const stage = { method, backend: backend.name, seconds: clock.seconds, ...backend.hardware };
  return verdicts.map(({ status = 'stalled', detail, candidate, residual, fields }, index) => {
    const iterations = steps[index];
    const message = messageFor(status, iterations, detail);
    return {
      status,
      message,
      x: iterations > 0 ? candidate.x : candidate.x.slice(),
      residual,
      ...fields,
      iterations,
      stages: [{ ...stage, iterations }],
      stats: { ...stats },
    };
  });
}
