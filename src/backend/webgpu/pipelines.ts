import { cached } from '../../common/cache.js';
import { COMPUTE_STAGE } from './flags.js';
import type { Linked } from './link.js';

export interface Pipeline {
  /** Set once `compiled` has resolved. */
  pipeline?: GPUComputePipeline;
  compiled: Promise<void>;
  layout: GPUBindGroupLayout;
}

const pipelines = new WeakMap<GPUDevice, Map<string, Pipeline>>();

/** Compiles each distinct shader once for a device, beside the others and beside the host's own work. */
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
    const compiling = device.createComputePipelineAsync({
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ label, code }), entryPoint: 'entry' },
    });
    const made: Pipeline = {
      layout,
      compiled: compiling.then((pipeline) => {
        made.pipeline = pipeline;
      }),
    };
    // The next solve must hear the compiler's own complaint too.
    made.compiled.catch(() => known.delete(code));
    return made;
  });
}
