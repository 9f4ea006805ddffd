/** The f64 back end. Calls run at once, so nothing is ever left queued. */

import { BackendError, messageOf } from '../../common/errors.js';
import type { Backend, Capabilities, Hardware, HostBackend, Stats } from '../backend.js';
import { type Call, callsOf, type Step } from '../kernel.js';
import type { Handle, Indices, Reals, Scalar, Vector } from '../memory.js';
import { coreCount } from '../platform.js';
import { Arena, MEMORY_BYTES } from './arena.js';
import type { Block } from './free-list.js';
import { whyNoWorkers, workerStarter } from './workers.js';

/** Less work than this is done before another thread could wake. */
const WORK_PER_GROUP = 2 ** 15;
/** A few groups a thread even out the load. */
const GROUPS_PER_THREAD = 4;
/** Sparse products are bound by memory, which a few cores saturate. */
const MOST_DEFAULT_THREADS = 8;

/** `work` is the multiplications in one pass over the problem. A small problem starts no worker. */
export async function openCpu(work: number, threads?: number): Promise<HostBackend> {
  const large = work >= 4 * WORK_PER_GROUP;
  const wanted = large ? (threads ?? Math.min(await coreCount(), MOST_DEFAULT_THREADS)) : 1;
  if (wanted === 1) return new CpuBackend(Arena.acquire());
  let obstacle = whyNoWorkers();
  try {
    if (!obstacle)
      return new CpuBackend(Arena.acquire({ threads: wanted, startWorker: await workerStarter() }));
  } catch (error) {
    obstacle = `there is no shared memory (${messageOf(error)})`;
  }
  return new CpuBackend(Arena.acquire(), `One thread, because ${obstacle}.`);
}

/** Runs a step at once, on the calling thread, and copies the vector that it fills to `out`. */
export function runOnCpu(out: Float64Array, build: (backend: Backend, result: Vector) => Step): void {
  const backend = new CpuBackend(Arena.acquireAlone());
  try {
    const result = backend.vector(out.length);
    backend.bind(build(backend, result))();
    out.set(backend.view(result));
  } finally {
    backend.dispose();
  }
}

/** A handle's `buffer` is the address of its allocation. */
function addressOf(handle: Handle): number {
  return handle.buffer + handle.offset * (handle.kind === 'indices' ? 4 : 8);
}

const asNumber = (value: Handle | number): number => (typeof value === 'number' ? value : addressOf(value));

class CpuBackend implements HostBackend {
  readonly name = 'cpu';
  readonly stats: Stats = { dispatches: 0, readbacks: 0 };
  readonly capabilities: Capabilities;
  private readonly blocks: Block[] = [];
  private sharesWork = false;
  private disposed = false;

  constructor(
    private readonly arena: Arena,
    private readonly note?: string,
  ) {
    this.capabilities = {
      epsilon: Number.EPSILON,
      longestArray: MEMORY_BYTES / 8,
      arraysPerCall: Infinity,
      threads: arena.threads,
      cheapBarriers: false,
      termsPerThread: Infinity,
      shuffleWidth: 1,
      runsBesideHost: false,
      isSinglePrecision: false,
      runsOnHost: true,
      cheapReads: true,
      waitMs: 0,
    };
  }

  get hardware(): Hardware {
    const { pool } = this.arena;
    const threads = pool && this.sharesWork ? 1 + pool.liveWorkers : 1;
    const note = pool?.failure ? `Fewer threads, because ${pool.failure}.` : this.note;
    return note ? { threads, note } : { threads };
  }

  vector(length: number, fill = (entries: Reals): void => void entries.fill(0)): Vector {
    const vector: Vector = { kind: 'vector', buffer: this.allocate(8 * length), offset: 0, length };
    fill(this.view(vector));
    return vector;
  }

  indices(length: number, fill?: (entries: Int32Array) => void): Indices {
    const buffer = this.allocate(4 * length);
    fill?.(new Int32Array(this.arena.reals.buffer, buffer, length));
    return { kind: 'indices', buffer, offset: 0, length };
  }

  scalar(value = 0): Scalar {
    return { ...this.vector(1, (entries) => entries.fill(value)), kind: 'scalar' };
  }

  groups(items: number, work: number): number {
    const { threads } = this.capabilities;
    if (threads === 1) return 1;
    return Math.max(1, Math.min(items, Math.floor(work / WORK_PER_GROUP), GROUPS_PER_THREAD * threads));
  }

  bind(step: Step): () => void {
    const calls = callsOf(step).map((call) => ({
      run: this.bindCall(call),
      gates: (call.gates ?? []).map((gate) => addressOf(gate) / 8),
    }));
    const isSet = (gate: number): boolean => this.arena.reals[gate] !== 0;
    return () => {
      this.checkIsOpen();
      this.stats.dispatches += calls.length;
      for (const { run, gates } of calls) if (gates.every(isSet)) run();
    };
  }

  write(target: Vector | Scalar, values: ArrayLike<number>): void {
    this.view(target).set(values);
  }

  writeAsIs(target: Vector | Indices, entries: Reals | Int32Array): void {
    if (target.kind === 'vector') this.write(target, entries);
    else this.integers(target).set(entries);
  }

  async read(sources: readonly (Vector | Scalar)[]): Promise<Float64Array[]> {
    this.stats.readbacks++;
    return sources.map((source) => this.view(source).slice());
  }

  async finish(): Promise<void> {}

  dispose(): void {
    if (!this.disposed) this.arena.release(this.blocks);
    this.disposed = true;
  }

  view(handle: Handle): Float64Array {
    this.checkIsOpen();
    const start = addressOf(handle) / 8;
    return this.arena.reals.subarray(start, start + handle.length);
  }

  singles(handle: Indices): Float32Array {
    return new Float32Array(this.arena.reals.buffer, addressOf(handle), handle.length);
  }

  integers(handle: Indices): Int32Array {
    return new Int32Array(this.arena.reals.buffer, addressOf(handle), handle.length);
  }

  entry(vector: Vector, index: number): number {
    return this.arena.reals[addressOf(vector) / 8 + index];
  }

  setEntry(vector: Vector, index: number, value: number): void {
    this.checkIsOpen();
    this.arena.reals[addressOf(vector) / 8 + index] = value;
  }

  record(fields: readonly (Handle | number)[]): Indices {
    return this.indices(fields.length, (out) => out.set(fields.map(asNumber)));
  }

  private checkIsOpen(): void {
    if (this.disposed) throw new TypeError('The memory of this back end may already belong to another');
  }

  private allocate(bytes: number): number {
    this.checkIsOpen();
    const block = this.arena.allocate(bytes);
    this.blocks.push(block);
    return block.start;
  }

  private bindCall({ kernel, args, groups }: Call): () => void {
    const values = Object.keys(kernel.parameters).map((name) => args[name]);
    const { host, wasm, name } = kernel;
    if (host) {
      const vectors = values.filter((value) => typeof value !== 'number');
      return () => host(...vectors.map((vector) => this.view(vector)));
    }
    if (!wasm) throw new BackendError(`The kernel ${name} has no CPU form.`);
    this.sharesWork ||= groups > 1;
    return this.arena.bind(wasm, name, values.map(asNumber), groups);
  }
}
