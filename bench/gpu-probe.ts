/** Watches a real device: what is made on it, what crosses the bus, and how long each kernel runs. */
import { MAP_READ, Usage } from '../src/backend/webgpu/flags.js';

const QUERY_RESOLVE = 0x200;
/** The most that WebGPU allows in one set. */
const QUERIES = 4096;

/** `target`, with some members replaced. */
export function overlay<T extends object>(target: T, members: Partial<Record<keyof T, unknown>>): T {
  return new Proxy(target, {
    get(_, key) {
      const member = key in members ? members[key as keyof T] : target[key as keyof T];
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
}

export class Probe {
  /** Give this to a solve. */
  readonly device: GPUDevice;
  readonly counts = { pipelines: 0, bindGroups: 0, bytesUp: 0, bytesDown: 0 };
  private readonly queries: GPUQuerySet | undefined;
  private timed: string[] = [];

  /** With `times`, each dispatch gets a pass of its own, as only passes have timestamps. */
  constructor(
    private readonly real: GPUDevice,
    times = false,
  ) {
    const { counts } = this;
    if (times && real.features.has('timestamp-query'))
      this.queries = real.createQuerySet({ type: 'timestamp', count: QUERIES });
    this.device = overlay(real, {
      createComputePipelineAsync(descriptor: GPUComputePipelineDescriptor) {
        counts.pipelines++;
        return real.createComputePipelineAsync(descriptor);
      },
      createBindGroup(descriptor: GPUBindGroupDescriptor) {
        counts.bindGroups++;
        return real.createBindGroup(descriptor);
      },
      createCommandEncoder: () => this.encoder(),
      queue: overlay(real.queue, {
        writeBuffer(buffer: GPUBuffer, offset: number, data: ArrayBuffer) {
          counts.bytesUp += data.byteLength;
          real.queue.writeBuffer(buffer, offset, data);
        },
      }),
    });
  }

  /** The milliseconds of each dispatch since the last call, by kernel, for as many as the set of queries holds. */
  async kernelTimes(): Promise<Map<string, number[]>> {
    const { real, queries, timed } = this;
    const times = new Map<string, number[]>();
    this.timed = [];
    if (!queries || timed.length === 0) return times;
    const size = 16 * timed.length;
    const resolved = real.createBuffer({ size, usage: QUERY_RESOLVE | Usage.CopySource });
    const staging = real.createBuffer({ size, usage: Usage.MapRead | Usage.CopyTarget });
    const encoder = real.createCommandEncoder();
    encoder.resolveQuerySet(queries, 0, 2 * timed.length, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, staging, 0, size);
    real.queue.submit([encoder.finish()]);
    await staging.mapAsync(MAP_READ);
    const stamps = new BigUint64Array(staging.getMappedRange());
    for (const [k, name] of timed.entries())
      times.set(name, [...(times.get(name) ?? []), Number(stamps[2 * k + 1] - stamps[2 * k]) / 1e6]);
    for (const buffer of [resolved, staging]) buffer.destroy();
    return times;
  }

  private encoder(): GPUCommandEncoder {
    const encoder = this.real.createCommandEncoder();
    return overlay(encoder, {
      copyBufferToBuffer: (from: GPUBuffer, start: number, to: GPUBuffer, place: number, size: number) => {
        this.counts.bytesDown += size;
        encoder.copyBufferToBuffer(from, start, to, place, size);
      },
      ...(this.queries && { beginComputePass: () => this.timedPasses(encoder) }),
    });
  }

  private timedPasses(encoder: GPUCommandEncoder): object {
    let [pipeline, bindGroup]: [GPUComputePipeline?, GPUBindGroup?] = [];
    return {
      setPipeline(chosen: GPUComputePipeline) {
        pipeline = chosen;
      },
      setBindGroup(_: number, chosen: GPUBindGroup) {
        bindGroup = chosen;
      },
      dispatchWorkgroups: (groups: number) => {
        if (!pipeline || !this.queries) return;
        const place = 2 * this.timed.length;
        const stamps = {
          querySet: this.queries,
          beginningOfPassWriteIndex: place,
          endOfPassWriteIndex: place + 1,
        };
        if (place < QUERIES) this.timed.push(pipeline.label);
        const pass = encoder.beginComputePass(place < QUERIES ? { timestampWrites: stamps } : {});
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindGroup);
        pass.dispatchWorkgroups(groups);
        pass.end();
      },
      end() {},
    };
  }
}
