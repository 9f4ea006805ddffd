/**
 * A stand-in for a GPU whose work is free. It records the read-backs of a solve on a real adapter, and then plays them
 * to the same solve while it does nothing but copy each upload once. The time of that run is the host's alone.
 */

type Mode = 'record' | 'replay';

const nothing = (): void => {};
const INERT_PASS = { setPipeline: nothing, setBindGroup: nothing, dispatchWorkgroups: nothing, end: nothing };
const INERT_ENCODER = { beginComputePass: () => INERT_PASS, copyBufferToBuffer: nothing, finish: nothing };

export class FreeDevice {
  /** It calls itself hardware, so that it is given the work that a GPU is. */
  readonly device: GPUDevice;
  readonly counts = { bytesUp: 0, bytesDown: 0 };
  private mode: Mode = 'record';
  private tape: ArrayBuffer[] = [];
  private place = 0;
  /** As a driver's staging memory, it is used again and again. */
  private readonly staging = new Uint8Array(2 ** 24);

  constructor(private readonly real: GPUDevice) {
    const { limits, features, lost } = real;
    const fixed = { limits, features, lost, adapterInfo: { vendor: 'stand-in' } };
    const replaying = this.inertParts();
    const recording = { createBuffer: (descriptor: GPUBufferDescriptor) => this.recordingBuffer(descriptor) };
    this.device = new Proxy(real, {
      get: (_, key) => {
        const own = this.mode === 'replay' ? replaying : recording;
        const value = Reflect.get(fixed, key) ?? Reflect.get(own, key);
        const actual = value ?? Reflect.get(real, key);
        return !value && typeof actual === 'function' ? actual.bind(real) : actual;
      },
    });
  }

  async record<T>(solve: () => Promise<T>): Promise<T> {
    this.mode = 'record';
    this.tape = [];
    return solve();
  }

  /** Throws unless the solve asks for just what was recorded, or for nothing. */
  async replay<T>(solve: () => Promise<T>): Promise<T> {
    this.mode = 'replay';
    this.place = 0;
    Object.assign(this.counts, { bytesUp: 0, bytesDown: 0 });
    const result = await solve();
    if (this.place > 0 && this.place !== this.tape.length)
      throw new Error('The replay left the path of its recording');
    return result;
  }

  private recordingBuffer(descriptor: GPUBufferDescriptor): GPUBuffer {
    const buffer = this.real.createBuffer(descriptor);
    const mapped = buffer.getMappedRange.bind(buffer);
    buffer.getMappedRange = (...range) => {
      const bytes = mapped(...range);
      this.tape.push(bytes.slice(0));
      return bytes;
    };
    return buffer;
  }

  private inertParts(): object {
    const getMappedRange = (): ArrayBuffer => {
      const bytes = this.tape[this.place++];
      this.counts.bytesDown += bytes.byteLength;
      return bytes;
    };
    const writeBuffer = (_: unknown, _offset: number, data: ArrayBuffer | ArrayBufferView): void => {
      const bytes = ArrayBuffer.isView(data)
        ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
        : new Uint8Array(data);
      const { staging, counts } = this;
      for (let start = 0; start < bytes.length; start += staging.length)
        staging.set(bytes.subarray(start, start + staging.length));
      counts.bytesUp += bytes.length;
    };
    const mapAsync = async (): Promise<void> => {};
    return {
      createBuffer: ({ size }: GPUBufferDescriptor) => ({
        size,
        mapAsync,
        getMappedRange,
        unmap: nothing,
        destroy: nothing,
      }),
      createBindGroup: nothing,
      createCommandEncoder: () => INERT_ENCODER,
      pushErrorScope: nothing,
      popErrorScope: async () => null,
      queue: { submit: nothing, writeBuffer, onSubmittedWorkDone: async () => {} },
    };
  }
}
