import type { Call, Step } from './kernel.js';
import type { Handle, Indices, Reals, Scalar, Vector } from './memory.js';

/** Where a method runs: on WebAssembly SIMD threads in f64, or on WebGPU in f32. */
export type BackendName = 'cpu' | 'webgpu';

/** How much a solve asked of its back ends. */
export interface Stats {
  /** Kernel calls queued. */
  dispatches: number;
  /** Times that the host waited for numbers. */
  readbacks: number;
}

/** What a back end ran on. */
export interface Hardware {
  /** CPU: the threads that shared the work. */
  threads?: number;
  /** WebGPU: the adapter, marked if it is a software one. */
  adapter?: string;
  /** Why less hardware was used than was wanted. */
  note?: string;
}

export interface Capabilities {
  /** The spacing of real numbers near 1. */
  readonly epsilon: number;
  /** The most entries in one allocation. */
  readonly longestArray: number;
  /** The most allocations in one call. All scalars together count as one. */
  readonly arraysPerCall: number;
  /** CPU threads that may work at once; 1 on WebGPU. */
  readonly threads: number;
  /** Whether neighbouring threads can share a sum cheaply, as on a hardware GPU. */
  readonly cheapBarriers: boolean;
  /** If so: the fewest terms of a row that are worth a thread of their own. */
  readonly termsPerThread: number;
  /** The threads that add up by subgroup shuffles, with no barrier. */
  readonly shuffleWidth: number;
  /** Whether queued work goes on at full speed while the host does something else. */
  readonly runsBesideHost: boolean;
  /** Whether it works in f32, so that a run may have to be finished in f64. */
  readonly isSinglePrecision: boolean;
  /** Whether a kernel may be a JavaScript callback or a sequential loop. If not, it must be WGSL. */
  readonly runsOnHost: boolean;
  /** Whether work is done as it is queued, so that a read costs next to nothing. */
  readonly cheapReads: boolean;
  /** The milliseconds of a wait when nothing is queued: 0.1 in Node, and 100 in Firefox. */
  readonly waitMs: number;
}

/** Allocates, binds, runs and reads. It knows no mathematics. Its memory lives until `dispose`. */
export interface Backend {
  readonly name: BackendName;
  readonly capabilities: Capabilities;
  readonly stats: Stats;
  readonly hardware: Hardware;

  /** Only in debug mode: runs a formula in place of its compiled kernel. */
  readonly interpret?: (formula: string, operands: Call['args']) => Call;

  /** A vector of zeros, or of what `fill` writes, which must then set every entry. */
  vector(length: number, fill?: (entries: Reals) => void): Vector;
  indices(length: number, fill?: (entries: Int32Array) => void): Indices;
  scalar(value?: number): Scalar;

  /** How many groups should share `items` independent items that cost `work` multiplications in all. */
  groups(items: number, work: number): number;
  /** Prepares a step once. The result queues it, at no further cost in allocation. */
  bind(step: Step): () => void;

  /** Takes effect after all that is queued. On WebGPU, what overflows f32 becomes its largest number. */
  write(target: Vector | Scalar, values: ArrayLike<number>): void;
  /** The same for entries that need no conversion. They go to the start of `target`. */
  writeAsIs(target: Vector | Indices, entries: Reals | Int32Array): void;

  /** Copies of the sources after all that is queued, in one read-back. */
  read(sources: readonly (Vector | Scalar)[]): Promise<Float64Array[]>;
  /** Waits for all that is queued, and reads nothing. */
  finish(): Promise<void>;
  dispose(): void;
}

/** The CPU back end, whose memory the host can see with no wait. A view dies at the next allocation. */
export interface HostBackend extends Backend {
  view(handle: Vector | Scalar): Float64Array;
  /** The same memory as f32. */
  singles(handle: Indices): Float32Array;
  integers(handle: Indices): Int32Array;
  entry(vector: Vector, index: number): number;
  setEntry(vector: Vector, index: number, value: number): void;
  /** Addresses and counts, which a kernel reads as the fields of an unmanaged class. */
  record(fields: readonly (Handle | number)[]): Indices;
}
