/** Dense square systems that need not be symmetric, in f64 on the CPU. */
import { openCpu } from '../../backend/cpu/cpu-backend.js';
import type { Kernel } from '../../backend/kernel.js';
import type { Pause } from '../../backend/platform.js';
import { dot, tabulate } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { denseModule } from '../../operators/resident.js';
import { inSlices } from './cholesky.js';

const ELIMINATE: Kernel = {
  name: 'eliminate',
  wasm: denseModule,
  parameters: { size: 'count', from: 'count', to: 'count', M: 'out', order: 'out' },
};

/** Gives b ↦ M⁻¹ b, which is not finite if M is singular. */
export async function factorLu(
  M: Float64Array,
  size: number,
  pause: Pause,
): Promise<(b: Float64Array) => Float64Array> {
  const backend = await openCpu(0);
  try {
    const args = { size, M: upload(backend, M), order: upload(backend, tabulate(size, Number)) };
    await inSlices(backend, ELIMINATE, args, pause);
    const [LU, order] = await backend.read([args.M, args.order]);
    return (b) => {
      const x = order.map((i) => b[i]);
      for (let i = 0; i < size; i++) x[i] -= dot(LU.subarray(i * size, i * size + i), x);
      for (let i = size - 1; i >= 0; i--) {
        const known = dot(LU.subarray(i * size + i + 1, (i + 1) * size), x.subarray(i + 1));
        x[i] = (x[i] - known) / LU[i * size + i];
      }
      return x;
    };
  } finally {
    backend.dispose();
  }
}
