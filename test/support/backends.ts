import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { sharedDevice } from '../../src/backend/webgpu/device.js';
import { WebGpuBackend } from '../../src/backend/webgpu/webgpu-backend.js';

export const BACKENDS = ['cpu', 'webgpu'] as const;

export const openGpu = async (overrides = {}) => new WebGpuBackend(await sharedDevice(), overrides);

/** Every way in which kernels run. `cheapBarriers` selects the variants that hardware gets. */
export const VARIANTS = [
  { name: 'cpu, one thread', open: () => openCpu(0) },
  { name: 'cpu, three threads', open: () => openCpu(Infinity, 3) },
  { name: 'webgpu, software variants', open: () => openGpu({ cheapBarriers: false, arraysPerCall: 8 }) },
  { name: 'webgpu, hardware variants', open: () => openGpu({ cheapBarriers: true, arraysPerCall: 8 }) },
];

export async function using(open, use) {
  const backend = await open();
  try {
    return await use(backend);
  } finally {
    backend.dispose();
  }
}

export const upload = (backend, values) => backend.vector(values.length, (entries) => entries.set(values));

export function runAndRead(backend, step, ...outputs) {
  backend.bind(step)();
  return backend.read(outputs);
}

/** The real device, claiming other limits. */
export function withLimits(device, changes) {
  const limits = new Proxy(device.limits, { get: (target, key) => changes[key] ?? target[key] });
  return new Proxy(device, {
    get(target, key) {
      if (key === 'limits') return limits;
      return typeof target[key] === 'function' ? target[key].bind(target) : target[key];
    },
  });
}
