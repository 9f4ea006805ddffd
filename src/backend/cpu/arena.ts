/** WebAssembly memory, with the kernel instances and the workers that are tied to it. */
import { cached } from '../../common/cache.js';
import { BackendError, messageOf } from '../../common/errors.js';
import type { WasmModule } from '../kernel.js';
import { afterIdle } from '../platform.js';
import { type Block, FreeList } from './free-list.js';
import type { WasmFunction } from './jobs.js';
import { Pool } from './pool.js';
import type { StartWorker } from './workers.js';

const PAGE_BYTES = 65_536;
const MOST_PAGES = 65_536;
/** 16 MiB. A host that refuses this has no shared memory to give. */
const LEAST_SHARED_PAGES = 256;
/** Growing is slow and untouched pages are free, so these shares are asked for on top, in turn. */
const SPARE_SHARES = [1 / 4, 1 / 16, 0];
export const MEMORY_BYTES = PAGE_BYTES * MOST_PAGES;
/** Memory cannot shrink, so an idle arena is dropped whole. Until then the next solve reuses it. */
const IDLE_MS = 3000;
/** Each memory reserves gigabytes of addresses, and each team has workers. So further solves share these. */
const [MOST_MEMORIES, MOST_TEAMS] = [16, 3];

type ModuleCache = WeakMap<WasmModule, WebAssembly.Module>;
const compiled: Record<'plain' | 'shared', ModuleCache> = { plain: new WeakMap(), shared: new WeakMap() };

export interface Team {
  threads: number;
  startWorker: StartWorker;
}

const mebibytes = (pages: number): number => Math.ceil((pages * PAGE_BYTES) / 2 ** 20);

/** Shared memory reserves its maximum at once, which a host may refuse. Then half as much is asked for. */
function newMemory(shared: boolean, maximum = MOST_PAGES): { memory: WebAssembly.Memory; maximum: number } {
  try {
    return {
      memory: new WebAssembly.Memory(shared ? { initial: 1, maximum, shared } : { initial: 1 }),
      maximum,
    };
  } catch (cause) {
    if (shared && maximum > LEAST_SHARED_PAGES) return newMemory(shared, maximum / 2);
    throw new BackendError(`The CPU back end got no WebAssembly memory: ${messageOf(cause)}`, { cause });
  }
}

export class Arena {
  private static readonly open = new Set<Arena>();

  readonly pool: Pool | undefined;
  readonly threads: number = this.team?.threads ?? 1;
  private readonly memory: WebAssembly.Memory;
  private readonly mostPages: number;
  private readonly instances = new WeakMap<WasmModule, WebAssembly.Exports>();
  private readonly free = new FreeList();
  private users = 0;
  private stopIdling: (() => void) | undefined;
  /** The whole memory. It is replaced when the memory grows, so keep addresses and not views. */
  reals: Float64Array;

  /** An arena until `release`. In a crowd, it is the emptiest of those in use. */
  static acquire(team?: Team): Arena {
    const inUse = Arena.alike(team).filter(({ users }) => users > 0);
    if (inUse.length < (team ? MOST_TEAMS : MOST_MEMORIES)) return Arena.acquireAlone(team);
    return inUse.reduce((a, b) => (b.free.usedBytes < a.free.usedBytes ? b : a)).enter();
  }

  /** For work inside a callback, whose views would die if their memory grew. */
  static acquireAlone(team?: Team): Arena {
    return (Arena.alike(team).find(({ users }) => users === 0) ?? new Arena(team)).enter();
  }

  private static alike(team?: Team): Arena[] {
    return [...Arena.open].filter(
      ({ threads, pool, isSound }) =>
        isSound && threads === (team?.threads ?? 1) && pool?.startWorker === team?.startWorker,
    );
  }

  private constructor(private readonly team?: Team) {
    const { memory, maximum } = newMemory(team !== undefined);
    this.memory = memory;
    this.mostPages = maximum;
    this.pool = team && new Pool(this.memory, team.threads - 1, team.startWorker);
    this.reals = new Float64Array(this.memory.buffer);
    Arena.open.add(this);
  }

  /** Ends one user's stay, and frees what it allocated. */
  release(blocks: readonly Block[]): void {
    this.free.giveBack(blocks);
    if (--this.users > 0) return;
    const hasSpare = Arena.alike(this.team).some((other) => other !== this && other.users === 0);
    if (hasSpare || !this.isSound) this.close();
    else this.stopIdling = afterIdle(IDLE_MS, () => this.close());
  }

  /** Aligned for SIMD. The bytes may hold an earlier user's numbers. */
  allocate(bytes: number): Block {
    const block = this.free.take(16 * Math.ceil(bytes / 16));
    try {
      this.growTo(Math.ceil(block.end / PAGE_BYTES));
    } catch (error) {
      this.free.giveBack([block]);
      throw error;
    }
    return block;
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

  private get isSound(): boolean {
    return this.pool?.failure === undefined;
  }

  private growTo(needed: number): void {
    const { memory, mostPages } = this;
    const pages = this.reals.byteLength / PAGE_BYTES;
    if (needed <= pages) return;
    const needs = `The problem needs ${mebibytes(needed)} MiB of WebAssembly memory`;
    if (needed > mostPages) {
      const reason =
        mostPages < MOST_PAGES ? ' This host shares no more between threads, so try threads: 1.' : '';
      throw new BackendError(`${needs}, more than is available (at most ${mebibytes(mostPages)}).${reason}`);
    }
    let cause: unknown;
    for (const share of SPARE_SHARES) {
      try {
        memory.grow(Math.min(needed + Math.floor(share * needed), mostPages) - pages);
        this.reals = new Float64Array(memory.buffer);
        return;
      } catch (refusal) {
        cause = refusal;
      }
    }
    throw new BackendError(
      `${needs}, but this host refused to grow it that far from ${mebibytes(pages)} MiB.`,
      { cause },
    );
  }

  private enter(): this {
    this.users++;
    this.stopIdling?.();
    return this;
  }

  private close(): void {
    Arena.open.delete(this);
    this.pool?.close();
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
