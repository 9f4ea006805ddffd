import { hasData, prostateCase } from '../../scripts/data.js';
import { adapterCaveat, type Row, type Table, time } from '../../src/benchmark/measure.js';
import { nameOf, planted } from '../../src/benchmark/planted.js';
import { distance, type PlainSystem } from '../../src/benchmark/system.js';
import { linearSystem, solve } from '../../src/index.js';
import { checked, isCertificate } from '../claims.js';
import { THIN, TOLERANCE as tolerance } from '../headline.js';
import { fastestHighs, PEER_SECONDS } from '../highs-race.js';
import type { Setting } from './setting.js';

/** Thin and infeasible systems, beside every solver of HiGHS. */
export async function hardSuite({ adapter }: Setting): Promise<Table[]> {
  const crowded = planted({ rows: 6000, cols: 2000, perRow: 20, slack: 0.1 });
  const plantedSystems: [string, PlainSystem][] = [
    [nameOf(THIN), planted(THIN)],
    ['6000 x 2000, 20 a row, infeasible', { A: crowded.A, upper: crowded.upper.map((bound) => bound - 0.2) }],
  ];
  const under = hasData ? await prostateCase() : undefined;
  const plans = under
    ? [65, 60].map((cap): [string, PlainSystem] => [`prostate, ${cap} Gy cap`, under(cap) as PlainSystem])
    : [];

  const onCpu: Row[] = [];
  for (const [name, system] of [...plantedSystems, ...plans]) {
    const ours = await decide(name, system, 'cpu');
    const best = await fastestHighs(system);
    onCpu.push({
      ...ours,
      'HiGHS setting': best.setting,
      'HiGHS ms': best.ms,
      'speed-up': best.ms / Number(ours.ms),
    });
  }
  const tables = [
    {
      title: 'Thin and infeasible systems on the CPU',
      rows: onCpu,
      notes: [`HiGHS has ${PEER_SECONDS} s for each setting.`],
    },
  ];
  if (!adapter) return tables;

  const onGpu: Row[] = [];
  for (const [name, system] of plantedSystems) onGpu.push(await decide(name, system, 'webgpu'));
  const notes = adapterCaveat(adapter);
  return [...tables, { title: `The same, started on WebGPU: ${adapter}`, rows: onGpu, notes }];
}

async function decide(name: string, system: PlainSystem, backend: 'cpu' | 'webgpu'): Promise<Row> {
  const { ms, value } = await time(() => solve(linearSystem(system), { backend, tolerance }));
  const { certificate, x, stages } = value;
  return {
    system: name,
    status: checked(
      value,
      certificate ? isCertificate(system, certificate) : distance(system, x) <= tolerance,
    ),
    stages: stages.map((stage) => `${stage.method} (${stage.backend}) ${stage.iterations}`).join(', '),
    ms,
  };
}
