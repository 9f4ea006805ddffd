/** One solver on one large linear program, in a process of its own. Prints its lap. */
import { createRequire } from 'node:module';
import { benchmarkFiles, readData } from '../scripts/data.js';
import { readModel } from '../src/io/index.js';
import { solveWithHighs } from './highs.js';
import { type Lap, once, type Question, solveModel } from './real-models.js';

const [file, solver, question, limit] = process.argv.slice(2);
const [entry] = benchmarkFiles(new RegExp(`^${file}$`));
const model = await readModel(readData(file));

async function byHighs(): Promise<Lap> {
  const highs = await createRequire(import.meta.url)('highs')();
  const problem = question === 'point' ? { ...model, cost: undefined } : model;
  const [{ status }, seconds] = await once(() =>
    solveWithHighs(highs, problem, { time_limit: Number(limit) }),
  );
  return { status, seconds };
}

const lap = await (solver === 'highs'
  ? byHighs()
  : solveModel(model, entry, question as Question, Number(limit)));
process.stdout.write(`${JSON.stringify(lap)}\n`, () => process.exit());
