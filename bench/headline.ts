/** The systems on which we race other solvers. */
import { hasData, prostateCase } from '../scripts/data.js';
import { LARGE, nameOf, planted } from '../src/benchmark/planted.js';
import type { PlainSystem } from '../src/benchmark/system.js';

/** HiGHS's own tolerance. */
export const TOLERANCE = 1e-7;
export const THIN = { rows: 18_000, cols: 9000, perRow: 18, slack: 0.001 };

export async function headlineSystems(): Promise<[name: string, make: () => PlainSystem][]> {
  const under = hasData ? await prostateCase() : undefined;
  const systems: [string, () => PlainSystem][] = [LARGE, THIN].map((shape) => [
    nameOf(shape),
    () => planted(shape),
  ]);
  return under ? [...systems, ['prostate, 70 Gy cap', () => under(70) as PlainSystem]] : systems;
}
