import { overlay } from '../../bench/gpu-probe.js';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { offeredShuffleWidth, sharedDevice } from '../../src/backend/webgpu/device.js';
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

export const WITH_SUBGROUPS = {
  name: 'webgpu, subgroup variants',
  open: async () =>
    openGpu({
      cheapBarriers: true,
      arraysPerCall: 8,
      shuffleWidth: offeredShuffleWidth(await sharedDevice()),
    }),
};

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
  return overlay(device, { limits: overlay(device.limits, changes) });
}

/** The real device under another name, so that it is given the work of a hardware GPU. */
export function asHardware(device) {
  return overlay(device, {
    adapterInfo: { vendor: 'renamed', subgroupMinSize: device.adapterInfo.subgroupMinSize },
  });
}
