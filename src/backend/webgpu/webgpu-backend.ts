/** The f32 back end. Calls gather in one compute pass until the host has to write or wait. */
import type { Backend, Capabilities, Hardware, Stats } from '../backend.js';
import { Fault } from '../fault.js';
import { type Call, callsOf, type Step } from '../kernel.js';
import type { Indices, Reals, Scalar, Vector } from '../memory.js';
import { adapterName, isSoftware } from './device.js';
import { Faults } from './faults.js';
import { MAP_READ, Usage } from './flags.js';
import { link, saturate, WORKGROUP_SIZE } from './link.js';
import { pipelineFor } from './pipelines.js';

/** Some drivers accept a binding of 2 GiB, and then read zeros from it. */
const LONGEST_BINDING_BYTES = 2 ** 31 - 256;
const SCALARS_PER_PAGE = 4096;
/** Enough threads to fill a large GPU. */
const MOST_GROUPS = 2048;
/** A software adapter pays dearly for each group, but lavapipe cuts a thread off after 65,535 loop turns. */
const SOFTWARE_WORK_PER_GROUP = 4096 * WORKGROUP_SIZE;
const SOFTWARE_LEAST_GROUPS = 4;

interface Dispatch {
  pipeline: GPUComputePipeline;
  bindGroup: GPUBindGroup;
  groups: number;
}

export class WebGpuBackend implements Backend {
  readonly name = 'webgpu';
  readonly stats: Stats = { dispatches: 0, readbacks: 0 };
  readonly capabilities: Capabilities;
  readonly hardware: Hardware;
  /** A handle's `buffer` is an index into this. */
  private readonly buffers: GPUBuffer[] = [];
  private readonly faults: Faults = new Faults(this.device);
  private queued: (readonly Dispatch[])[] = [];
  /** The unused part of the allocation that scalars share. */
  private scalarPage: Vector | undefined;
  private staging: GPUBuffer[] = [];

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
      ...overrides,
    };
  }

  vector(length: number, fill?: (entries: Reals) => void): Vector {
    const buffer = this.storage(length, fill && ((bytes) => fill(new Float32Array(bytes, 0, length))));
    return { kind: 'vector', buffer, offset: 0, length };
  }

  indices(length: number, fill: (entries: Int32Array) => void): Indices {
    const buffer = this.storage(length, (bytes) => fill(new Int32Array(bytes, 0, length)));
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
      this.queued.push(dispatches);
    };
  }

  write(target: Vector | Scalar, values: ArrayLike<number>): void {
    const entries = new Float32Array(values.length);
    for (let i = 0; i < entries.length; i++) entries[i] = saturate(values[i]);
    this.faults.watch(() => {
      this.submit();
      this.device.queue.writeBuffer(this.buffers[target.buffer], 4 * target.offset, entries);
    });
  }

  async read(sources: readonly (Vector | Scalar)[]): Promise<Float64Array[]> {
    this.stats.readbacks++;
    const mapping = this.faults.watch(() => {
      const targets = sources.map(({ length }, i) => this.stagingBuffer(i, 4 * length));
      this.submit((encoder) => {
        for (const [i, { buffer, offset, length }] of sources.entries()) {
          encoder.copyBufferToBuffer(this.buffers[buffer], 4 * offset, targets[i], 0, 4 * length);
        }
      });
      return Promise.all(targets.map((target) => target.mapAsync(MAP_READ)));
    });
    await this.faults.settle(mapping);
    return this.faults.guard(() =>
      sources.map(({ length }, i) => {
        const values = new Float64Array(new Float32Array(this.staging[i].getMappedRange(), 0, length));
        this.staging[i].unmap();
        return values;
      }),
    );
  }

  async finish(): Promise<void> {
    const done = this.faults.watch(() => {
      this.submit();
      return this.device.queue.onSubmittedWorkDone();
    });
    return this.faults.settle(done);
  }

  dispose(): void {
    this.queued = [];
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

  private stagingBuffer(index: number, bytes: number): GPUBuffer {
    if (!(this.staging[index]?.size >= bytes)) {
      this.staging[index]?.destroy();
      const usage = Usage.MapRead | Usage.CopyTarget;
      this.staging[index] = this.device.createBuffer({ size: Math.max(bytes, 4), usage });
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
    const { pipeline, layout } = pipelineFor(device, call.kernel.name, linked);
    const uniform = device.createBuffer({
      size: constants.byteLength,
      usage: Usage.Uniform | Usage.CopyTarget,
    });
    this.buffers.push(uniform);
    device.queue.writeBuffer(uniform, 0, constants);
    const bound = [uniform, ...bindings.map(({ buffer }) => this.buffers[buffer])];
    const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
    return { pipeline, bindGroup: device.createBindGroup({ layout, entries }), groups: call.groups };
  }

  /** Submits the queued dispatches, followed by any copies. */
  private submit(copy?: (encoder: GPUCommandEncoder) => void): void {
    if (this.queued.length === 0 && !copy) return;
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    for (const { pipeline, bindGroup, groups } of this.queued.flat()) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.dispatchWorkgroups(groups);
    }
    pass.end();
    this.queued = [];
    copy?.(encoder);
    this.device.queue.submit([encoder.finish()]);
  }
}
