/** WebAssembly memory, with the kernel instances and the workers that are tied to it. */
import { cached } from '../../common/cache.js';
import { BackendError, messageOf } from '../../common/errors.js';
import type { WasmModule } from '../kernel.js';
import { afterIdle } from '../platform.js';
import type { WasmFunction } from './jobs.js';
import { Pool } from './pool.js';
import type { StartWorker } from './workers.js';

const PAGE_BYTES = 65_536;
const MOST_PAGES = 65_536;
export const MEMORY_BYTES = PAGE_BYTES * MOST_PAGES;
/** Memory cannot shrink, so an idle workspace is dropped whole. Until then the next solve reuses it. */
const IDLE_MS = 3000;

type ModuleCache = WeakMap<WasmModule, WebAssembly.Module>;
const compiled: Record<'plain' | 'shared', ModuleCache> = { plain: new WeakMap(), shared: new WeakMap() };

export interface Team {
  threads: number;
  startWorker: StartWorker;
}

export class Workspace {
  /** At most one for each thread count. */
  private static readonly idle = new Map<number, { workspace: Workspace; keep: () => void }>();

  readonly pool: Pool | undefined;
  readonly threads: number;
  private readonly memory: WebAssembly.Memory;
  private readonly instances = new WeakMap<WasmModule, WebAssembly.Exports>();
  private usedBytes = 0;
  /** The whole memory. It is replaced when the memory grows, so keep addresses and not views. */
  reals: Float64Array;

  /** A workspace for one user, who gives it back with `release`. */
  static acquire(team?: Team): Workspace {
    const threads = team?.threads ?? 1;
    const spare = Workspace.idle.get(threads);
    Workspace.idle.delete(threads);
    spare?.keep();
    return spare?.workspace ?? new Workspace(team);
  }

  private constructor(team?: Team) {
    this.threads = team?.threads ?? 1;
    this.memory = new WebAssembly.Memory(
      team ? { initial: 1, maximum: MOST_PAGES, shared: true } : { initial: 1 },
    );
    this.pool = team && new Pool(this.memory, team.threads - 1, team.startWorker);
    this.reals = new Float64Array(this.memory.buffer);
  }

  release(): void {
    const { threads, pool } = this;
    if (Workspace.idle.has(threads) || pool?.broken || pool?.failure) {
      pool?.close();
      return;
    }
    this.usedBytes = 0;
    const keep = afterIdle(IDLE_MS, () => {
      Workspace.idle.delete(threads);
      pool?.close();
    });
    Workspace.idle.set(threads, { workspace: this, keep });
  }

  /** The address of `bytes` bytes, aligned for SIMD. They may hold an earlier user's numbers. */
  allocate(bytes: number): number {
    const address = this.usedBytes;
    const end = address + 16 * Math.ceil(bytes / 16);
    const pages = this.reals.byteLength / PAGE_BYTES;
    const needed = Math.ceil(end / PAGE_BYTES);
    if (needed > pages) {
      try {
        // Growing is slow and untouched pages are free, so leave room.
        this.memory.grow(Math.max(needed, Math.min(needed + (needed >> 2), MOST_PAGES)) - pages);
      } catch (cause) {
        const wanted = `${Math.ceil(end / 2 ** 20)} MiB of WebAssembly memory`;
        throw new BackendError(`The problem needs ${wanted}, more than is available (at most 4096).`, {
          cause,
        });
      }
      this.reals = new Float64Array(this.memory.buffer);
    }
    this.usedBytes = end;
    return address;
  }

  /** A function that runs all groups of a kernel. */
  bind(source: WasmModule, name: string, args: number[], groups: number): () => void {
    const module = this.compile(source);
    const imports = { env: { memory: this.memory } };
    const exports = cached(this.instances, source, () => new WebAssembly.Instance(module, imports).exports);
    const kernel = exports[name] as WasmFunction;
    if (this.pool && groups > 1) return this.pool.share(module, name, kernel, args, groups);
    return () => {
      for (let group = 0; group < groups; group++) kernel(...args, group, groups);
    };
  }

  private compile(source: WasmModule): WebAssembly.Module {
    const cache = this.pool ? compiled.shared : compiled.plain;
    try {
      return cached(cache, source, () => new WebAssembly.Module(source(this.pool !== undefined)));
    } catch (cause) {
      const needs = "WebAssembly SIMD, and 'wasm-unsafe-eval' under a content security policy";
      throw new BackendError(`The CPU back end needs ${needs}: ${messageOf(cause)}`, { cause });
    }
  }
}
