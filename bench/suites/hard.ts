import { createRequire } from 'node:module';
import { hasData, prostateCase } from '../../scripts/data.js';
import { linearSystem, solve } from '../../src/index.js';
import { checked, isCertificate } from '../claims.js';
import { type HighsSettings, PDLP, solveWithHighs } from '../highs.js';
import { type Row, type Table, time } from '../measure.js';
import { nameOf, planted } from '../planted.js';
import { distance, type PlainSystem } from '../system.js';
import type { Setting } from './setting.js';

/** HiGHS's own tolerance. */
const tolerance = 1e-7;
const PEER_SECONDS = 40;
const PEER_SETTINGS: Record<string, HighsSettings> = {
  PDLP,
  simplex: { solver: 'simplex', presolve: 'off' },
  'interior point': { solver: 'ipm', presolve: 'off', run_crossover: 'off' },
  default: {},
};

/** Thin and infeasible systems, beside every solver of HiGHS. */
export async function hardSuite({ adapter }: Setting): Promise<Table[]> {
  const thin = { rows: 18_000, cols: 9000, perRow: 18, slack: 0.001 };
  const crowded = planted({ rows: 6000, cols: 2000, perRow: 20, slack: 0.1 });
  const plantedSystems: [string, PlainSystem][] = [
    [nameOf(thin), planted(thin)],
    ['6000 x 2000, 20 a row, infeasible', { A: crowded.A, upper: crowded.upper.map((bound) => bound - 0.2) }],
  ];
  const under = hasData ? await prostateCase() : undefined;
  const plans = under
    ? [65, 60].map((cap): [string, PlainSystem] => [`prostate, ${cap} Gy cap`, under(cap) as PlainSystem])
    : [];

  const onCpu: Row[] = [];
  for (const [name, system] of [...plantedSystems, ...plans]) {
    const ours = await decide(name, system, 'cpu');
    // A setting is stopped once it has lost to an earlier one.
    let best = { setting: 'none finished', ms: 1000 * PEER_SECONDS };
    for (const [setting, options] of Object.entries(PEER_SETTINGS)) {
      const ms = await peerTime(system, { ...options, time_limit: best.ms / 1000 });
      if (ms < best.ms) best = { setting, ms };
    }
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
  const notes = adapter.includes('software') ? ['These are times of a software adapter, not of a GPU.'] : [];
  return [...tables, { title: `The same, started on WebGPU: ${adapter}`, rows: onGpu, notes }];
}

/** Infinite if it does not decide. Each run gets a new instance, as one that runs out of memory stays broken. */
async function peerTime(system: PlainSystem, settings: HighsSettings): Promise<number> {
  const highs = await createRequire(import.meta.url)('highs')();
  const began = performance.now();
  try {
    const { status } = solveWithHighs(highs, system, settings);
    return ['optimal', 'infeasible'].includes(status) ? performance.now() - began : Infinity;
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) return Infinity;
    throw error;
  }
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
