/** The one loop: queue a window of steps, read back, check in f64, decide. */
import type { Backend, Stats } from '../backend/backend.js';
import { when } from '../backend/kernel.js';
import { type Clock, Pacer } from './clock.js';
import type { Candidate, Method, Task, Verdict } from './contracts.js';
import { DEFAULT_TOLERANCE, type SolveOptions, startingPoint } from './options.js';
import type { Result, Stage, Status } from './result.js';
import { defaultIterations, Trend, windowLength } from './schedule.js';

/** Why a stage ended. `stuck` is a stall that more precision may cure. */
export type Ending = Status | 'stuck';

/** A run with no limits is stalled after this share of its default iterations without progress. */
const PATIENCE = 0.05;

const OPENINGS: Record<Status, string> = {
  solved: 'Solved',
  infeasible: 'Infeasible',
  unbounded: 'Unbounded',
  'least-violation': 'Least violation found',
  'noise-level': 'Reached the noise level',
  stalled: 'Stalled',
  diverged: 'Diverged to numbers that are not finite',
  'iteration-limit': 'Reached the iteration limit',
  'time-limit': 'Reached the time limit',
  aborted: 'Aborted',
};

export class Run<Fields extends object> {
  private readonly tolerance: number;
  private readonly stages: Stage[] = [];
  private readonly stats: Stats = { dispatches: 0, readbacks: 0 };
  private iterations = 0;
  private latest: Verdict<Fields>;
  private best: Verdict<Fields>;

  constructor(
    private readonly task: Task<Fields>,
    private readonly options: SolveOptions,
    private readonly clock: Clock,
  ) {
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    this.latest = task.check(task.start(startingPoint(options, task.dimension)), this.tolerance);
    this.best = this.latest;
  }

  /** Runs a method from the latest point, and disposes of the back end. */
  async stage(backend: Backend, choose: (backend: Backend) => Method): Promise<Ending> {
    const [iterationsBefore, secondsBefore] = [this.iterations, this.clock.seconds];
    try {
      const method = choose(backend);
      const ending = this.reasonToStop(this.options.maxIterations) ?? (await this.iterate(method, backend));
      this.stages.push({
        method: method.id,
        backend: backend.name,
        iterations: this.iterations - iterationsBefore,
        seconds: this.clock.seconds - secondsBefore,
        ...backend.hardware,
      });
      this.stats.dispatches += backend.stats.dispatches;
      this.stats.readbacks += backend.stats.readbacks;
      return ending;
    } finally {
      backend.dispose();
    }
  }

  result(ending: Ending): Result & Fields {
    const status = ending === 'stuck' ? 'stalled' : ending;
    const { latest, best, iterations, stages, stats } = this;
    const { candidate, residual, detail, fields } = latest.status || this.options.method ? latest : best;
    const message = `${OPENINGS[status]} after ${iterations} iteration${iterations === 1 ? '' : 's'}: ${detail}.`;
    return { status, message, x: candidate.x, residual, ...fields, iterations, stages, stats };
  }

  private async iterate(method: Method, backend: Backend): Promise<Ending> {
    const [running, steps] = [backend.scalar(), backend.scalar()];
    const iteration = method.start(this.task, { backend, tolerance: this.tolerance, running, steps });
    const pacer = new Pacer(this.clock, backend, backend.bind(when(running, iteration.step)));
    const read = (): Promise<Float64Array[]> => backend.read([running, steps, ...iteration.watched]);

    const { maxIterations, timeLimit } = this.options;
    const unlimited = maxIterations === undefined && timeLimit === undefined;
    const limit = unlimited ? defaultIterations(iteration.work) : (maxIterations ?? Infinity);
    const trend = new Trend(this.latest.residual);
    for (;;) {
      iteration.resume(this.latest);
      backend.write(running, [1]);
      backend.write(steps, [0]);
      const length = Math.min(
        windowLength(this.iterations, iteration.work, backend.name),
        limit - this.iterations,
      );
      const [[stillRunning], [taken], ...watched] = await pacer.run(length, read);
      this.iterations += taken;
      if (!this.examine(await iteration.propose(watched))) return 'diverged';
      this.report(method, backend);

      const reason = this.reasonToStop(limit);
      if (reason) return reason;
      if (!stillRunning) pacer.forget();
      trend.record(this.latest.residual, taken, !stillRunning);
      if (trend.stuck) return 'stuck';
      if (unlimited && trend.flat(PATIENCE * limit)) return 'stalled';
    }
  }

  /** False, and the candidate is dropped, if its numbers are not finite. */
  private examine(candidate: Candidate): boolean {
    const verdict = this.task.check(candidate, this.tolerance);
    if (!(verdict.status || verdict.residual < Infinity)) return false;
    this.latest = verdict;
    if (verdict.residual < this.best.residual) this.best = verdict;
    return true;
  }

  private reasonToStop(limit = Infinity): Status | undefined {
    const { status, residual } = this.latest;
    if (status) return status;
    if (!(residual < Infinity)) return 'diverged';
    return this.clock.interruption ?? (this.iterations >= limit ? 'iteration-limit' : undefined);
  }

  private report(method: Method, backend: Backend): void {
    const { candidate, residual } = this.latest;
    this.options.onProgress?.({
      iterations: this.iterations,
      residual,
      seconds: this.clock.seconds,
      method: method.id,
      backend: backend.name,
      x: async () => candidate.x.slice(),
    });
  }
}
