/** Finds WebGPU, in a browser or through Dawn, and keeps one device for all solves. */
import { BackendError, messageOf } from '../../common/errors.js';
import { importInNode, inNode } from '../platform.js';

/** Dawn crashes if its instance is collected while a device lives, so this reference is never dropped. */
let dawn: GPU | undefined;
const LEAST_SUBGROUP = 4;
let shared: Promise<GPUDevice> | undefined;

async function findGpu(): Promise<GPU> {
  if (globalThis.navigator?.gpu) return navigator.gpu;
  if (!inNode) {
    throw new BackendError(
      "This browser offers no WebGPU, which also needs https or localhost. Use backend: 'cpu' or 'auto'.",
    );
  }
  try {
    const { create } = await importInNode<typeof import('webgpu')>('webgpu');
    dawn ??= create([]);
    return dawn;
  } catch (cause) {
    const isMissing = (cause as { code?: string }).code === 'ERR_MODULE_NOT_FOUND';
    const complaint = isMissing
      ? 'WebGPU in Node needs the package webgpu. Run `npm install webgpu`'
      : `The package webgpu did not load (${messageOf(cause)}). Reinstall it`;
    throw new BackendError(`${complaint}, or use backend: 'cpu'.`, { cause });
  }
}

const OPTIONAL_FEATURES: readonly GPUFeatureName[] = ['subgroups', 'timestamp-query'];

/** Compatibility mode's lower limits, 128 lanes and 16 KiB of uniforms, suit every kernel. Its early forms had 4 of these. */
const LEAST_STORAGE_BUFFERS = 8;

/** Compatibility mode runs on OpenGL ES 3.1 and Direct3D 11, so it may have an adapter where core WebGPU has none. */
async function findAdapter(gpu: GPU): Promise<GPUAdapter> {
  const powerPreference = 'high-performance';
  const adapter =
    (await gpu.requestAdapter({ powerPreference })) ??
    (await gpu.requestAdapter({ powerPreference, featureLevel: 'compatibility' }));
  if (!adapter) {
    throw new BackendError("WebGPU found no adapter. Install a GPU driver, or use backend: 'cpu' or 'auto'.");
  }
  const buffers = adapter.limits.maxStorageBuffersPerShaderStage;
  if (buffers >= LEAST_STORAGE_BUFFERS) return adapter;
  const lack = `allows ${buffers} storage buffers in a shader, and the kernels need ${LEAST_STORAGE_BUFFERS}`;
  throw new BackendError(`The only WebGPU adapter ${lack}. Use backend: 'cpu' or 'auto'.`);
}

/** A new device with the adapter's own limits; the defaults would refuse a matrix of 128 MiB. */
export async function requestDevice(): Promise<GPUDevice> {
  const adapter = await findAdapter(await findGpu());
  const { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage } = adapter.limits;
  try {
    return await adapter.requestDevice({
      requiredFeatures: OPTIONAL_FEATURES.filter((feature) => adapter.features.has(feature)),
      requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage },
    });
  } catch (cause) {
    throw new BackendError(`The WebGPU adapter gave no device: ${messageOf(cause)}`, { cause });
  }
}

/** The library's own device. It keeps compiled pipelines between solves, and is replaced if it is lost. */
export function sharedDevice(): Promise<GPUDevice> {
  if (!shared) {
    shared = requestDevice();
    const forget = (): void => {
      shared = undefined;
    };
    shared.then((device) => device.lost).then(forget, forget);
  }
  return shared;
}

export function isSoftware({ adapterInfo: info }: GPUDevice): boolean {
  if (!info) return false;
  const names = `${info.architecture} ${info.device} ${info.description}`;
  return info.isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i.test(names);
}

/** The lanes that are sure to share a subgroup. */
export function offeredShuffleWidth({ features, adapterInfo }: GPUDevice): number {
  return features.has('subgroups') ? (adapterInfo?.subgroupMinSize ?? LEAST_SUBGROUP) : 1;
}

export function adapterName(device: GPUDevice): string {
  const { vendor, architecture } = device.adapterInfo ?? {};
  const name = [vendor, architecture].filter(Boolean).join(' ') || 'unnamed adapter';
  return isSoftware(device) ? `${name} (software)` : name;
}
