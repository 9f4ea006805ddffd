/** The back ends of a task and the methods' states on them, kept from stage to stage and from run to run. */
import type { Backend } from '../backend/backend.js';
import { openBackend } from '../backend/select.js';
import { cached } from '../common/cache.js';
import { tune } from '../operators/tuning.js';
import type { Clock } from './clock.js';
import type { Iteration, Method, Task } from './contracts.js';
import type { SolveOptions } from './options.js';

export class Workbench {
  private spareCpu: Backend | undefined;
  private readonly iterations = new Map<Backend, Map<Method, Iteration>>();

  /** `copies` counts the problems that share each pass. */
  static async open(task: Task, options: SolveOptions, copies = 1): Promise<Workbench> {
    const { method, threads } = options;
    const cpuOnly = method?.cpuOnly
      ? `The method ${method.id}`
      : (task.cpuOnly ?? method?.cpuOnlyFor?.(task));
    return new Workbench(
      task,
      await openBackend(options, { work: copies * task.work, cpuOnly }, tune),
      threads,
    );
  }

  private constructor(
    private readonly task: Task,
    /** The back end that the options chose. */
    readonly backend: Backend,
    private readonly threads?: number,
  ) {}

  async cpu(): Promise<Backend> {
    if (this.backend.name === 'cpu') return this.backend;
    this.spareCpu ??= await openBackend({ backend: 'cpu', threads: this.threads }, this.task);
    return this.spareCpu;
  }

  async iteration(method: Method, backend: Backend, clock: Clock): Promise<Iteration> {
    const started = cached(this.iterations, backend, () => new Map<Method, Iteration>());
    const iteration = started.get(method) ?? (await method.start(this.task, backend, clock));
    started.set(method, iteration);
    return iteration;
  }

  dispose(): void {
    this.backend.dispose();
    this.spareCpu?.dispose();
  }
}
