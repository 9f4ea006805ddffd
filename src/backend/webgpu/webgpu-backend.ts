/** The f32 back end. It allocates and binds, and leaves the order of the work to its `Commands`. */

import type { Backend, Capabilities, Hardware, Stats } from '../backend.js';
import { Fault } from '../fault.js';
import { type Call, callsOf, type Step } from '../kernel.js';
import type { Handle, Indices, Reals, Scalar, Vector } from '../memory.js';
import type { Dispatch } from './commands.js';
import { Commands } from './commands.js';
import { adapterName, isSoftware } from './device.js';
import { Faults } from './faults.js';
import { MAP_READ, Usage } from './flags.js';
import { link, toSingles, WORKGROUP_SIZE } from './link.js';
import { pipelineFor } from './pipelines.js';

/** Some drivers accept a binding of 2 GiB, and then read zeros from it. */
const LONGEST_BINDING_BYTES = 2 ** 31 - 256;
const SCALARS_PER_PAGE = 4096;
/** Enough threads to fill a large GPU. */
const MOST_GROUPS = 2048;
/** A software adapter pays dearly for each group, but lavapipe cuts a thread off after 65,535 loop turns. */
const SOFTWARE_WORK_PER_GROUP = 4096 * WORKGROUP_SIZE;
const SOFTWARE_LEAST_GROUPS = 4;

export class WebGpuBackend implements Backend {
  readonly name = 'webgpu';
  readonly stats: Stats = { dispatches: 0, readbacks: 0 };
  readonly capabilities: Capabilities;
  readonly hardware: Hardware;
  /** A handle's `buffer` is an index into this. */
  private readonly buffers: GPUBuffer[] = [];
  private readonly faults: Faults = new Faults(this.device);
  private readonly commands = new Commands(this.device, this.faults);
  /** The unused part of the allocation that scalars share. */
  private scalarPage: Vector | undefined;
  private readonly staging: GPUBuffer[] = [];

  /** Borrows `device`. `overrides` selects kernel variants, or lower limits. */
  constructor(
    private readonly device: GPUDevice,
    overrides: Partial<Capabilities> = {},
  ) {
    const { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage } = device.limits;
    this.hardware = { adapter: adapterName(device) };
    this.capabilities = {
      epsilon: 2 ** -23,
      longestArray: Math.floor(
        Math.min(maxBufferSize, maxStorageBufferBindingSize, LONGEST_BINDING_BYTES) / 4,
      ),
      arraysPerCall: maxStorageBuffersPerShaderStage,
      threads: 1,
      cheapBarriers: !isSoftware(device),
      termsPerThread: 4,
      shuffleWidth: 1,
      runsBesideHost: !isSoftware(device),
      isSinglePrecision: true,
      runsOnHost: false,
      cheapReads: false,
      waitMs: 0,
      ...overrides,
    };
  }

  vector(length: number, fill?: (entries: Reals) => void): Vector {
    const buffer = this.storage(length, fill && ((bytes) => fill(new Float32Array(bytes, 0, length))));
    return { kind: 'vector', buffer, offset: 0, length };
  }

  indices(length: number, fill?: (entries: Int32Array) => void): Indices {
    const buffer = this.storage(length, fill && ((bytes) => fill(new Int32Array(bytes, 0, length))));
    return { kind: 'indices', buffer, offset: 0, length };
  }

  scalar(value = 0): Scalar {
    const pageLength = Math.min(SCALARS_PER_PAGE, this.capabilities.longestArray);
    const page = this.scalarPage?.length ? this.scalarPage : this.vector(pageLength);
    this.scalarPage = { ...page, offset: page.offset + 1, length: page.length - 1 };
    const scalar: Scalar = { ...page, kind: 'scalar', length: 1 };
    if (value !== 0) this.write(scalar, [value]);
    return scalar;
  }

  groups(items: number, work: number): number {
    const useful = this.capabilities.cheapBarriers
      ? MOST_GROUPS
      : Math.max(SOFTWARE_LEAST_GROUPS, Math.ceil(work / SOFTWARE_WORK_PER_GROUP));
    const allowed = this.device.limits.maxComputeWorkgroupsPerDimension;
    return Math.max(1, Math.min(Math.ceil(items / WORKGROUP_SIZE), useful, allowed));
  }

  bind(step: Step): () => void {
    const dispatches = this.faults.watch(() => callsOf(step).map((call) => this.bindCall(call)));
    return () => {
      this.stats.dispatches += dispatches.length;
      this.commands.dispatch(dispatches);
    };
  }

  write(target: Vector | Scalar, values: ArrayLike<number>): void {
    this.writeAsIs(target, toSingles(values));
  }

  writeAsIs(target: Handle, entries: Reals | Int32Array): void {
    this.commands.write(this.buffers[target.buffer], 4 * target.offset, entries);
  }

  /** Only the part of a staging buffer that is in use is mapped. */
  async read(sources: readonly (Vector | Scalar)[]): Promise<Float64Array[]> {
    this.stats.readbacks++;
    const { staging } = this;
    const sizes = sources.map(({ length }) => 4 * Math.max(length, 1));
    const copy = (encoder: GPUCommandEncoder): void => {
      for (const [k, { buffer, offset, length }] of sources.entries()) {
        const target = this.stagingBuffer(k, sizes[k]);
        if (length > 0) encoder.copyBufferToBuffer(this.buffers[buffer], 4 * offset, target, 0, 4 * length);
      }
    };
    await this.commands.settle(copy, () =>
      Promise.all(sizes.map((size, k) => staging[k].mapAsync(MAP_READ, 0, size))),
    );
    return this.faults.guard(() =>
      sources.map(({ length }, k) => {
        const values = new Float64Array(new Float32Array(staging[k].getMappedRange(0, sizes[k]), 0, length));
        staging[k].unmap();
        return values;
      }),
    );
  }

  finish(): Promise<void> {
    return this.commands.settle(
      () => {},
      () => this.device.queue.onSubmittedWorkDone(),
    );
  }

  dispose(): void {
    this.commands.close();
    for (const buffer of [...this.buffers.splice(0), ...this.staging.splice(0)]) buffer.destroy();
  }

  private storage(length: number, fill?: (bytes: ArrayBuffer) => void): number {
    const { longestArray } = this.capabilities;
    if (length > longestArray) {
      throw new Fault(
        'webgpu',
        `an array of ${length} entries exceeds this WebGPU device's limit of ${longestArray}`,
      );
    }
    this.commands.checkIsOpen();
    const size = 4 * Math.max(length, 1);
    const usage = Usage.Storage | Usage.CopySource | Usage.CopyTarget;
    return this.faults.watch(() => {
      const buffer = this.device.createBuffer({ size, usage });
      const index = this.buffers.push(buffer) - 1;
      if (fill) {
        const bytes = new ArrayBuffer(size);
        fill(bytes);
        this.device.queue.writeBuffer(buffer, 0, bytes);
      }
      return index;
    });
  }

  private stagingBuffer(index: number, size: number): GPUBuffer {
    if (!(this.staging[index]?.size >= size)) {
      this.staging[index]?.destroy();
      this.staging[index] = this.device.createBuffer({ size, usage: Usage.MapRead | Usage.CopyTarget });
    }
    return this.staging[index];
  }

  private bindCall(call: Call): Dispatch {
    const { device } = this;
    const linked = link(call);
    const { bindings, constants } = linked;
    if (bindings.length > this.capabilities.arraysPerCall) {
      const limit = `this WebGPU device allows ${this.capabilities.arraysPerCall}`;
      throw new Fault(
        'webgpu',
        `the kernel ${call.kernel.name} needs ${bindings.length} buffers, and ${limit}`,
      );
    }
    const pipeline = pipelineFor(device, call.kernel.name, linked);
    const uniform = device.createBuffer({
      size: constants.byteLength,
      usage: Usage.Uniform | Usage.CopyTarget,
    });
    this.buffers.push(uniform);
    device.queue.writeBuffer(uniform, 0, constants);
    const bound = [uniform, ...bindings.map(({ buffer }) => this.buffers[buffer])];
    const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
    this.commands.waitFor(pipeline);
    return {
      pipeline,
      bindGroup: device.createBindGroup({ layout: pipeline.layout, entries }),
      groups: call.groups,
    };
  }
}
