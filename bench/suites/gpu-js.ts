import { napUntil } from '../../src/backend/platform.js';
import { sharedDevice } from '../../src/backend/webgpu/device.js';
import { adapterCaveat, type Row, race, type Table, time } from '../../src/benchmark/measure.js';
import { seededRandom } from '../../src/benchmark/planted.js';
import { box, cq, dense, operatorNorm, solve, splitFeasibility } from '../../src/index.js';
import { type GpuJs, loadGpuJs } from '../peers/index.js';
import type { Setting } from './setting.js';

const STEPS = 100;
const SHAPES = [
  [1024, 1024],
  [2048, 512],
];
/** x stays within [0, 1], and Ax is wanted within this band. */
const [LOWER, UPPER] = [1, 2];

/** The same dense CQ steps on the same device, from the host's matrix to the host's point. */
export async function gpuJsSuite({ adapter }: Setting): Promise<Table[]> {
  if (!adapter) return [];
  const peer = loadGpuJs(await sharedDevice());
  const rows: Row[] = [];
  for (const [m, n] of SHAPES) {
    const random = seededRandom(1);
    const A = dense({ rows: m, cols: n, values: new Float64Array(m * n).map(() => 2 * random() - 1) });
    const step = 1 / (await operatorNorm(A)) ** 2;
    const problem = (): ReturnType<typeof splitFeasibility> =>
      splitFeasibility({
        sets: [box({ lower: 0, upper: 1 })],
        outputs: [{ A, sets: [box({ lower: LOWER, upper: UPPER })] }],
      });
    const loop = loopIn(peer, m, n, step);
    const matrix = peer.input(Float32Array.from(A.values), [n, m]);
    await loop(matrix, new Float32Array(n));
    const options = { backend: 'webgpu', method: cq({ step }), maxIterations: STEPS } as const;
    // Both wait in the same way, which leaves a software adapter all the cores.
    const [ours, theirs] = await race(
      () => time(() => solve(problem(), options)),
      () => time(() => napUntil(loop(matrix, new Float32Array(n)))),
    );
    const difference = ours.value.x.reduce(
      (most, entry, j) => Math.max(most, Math.abs(entry - theirs.value[j])),
      0,
    );
    if (!(difference < 1e-4)) throw new Error(`The two loops differ by ${difference}`);
    rows.push({
      matrix: `${m} x ${n}`,
      ms: ours.ms,
      'gpu.js ms': theirs.ms,
      'its executor': loop.executorKind,
      difference,
      'speed-up': theirs.ms / ours.ms,
    });
  }
  const notes = adapterCaveat(adapter);
  return [{ title: `${STEPS} dense CQ steps beside gpu.js: ${adapter}`, rows, notes }];
}

/** Its fastest form: two kernels, unrolled into one submission. */
function loopIn(gpu: GpuJs, m: number, n: number, step: number): ReturnType<GpuJs['createPipeline']> {
  const miss = gpu.createKernel(
    `function (A, x) {
      let sum = 0;
      for (let j = 0; j < ${n}; j++) sum += A[this.thread.x][j] * x[j];
      return sum - Math.min(Math.max(sum, ${LOWER}), ${UPPER});
    }`,
    { output: [m] },
  );
  const descend = gpu.createKernel(
    `function (A, r, x) {
      let sum = 0;
      for (let i = 0; i < ${m}; i++) sum += A[i][this.thread.x] * r[i];
      return Math.min(Math.max(x[this.thread.x] - ${step} * sum, 0), 1);
    }`,
    { output: [n] },
  );
  return gpu.createPipeline((A, start) => {
    let x = start;
    for (let k = 0; k < STEPS; k++) x = descend(A, miss(A, x), x);
    return x;
  });
}
