/** Kernels and their calls are plain values, so the back ends never grow with the library. */
import type { Handle, Scalar } from './memory.js';

/** A vector or scalar that is read (`in`) or also written (`out`); indices; or a u32 or real constant. */
export type Role = 'in' | 'out' | 'indices' | 'count' | 'real';

/** A WebAssembly module that imports `env.memory`. Shared and plain memory need separate builds. */
export type WasmModule = (sharedMemory: boolean) => Uint8Array<ArrayBuffer>;

export interface Kernel {
  readonly name: string;
  readonly parameters: Readonly<Record<string, Role>>;
  /**
   * Defines `fn main(group: u32, groups: u32, lane: u32)`. For an array parameter `x` it may call
   * `x(i)` and, if that is `out`, `set_x(i, value)`. For a constant `rows` it may call `rows()`.
   */
  readonly wgsl?: string;
  /** Exports `name(...parameters, group, groups)`, and takes each array as its address. */
  readonly wasm?: WasmModule;
  /** JavaScript for the calling thread of the CPU back end, on views of the vector parameters. */
  readonly host?: (...vectors: Float64Array[]) => void;
}

export function counts(...names: string[]): Kernel['parameters'] {
  return Object.fromEntries(names.map((name) => [name, 'count']));
}

export interface Call {
  readonly kernel: Kernel;
  readonly args: Readonly<Record<string, Handle | number>>;
  /** How many workgroups, or pieces for the CPU threads, share the work. */
  readonly groups: number;
  /** The call does nothing if one of these is 0 when its turn comes. */
  readonly gates?: readonly Scalar[];
}

/** Calls in the order in which they run, nested as is convenient. */
export type Step = Call | readonly Step[];

export function callsOf(step: Step): Call[] {
  return 'kernel' in step ? [step] : step.flatMap(callsOf);
}

/** `step`, skipped on the device while `flag` is 0. */
export function when(flag: Scalar, step: Step): Step {
  return callsOf(step).map((call) => ({ ...call, gates: [flag, ...(call.gates ?? [])] }));
}

/** The module behind an `?assembly` import. */
export function embeddedModule(base64: { plain: string; shared: string }): WasmModule {
  return (sharedMemory) =>
    Uint8Array.from(atob(sharedMemory ? base64.shared : base64.plain), (character) =>
      character.charCodeAt(0),
    );
}
