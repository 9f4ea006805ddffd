import { afterEach, expect, it, vi } from 'vitest';

const MIB = 2 ** 20;
const PAGES_PER_MIB = 16;
const { Memory } = WebAssembly;

/** The library, with no memory left over, on a host that reserves and grows real memories only up to these MiB. */
function onHost({ reserves = Infinity, grows = Infinity }) {
  vi.resetModules();
  WebAssembly.Memory = class extends Memory {
    constructor(limits) {
      if (limits.maximum > reserves * PAGES_PER_MIB) throw new RangeError('Out of memory');
      super(limits);
    }

    grow(pages) {
      if (this.buffer.byteLength / MIB + pages / PAGES_PER_MIB > grows) throw new RangeError('Out of memory');
      return super.grow(pages);
    }
  };
  return import('../../src/backend/cpu/cpu-backend.js');
}

afterEach(() => {
  WebAssembly.Memory = Memory;
});

const allocate = (backend, mebibytes) => backend.vector((mebibytes * MIB) / 8);

it('memory grows with no room to spare if it must, and an error says where it stopped', async () => {
  const backend = await (await onHost({ grows: 41 })).openCpu(0);
  const vector = allocate(backend, 40);
  expect(() => allocate(backend, 10)).toThrow(
    /needs 5[01] MiB .* refused to grow it that far from 4[01] MiB/,
  );
  backend.write(vector, [7]);
  expect((await backend.read([vector]))[0][0]).toBe(7);
  backend.dispose();
});

it('threads share a smaller memory if the largest is refused, and an error names its size', async () => {
  const backend = await (await onHost({ reserves: 100 })).openCpu(Infinity, 2);
  const { compute } = await import('../../src/kernels/compute.js');
  expect(backend.capabilities.threads).toBe(2);
  const [x, total] = [allocate(backend, 60), backend.scalar()];
  backend.bind(compute(backend, { x, total }, 'x = 2\ntotal = sum(x)'))();
  expect((await backend.read([total]))[0][0]).toBe(2 * x.length);
  expect(() => allocate(backend, 10)).toThrow(/needs 7[01] MiB .*at most 64\).*threads: 1/);
  backend.dispose();
});

it('with no shared memory at all, there is one thread', async () => {
  const backend = await (await onHost({ reserves: 0 })).openCpu(Infinity, 2);
  expect(backend.capabilities.threads).toBe(1);
  expect(allocate(backend, 20).length).toBe((20 * MIB) / 8);
  backend.dispose();
});
