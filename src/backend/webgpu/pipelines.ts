import { cached } from '../../common/cache.js';
import { COMPUTE_STAGE } from './flags.js';
import type { Linked } from './link.js';

export interface Pipeline {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

const pipelines = new WeakMap<GPUDevice, Map<string, Pipeline>>();

/** Compiles each distinct shader once for a device. */
export function pipelineFor(device: GPUDevice, label: string, { code, bindings }: Linked): Pipeline {
  const known = cached(pipelines, device, () => new Map<string, Pipeline>());
  return cached(known, code, () => {
    const storage = bindings.map(
      ({ written }): GPUBufferBindingType => (written ? 'storage' : 'read-only-storage'),
    );
    // An automatic layout would drop the bindings that the compiler finds unused.
    const layout = device.createBindGroupLayout({
      entries: ['uniform' as const, ...storage].map((type, binding) => ({
        binding,
        visibility: COMPUTE_STAGE,
        buffer: { type },
      })),
    });
    const pipeline = device.createComputePipeline({
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ label, code }), entryPoint: 'entry' },
    });
    return { pipeline, layout };
  });
}
