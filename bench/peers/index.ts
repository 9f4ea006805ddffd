/** The peers of this folder's `package.json`, which only `npm run bench` installs. These are the parts that it calls. */
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

const require = createRequire(resolve('bench/peers/package.json'));

export interface Scs {
  ScsSettings: new () => Record<string, number | boolean>;
  setDefaultSettings(settings: object): void;
  solve(data: object, cone: object, settings: object): { x: number[] };
}

export const loadScs = (): Promise<Scs> => require('scs-solver')();

export const loadYalps = async (): Promise<{ solve(model: object): { result: number } }> => require('yalps');

export interface GpuJs {
  createKernel(source: string, settings: object): (...inputs: unknown[]) => unknown;
  createPipeline(
    plan: (...inputs: unknown[]) => unknown,
  ): ((...inputs: unknown[]) => Promise<Float32Array>) & { executorKind: string };
  input(values: Float32Array, size: number[]): unknown;
}

/** gpu.js finds its device through `navigator`, so that is made to give this one. */
export function loadGpuJs(device: GPUDevice): GpuJs {
  // The project's own Dawn, not the older one that comes with gpu.js, has the constants that it expects to be global.
  Object.assign(globalThis, createRequire(resolve('package.json'))('webgpu').globals);
  const adapter = { limits: device.limits, requestDevice: async () => device };
  Object.defineProperty(globalThis, 'navigator', {
    value: { gpu: { requestAdapter: async () => adapter } },
    configurable: true,
  });
  const { GPU, input } = require('gpu.js');
  return Object.assign(new GPU({ mode: 'webgpu' }), { input });
}
