import { benchmarkFiles, hasData, modelName, NO_DATA } from '../../scripts/data.js';
import type { Table } from '../../src/benchmark/measure.js';
import { inChild } from '../child.js';
import { compareLaps, type Lap, type Question } from '../real-models.js';

const LIMIT = 20;
/** For reading the model, and for a solver that is late to notice its limit. */
const GRACE = 15;

/** Large linear programs beside HiGHS, both with their defaults. Each solve has a new process, and so pays for compiling its code. */
export async function largeSuite(): Promise<Table[]> {
  if (!hasData) return [{ title: 'Large linear programs', rows: [], notes: [NO_DATA] }];
  const files = benchmarkFiles(/^large-lp\//);
  return (['point', 'optimum'] as Question[]).map((question) => {
    const lapOf = (file: string, solver: string): Lap => {
      const lap = inChild<Lap>('largeModel', [file, solver, question, LIMIT], LIMIT + GRACE);
      return typeof lap === 'string' ? { status: lap, seconds: LIMIT } : lap;
    };
    const laps = files.map(({ file }): [Lap, Lap] => [lapOf(file, 'halfspace'), lapOf(file, 'highs')]);
    const rows = laps.map(([{ status, by = '', seconds, megabytes = 0 }, highs], k) => ({
      ...{ model: modelName(files[k]), status, by, s: seconds, 'peak MB': megabytes },
      ...{ HiGHS: highs.status, 'HiGHS s': highs.seconds },
    }));
    const title = `Large linear programs: ${question === 'point' ? 'a point or a proof' : 'the optimum'}`;
    return { title, rows, notes: [compareLaps(laps, 'HiGHS', 1, LIMIT)] };
  });
}
