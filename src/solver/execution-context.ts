/** The back ends of a task and the methods' states on them, kept from stage to stage and from run to run. */

import type { Backend, Hardware } from '../backend/backend.js';
import { openCpu } from '../backend/cpu/cpu-backend.js';
import { Fault } from '../backend/fault.js';
import type { Host } from '../backend/host.js';
import { openGpu } from '../backend/select.js';
import { cached, lazy } from '../common/cache.js';
import { tune } from '../operators/tuning.js';
import type { Clock } from './clock.js';
import type { Iteration, Method, SolveOptions, Task } from './contracts.js';
import { Forms } from './reduction.js';

export class ExecutionContext {
  /** A clause that says what was given up after a fault. */
  fallback: string | undefined;
  /** A method's start or window was cut short, and what it had allocated is of no use. */
  holdsWaste = false;
  /** The back end that the options chose, or the one that took over from it. */
  backend!: Backend;
  /** Under `'auto'`, where the first stage is the CPU's: opens the GPU, if there is one that is worth it. */
  private laterGpu: (() => Promise<Backend | undefined>) | undefined;
  private gpu: Backend | undefined;
  private readonly iterations = new Map<Backend, Map<Method, Iteration>>();
  readonly forms = new Forms();

  /** `copies` counts the problems that share each pass. */
  static async open(task: Task, options: SolveOptions, host: Host, copies = 1): Promise<ExecutionContext> {
    const { method, backend = 'auto', device } = options;
    const cpuOnly = method?.cpuOnly
      ? `The method ${method.id}`
      : (task.cpuOnly ?? method?.cpuOnlyFor?.(task));
    const context = new ExecutionContext(copies * task.work, options, host);
    if (task.startsOnCpu && backend === 'auto' && !device && !method)
      context.laterGpu = lazy(() => openGpu(options, { work: task.work, cpuOnly }, tune));
    else context.gpu = await openGpu(options, { work: context.work, cpuOnly }, tune);
    context.backend = context.gpu ?? (await context.cpu());
    // Beside a GPU, the host can do without kernels.
    if (host.isWanted) await context.cpu().catch(() => {});
    return context;
  }

  private constructor(
    private readonly work: number,
    private readonly options: SolveOptions,
    private readonly host: Host,
  ) {}

  async cpu(): Promise<Backend> {
    this.host.backend ??= await openCpu(this.work, this.options.threads);
    return this.host.backend;
  }

  /** Each run of such a choice starts on the CPU. */
  beginRun(): void {
    if (this.laterGpu) this.backend = this.host.backend ?? this.backend;
  }

  async offload(): Promise<void> {
    if (this.laterGpu) this.gpu = await this.laterGpu();
    this.backend = this.gpu ?? this.backend;
  }

  /** `handOver` says why a stage is not where it was asked to be. */
  hardwareOf({ name, hardware }: Backend, handOver?: string): Hardware {
    const reason = this.fallback ?? handOver;
    if (!reason || name !== 'cpu') return hardware;
    return { ...hardware, note: `Here ${reason}. ${hardware.note ?? ''}`.trim() };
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

  /** For work that is left running on the GPU. */
  abandon(): void {
    this.holdsWaste = true;
  }

  /** Replaces a failed device by the CPU, and failed threads by the calling one. Any other error is thrown again. */
  async recoverFrom(error: unknown): Promise<void> {
    if (!(error instanceof Fault)) throw error;
    const { backend, host } = this;
    const cpuBackend = host.backend;
    if (error.backend === 'webgpu') {
      if (backend.name !== 'webgpu' || this.options.backend === 'webgpu') throw error;
      this.close(backend);
      this.gpu = undefined;
      this.laterGpu = undefined;
      this.backend = await this.cpu();
    } else {
      if (!cpuBackend || cpuBackend.capabilities.threads === 1) throw error;
      this.close(cpuBackend);
      host.backend = undefined;
      host.backend = await openCpu(this.work, 1);
      if (backend === cpuBackend) this.backend = host.backend;
    }
    this.fallback = `${error.backend === 'webgpu' ? 'the CPU' : 'one thread'} took over, as ${error.reason}`;
  }

  dispose(): void {
    this.gpu?.dispose();
    this.host.backend?.dispose();
    this.host.backend = undefined;
  }

  private close(backend: Backend): void {
    backend.dispose();
    this.iterations.delete(backend);
  }
}
