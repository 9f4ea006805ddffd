/** The work of one back end on a device's queue, in order. Dispatches gather until the host has to write or wait. */
import { lazy } from '../../common/cache.js';
import { BackendError } from '../../common/errors.js';
import type { Reals } from '../memory.js';
import type { Faults } from './faults.js';
import type { Pipeline } from './pipelines.js';

export interface Dispatch {
  readonly pipeline: Pipeline;
  readonly bindGroup: GPUBindGroup;
  readonly groups: number;
}

/** A driver's watchdog times each submission, so a long run of dispatches is cut into several. */
const MOST_DISPATCHES = 128;
const RELAY_BYTES = 2 ** 20;

export class Commands {
  private dispatches: Dispatch[] = [];
  /** What cannot be handed over until the pipelines are compiled. */
  private readonly backlog: (() => void)[] = [];
  private readonly compiling = new Set<Promise<void>>();
  private readonly relay = lazy(() => new Uint8Array(RELAY_BYTES));
  private isClosed = false;

  constructor(
    private readonly device: GPUDevice,
    private readonly faults: Faults,
  ) {}

  /** Notes a pipeline that dispatches will use. */
  waitFor({ pipeline, compiled }: Pipeline): void {
    if (!pipeline) this.compiling.add(compiled);
  }

  dispatch(dispatches: readonly Dispatch[]): void {
    for (const dispatch of dispatches) this.dispatches.push(dispatch);
  }

  write(buffer: GPUBuffer, offset: number, entries: Reals | Int32Array): void {
    // Deno does not survive a write of no bytes.
    if (entries.length === 0) return;
    const earlier = this.dispatches.splice(0);
    const mustWait = this.backlog.length > 0 || earlier.some(({ pipeline }) => !pipeline.pipeline);
    const data = mustWait ? entries.slice() : entries;
    const action = (): void => {
      this.submit(earlier);
      this.writeBuffer(buffer, offset, data);
    };
    if (mustWait) this.backlog.push(action);
    else this.faults.watch(action);
  }

  /** Submits all work so far, followed by `copy`, and waits for `ending`. */
  async settle(copy: (encoder: GPUCommandEncoder) => void, ending: () => Promise<unknown>): Promise<void> {
    while (this.compiling.size > 0) {
      const waited = [...this.compiling];
      await this.faults.settle(Promise.all(waited));
      for (const compiled of waited) this.compiling.delete(compiled);
    }
    this.checkIsOpen();
    const ended = this.faults.watch(() => {
      for (const action of this.backlog.splice(0)) action();
      this.submit(this.dispatches.splice(0), copy);
      return ending();
    });
    await this.faults.settle(ended);
  }

  /** A run that was aborted may have left work behind, which must not go on. */
  checkIsOpen(): void {
    if (this.isClosed) throw new BackendError('This back end has been disposed of.');
  }

  close(): void {
    this.isClosed = true;
    this.dispatches = [];
    this.backlog.length = 0;
  }

  /** Dawn crashes on shared memory, and browsers refuse a view of 2 GiB or more. Those go by way of a small array. */
  private writeBuffer(buffer: GPUBuffer, offset: number, entries: Reals | Int32Array): void {
    const { queue } = this.device;
    const isPlain = entries.buffer instanceof ArrayBuffer && entries.buffer.byteLength < 2 ** 31;
    if (isPlain) return void queue.writeBuffer(buffer, offset, entries);
    const bytes = new Uint8Array(entries.buffer, entries.byteOffset, entries.byteLength);
    for (let start = 0; start < bytes.length; start += RELAY_BYTES) {
      const part = bytes.subarray(start, start + RELAY_BYTES);
      this.relay().set(part);
      queue.writeBuffer(buffer, offset + start, this.relay().subarray(0, part.length));
    }
  }

  private submit(dispatches: readonly Dispatch[], copy?: (encoder: GPUCommandEncoder) => void): void {
    const count = Math.max(Math.ceil(dispatches.length / MOST_DISPATCHES), copy ? 1 : 0);
    for (let k = 0; k < count; k++) {
      const encoder = this.device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const { pipeline, bindGroup, groups } of dispatches.slice(
        k * MOST_DISPATCHES,
        (k + 1) * MOST_DISPATCHES,
      )) {
        pass.setPipeline(pipeline.pipeline as GPUComputePipeline);
        pass.setBindGroup(0, bindGroup);
        pass.dispatchWorkgroups(groups);
      }
      pass.end();
      if (k === count - 1) copy?.(encoder);
      this.device.queue.submit([encoder.finish()]);
    }
  }
}
