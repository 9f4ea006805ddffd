/** Kernels and their calls are plain values, so the back ends never grow with the library. */
import type { Handle, Scalar } from './memory.js';
import { toBytes } from './wasm-text.js';

/** A vector or scalar that is read (`in`) or also written (`out`); the same for indices; or a u32 or real constant. */
export type Role = 'in' | 'out' | 'indices' | 'outIndices' | 'count' | 'real';

/** A WebAssembly module that imports `env.memory`. Shared and plain memory need separate builds. */
export type WasmModule = (sharedMemory: boolean) => Uint8Array<ArrayBuffer>;

export interface Kernel {
  readonly name: string;
  readonly parameters: Readonly<Record<string, Role>>;
  /**
   * Defines `fn main(group: u32, groups: u32, lane: u32)`. For an array parameter `x` it may call
   * `x(i)` and, if that is written, `set_x(i, value)`. For a constant `rows` it may call `rows()`.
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

/** Work that is not yet cut into calls, so that it may still share a dispatch with the work after it. */
export interface Fusible {
  /** Both as one, if that has the same effect. `isLastResort` allows a fusion to which nothing more can be added. */
  fusedWith(next: Fusible, gates: readonly Scalar[], isLastResort: boolean): Fusible | undefined;
  calls(): readonly Call[];
}

type Leaf = Call | { readonly fusible: Fusible; readonly gates?: readonly Scalar[] };

/** Work in the order in which it runs, nested as is convenient. */
export type Step = Leaf | readonly Step[];

function leavesOf(step: Step): Leaf[] {
  return 'kernel' in step || 'fusible' in step ? [step] : step.flatMap(leavesOf);
}

export function callsOf(step: Step): Call[] {
  return fuse(fuse(leavesOf(step), false), true).flatMap((leaf) =>
    'kernel' in leaf ? leaf : leaf.fusible.calls().map((call) => ({ ...call, gates: leaf.gates })),
  );
}

function fuse(leaves: readonly Leaf[], isLastResort: boolean): Leaf[] {
  const fused: Leaf[] = [];
  for (const leaf of leaves) {
    const last = fused.at(-1);
    const { gates = [] } = leaf;
    const isAlike =
      (last?.gates ?? []).length === gates.length && gates.every((gate, k) => gate === last?.gates?.[k]);
    const both =
      last &&
      isAlike &&
      'fusible' in last &&
      'fusible' in leaf &&
      last.fusible.fusedWith(leaf.fusible, gates, isLastResort);
    if (both) fused[fused.length - 1] = { fusible: both, gates };
    else fused.push(leaf);
  }
  return fused;
}

/** `step`, skipped on the device while `flag` is 0. */
export function when(flag: Scalar, step: Step): Step {
  return leavesOf(step).map((leaf) => ({ ...leaf, gates: [flag, ...(leaf.gates ?? [])] }));
}

/** A module imports shared memory within its first bytes. In place of that one's limits, these say plain memory of any size. */
const [IMPORT, HEAD] = ['\x06memory\x02', 2048];
const PLAIN_LIMITS = [0x00, 0x80, 0x80, 0x80, 0x00];

/** The module behind an `?assembly` import. */
export function embeddedModule(text: string): WasmModule {
  return (sharedMemory) => {
    const bytes = Uint8Array.from(toBytes(text));
    const place = String.fromCharCode(...bytes.subarray(0, HEAD)).indexOf(IMPORT);
    if (!sharedMemory) bytes.set(PLAIN_LIMITS, place + IMPORT.length);
    return bytes;
  };
}
