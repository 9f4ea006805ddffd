/** The fastest of HiGHS's solvers on a system. */
import { createRequire } from 'node:module';
import { time } from '../src/benchmark/measure.js';
import { distance, type PlainSystem } from '../src/benchmark/system.js';
import { TOLERANCE } from './headline.js';
import { type HighsSettings, PDLP, solveWithHighs } from './highs.js';

export const PEER_SECONDS = 40;

const SETTINGS: Record<string, HighsSettings> = {
  PDLP,
  simplex: { solver: 'simplex', presolve: 'off' },
  'interior point': { solver: 'ipm', presolve: 'off', run_crossover: 'off' },
  default: {},
};

interface Lap {
  setting: string;
  ms: number;
  /** The distance of its point from the constraints. */
  residual?: number;
}

/** A setting is stopped once it has lost to an earlier one. */
export async function fastestHighs(system: PlainSystem, names = Object.keys(SETTINGS)): Promise<Lap> {
  let best: Lap = { setting: 'none finished', ms: 1000 * PEER_SECONDS };
  for (const setting of names) {
    const lap = await lapOf(system, { ...SETTINGS[setting], time_limit: best.ms / 1000 });
    if (lap && lap.ms < best.ms) best = { setting, ...lap };
  }
  return best;
}

/** Nothing if it does not decide. Each setting gets a new instance, as one that runs out of memory stays broken. */
async function lapOf(
  system: PlainSystem,
  settings: HighsSettings,
): Promise<Omit<Lap, 'setting'> | undefined> {
  const highs = await createRequire(import.meta.url)('highs')();
  try {
    const { ms, value } = await time(() => solveWithHighs(highs, system, settings));
    if (value.status === 'infeasible') return { ms };
    const residual = distance(system, value.x);
    return value.status === 'optimal' && residual <= TOLERANCE ? { ms, residual } : undefined;
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) return undefined;
    throw error;
  }
}
