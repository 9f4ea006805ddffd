import { BackendError } from '../common/errors.js';
import type { Backend, BackendName, Capabilities } from './backend.js';
import { isSoftware, sharedDevice } from './webgpu/device.js';
import { emptyWaitOf } from './webgpu/empty-wait.js';
import { WebGpuBackend } from './webgpu/webgpu-backend.js';

export interface BackendOptions {
  /** `'auto'`, the default, takes a hardware GPU for a large problem and the CPU otherwise. */
  backend?: BackendName | 'auto';
  /** A device to run on, which stays the caller's. With `'auto'` it selects WebGPU. */
  device?: GPUDevice;
  /** CPU threads, the calling one included. Default: the cores, up to 8. */
  threads?: number;
}

export interface Needs {
  /** Multiplications in one pass over the problem. */
  work: number;
  /** Names the part that cannot run on WebGPU, if there is one. */
  cpuOnly?: string;
  /** Whether the automatic choice starts with a stage that the CPU ends before a GPU would have the data. */
  startsOnCpu?: boolean;
}

/** Below this, the CPU's steps of a window take no longer than a GPU's set-up and its waits. */
const LEAST_GPU_WORK = 2 ** 21;
/** Where a wait takes longer than this, that work grows in proportion. */
const USUAL_WAIT_MS = 10;

/** Finds the kernel variants that suit a device. */
export type Tuner = (device: GPUDevice) => Promise<Partial<Capabilities>>;

/** The GPU that the options choose for this work. Nothing means the CPU. */
export async function openGpu(
  { backend = 'auto', device }: BackendOptions,
  { work, cpuOnly }: Needs,
  tune: Tuner,
): Promise<Backend | undefined> {
  if (backend === 'webgpu' && cpuOnly)
    throw new BackendError(`${cpuOnly} runs on the CPU only. Use backend: 'cpu' or 'auto'.`);
  if (backend === 'cpu' || cpuOnly) return undefined;
  const chosen = device ?? (await (backend === 'webgpu' ? sharedDevice() : worthwhileDevice(work)));
  if (!chosen) return undefined;
  const waitMs = await emptyWaitOf(chosen);
  // A small problem waits on its dispatches, whatever the variant. Software has only one that is not slow.
  const variant = work >= LEAST_GPU_WORK && !isSoftware(chosen) ? await tune(chosen) : {};
  return new WebGpuBackend(chosen, { waitMs, ...variant });
}

async function worthwhileDevice(work: number): Promise<GPUDevice | undefined> {
  const found = work >= LEAST_GPU_WORK ? await hardwareDevice() : undefined;
  return found && work * USUAL_WAIT_MS >= LEAST_GPU_WORK * (await emptyWaitOf(found)) ? found : undefined;
}

/** The search is slow and its answer does not change, so a failed one is not repeated. */
let noHardware = false;

async function hardwareDevice(): Promise<GPUDevice | undefined> {
  const device = noHardware ? undefined : await sharedDevice().catch(() => undefined);
  noHardware = !device || isSoftware(device);
  return noHardware ? undefined : device;
}
