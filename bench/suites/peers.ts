import { type Row, race, type Table } from '../../src/benchmark/measure.js';
import { timeSolve } from '../../src/benchmark/timed-solve.js';
import { inChild } from '../child.js';
import { headlineSystems, TOLERANCE } from '../headline.js';
import { fastestHighs, PEER_SECONDS } from '../highs-race.js';

/** The automatic choice beside HiGHS's fastest setting and SCS, with all answers checked to one tolerance. */
export async function peersSuite(): Promise<Table[]> {
  const rows: Row[] = [];
  for (const [k, [name, make]] of (await headlineSystems()).entries()) {
    const system = make();
    const { setting } = await fastestHighs(system);
    const [{ ms, firstMs, value }, highs] = await race(
      () => timeSolve(system, { backend: 'cpu', tolerance: TOLERANCE }),
      () => fastestHighs(system, [setting]),
    );
    const scs = inChild<{ ms: number; residual: number }>('scs', [k], 2 * PEER_SECONDS);
    const isFair = typeof scs !== 'string' && scs.residual <= TOLERANCE;
    rows.push({
      ...{ system: name, status: value.status, 'first ms': firstMs, ms },
      ...{ 'HiGHS setting': highs.setting, 'HiGHS ms': highs.ms, 'against HiGHS': highs.ms / ms },
      'SCS ms': typeof scs === 'string' ? scs : scs.ms,
      'against SCS': isFair
        ? scs.ms / ms
        : typeof scs === 'string'
          ? ''
          : `misses by ${scs.residual.toPrecision(2)}`,
    });
  }
  return [{ title: `Whole solves on the CPU, to ${TOLERANCE}`, rows, notes: [] }];
}
