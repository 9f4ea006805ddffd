import {
  adapterCaveat,
  geometricMean,
  type Row,
  type Table,
  type Timed,
  time,
} from '../../src/benchmark/measure.js';
import { HEADLINE, LARGE, nameOf, planted, TABLE_ONE } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import { timeSolve } from '../../src/benchmark/timed-solve.js';
import type { Result } from '../../src/index.js';
import { PDLP, solveWithHighs } from '../highs.js';
import type { Setting } from './setting.js';

/** Whole solves with the automatic choice, on both back ends, beside HiGHS. */
export async function solvesSuite({ highs, adapter }: Setting): Promise<Table[]> {
  const onCpu: Row[] = [];
  const onGpu: Row[] = [];
  const headline: number[] = [];
  for (const shape of [...TABLE_ONE, LARGE]) {
    const system = planted(shape);
    const peer = await time(() => solveWithHighs(highs, system, PDLP));
    const ours = await timeSolve(system, { backend: 'cpu' });
    const speedUp = ours.value.status === 'solved' ? peer.ms / ours.ms : Number.NaN;
    if (HEADLINE.includes(shape)) headline.push(speedUp);
    const describe = ({ value: { status, iterations, residual }, ms, firstMs }: Timed<Result>): Row => {
      return { system: nameOf(shape), status, iterations, residual, 'first ms': firstMs, ms };
    };
    const peerResidual = distance(system, peer.value.x);
    onCpu.push({
      ...describe(ours),
      'HiGHS residual': peerResidual,
      'HiGHS ms': peer.ms,
      'speed-up': speedUp,
    });
    if (!adapter) continue;
    const gpu = await timeSolve(system, { backend: 'webgpu' });
    onGpu.push({ ...describe(gpu), ...gpu.value.stats, 'HiGHS ms': peer.ms });
  }
  const mean = `Geometric mean of the speed-up over ${HEADLINE.map(({ rows, cols }) => `${rows} x ${cols}`).join(', ')}`;
  const caveat = adapterCaveat(adapter);
  return [
    {
      title: 'Whole solves on the CPU',
      rows: onCpu,
      notes: [`${mean}: ${geometricMean(headline).toFixed(1)}`],
    },
    ...(adapter ? [{ title: `Whole solves on WebGPU: ${adapter}`, rows: onGpu, notes: caveat }] : []),
  ];
}
