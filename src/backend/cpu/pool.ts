import { BackendError, messageOf } from '../../common/errors.js';
import { awaitChange, type Board, runGroups, Slot, type WasmFunction } from './jobs.js';
import type { PoolWorker, StartWorker } from './workers.js';

const LONGEST_JOB = 256;
/** A group takes milliseconds. A worker that holds one for this long has died. */
const PATIENCE_MS = 60_000;

/** Worker threads on one shared memory. They start with the first kernel that needs them. */
export class Pool {
  /** Why a worker was lost, if one was. */
  failure: string | undefined;
  /** Set when a job did not finish: a worker may still write to the memory. */
  broken = false;
  private readonly workers = new Set<PoolWorker>();
  private readonly kernels: WasmFunction[] = [];
  private readonly board: Board = {
    state: new Int32Array(new SharedArrayBuffer(4 * Object.keys(Slot).length)),
    job: new Float64Array(new SharedArrayBuffer(8 * LONGEST_JOB)),
  };

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly size: number,
    private readonly startWorker: StartWorker,
  ) {}

  get liveWorkers(): number {
    return this.workers.size;
  }

  /** A function that runs `groups` groups of a kernel on all threads, and returns when they are done. */
  share(
    module: WebAssembly.Module,
    name: string,
    kernel: WasmFunction,
    args: number[],
    groups: number,
  ): () => void {
    if (this.kernels.length === 0) this.start();
    if (!this.kernels.includes(kernel)) {
      Atomics.store(this.board.state, Slot.KernelCount, this.kernels.push(kernel));
      for (const worker of this.workers)
        worker.postMessage({ board: this.board, memory: this.memory, module, name });
    }
    const job = Float64Array.of(this.kernels.indexOf(kernel), groups, args.length, ...args);
    return () => this.run(job, groups);
  }

  close(): void {
    for (const worker of this.workers) worker.terminate();
    this.workers.clear();
  }

  private start(): void {
    try {
      for (let i = 0; i < this.size; i++) {
        const worker = this.startWorker((reason) => {
          this.workers.delete(worker);
          this.failure = reason;
        });
        this.workers.add(worker);
      }
    } catch (error) {
      this.failure = messageOf(error);
    }
  }

  private run(job: Float64Array, groups: number): void {
    const { state } = this.board;
    this.board.job.set(job);
    Atomics.store(state, Slot.Unfinished, groups);
    Atomics.add(state, Slot.EndTicket, groups);
    Atomics.notify(state, Slot.EndTicket);
    runGroups(this.board, this.kernels);
    for (;;) {
      const unfinished = Atomics.load(state, Slot.Unfinished);
      if (unfinished === 0 && !Atomics.load(state, Slot.Failed)) return;
      if (unfinished === 0 || !awaitChange(state, Slot.Unfinished, unfinished, PATIENCE_MS)) break;
    }
    this.broken = true;
    throw new BackendError('A CPU thread failed in the middle of a kernel. Try again with threads: 1.');
  }
}
