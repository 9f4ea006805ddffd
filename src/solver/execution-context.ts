/** The back ends of a task and the methods' states on them, kept from stage to stage and from run to run. */

import type { Backend, Hardware } from '../backend/backend.js';
import { openCpu } from '../backend/cpu/cpu-backend.js';
import { Fault } from '../backend/fault.js';
import { openBackend } from '../backend/select.js';
import { cached } from '../common/cache.js';
import { tune } from '../operators/tuning.js';
import type { Clock } from './clock.js';
import type { Iteration, Method, Reduction, SolveOptions, Task } from './contracts.js';

export class ExecutionContext {
  /** A clause that says what was given up after a fault. */
  fallback: string | undefined;
  /** A method's start was cut short, and what it had allocated is of no use. */
  holdsWaste = false;
  private cpuBackend: Backend | undefined;
  private readonly iterations = new Map<Backend, Map<Method, Iteration>>();
  private readonly forms = new Map<object, { reduction?: Reduction<Task>; methods: Map<Method, Method> }>();

  /** `copies` counts the problems that share each pass. */
  static async open(task: Task, options: SolveOptions, copies = 1): Promise<ExecutionContext> {
    const { method } = options;
    const cpuOnly = method?.cpuOnly
      ? `The method ${method.id}`
      : (task.cpuOnly ?? method?.cpuOnlyFor?.(task));
    const backend = await openBackend(options, { work: copies * task.work, cpuOnly }, tune);
    return new ExecutionContext(task.work, options, backend);
  }

  private constructor(
    private readonly work: number,
    private readonly options: SolveOptions,
    /** The back end that the options chose, or the one that took over from it. */
    public backend: Backend,
  ) {
    if (backend.name === 'cpu') this.cpuBackend = backend;
  }

  async cpu(): Promise<Backend> {
    this.cpuBackend ??= await openCpu(this.work, this.options.threads);
    return this.cpuBackend;
  }

  hardwareOf({ name, hardware }: Backend): Hardware {
    if (!this.fallback || name !== 'cpu') return hardware;
    return { ...hardware, note: `Here ${this.fallback}. ${hardware.note ?? ''}`.trim() };
  }

  /** Another form of the task, and the methods that were put to work on it. Their states are kept under those. */
  form(task: Task, reduce: (task: Task) => Reduction<Task> | undefined) {
    return cached(this.forms, reduce, () => ({
      reduction: reduce(task),
      methods: new Map<Method, Method>(),
    }));
  }

  async iteration(task: Task, method: Method, backend: Backend, clock: Clock): Promise<Iteration> {
    const started = cached(this.iterations, backend, () => new Map<Method, Iteration>());
    try {
      const iteration = started.get(method) ?? (await method.start(task, backend, clock));
      started.set(method, iteration);
      return iteration;
    } catch (error) {
      this.holdsWaste ||= !(error instanceof Fault);
      throw error;
    }
  }

  /** Replaces a failed device by the CPU, and failed threads by the calling one. Any other error is thrown again. */
  async recoverFrom(error: unknown): Promise<void> {
    if (!(error instanceof Fault)) throw error;
    const { backend, cpuBackend } = this;
    if (error.backend === 'webgpu') {
      if (backend.name !== 'webgpu' || this.options.backend === 'webgpu') throw error;
      this.close(backend);
      this.backend = await this.cpu();
    } else {
      if (!cpuBackend || cpuBackend.capabilities.threads === 1) throw error;
      this.close(cpuBackend);
      this.cpuBackend = await openCpu(this.work, 1);
      if (backend === cpuBackend) this.backend = this.cpuBackend;
    }
    this.fallback = `${error.backend === 'webgpu' ? 'the CPU' : 'one thread'} took over, as ${error.reason}`;
  }

  dispose(): void {
    this.backend.dispose();
    this.cpuBackend?.dispose();
  }

  private close(backend: Backend): void {
    backend.dispose();
    this.iterations.delete(backend);
  }
}
