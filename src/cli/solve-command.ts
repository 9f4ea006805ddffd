import { Command, Option } from 'commander';
import { irreducibleConflicts } from '../api/irreducible.js';
import { catalogue } from '../catalogue.js';
import { HalfspaceError } from '../common/errors.js';
import { formatResult, hasPoint, RESULT_FORMATS, type ResultFormat } from '../io/result.js';
import { describeConflicts } from '../problems/linear/wording.js';
import type { Method, Problem } from '../solver/contracts.js';
import { solve } from '../solver/solve.js';
import { checkWritable, formatOf } from './files.js';
import { type LoadFlags, loadProblem } from './load.js';
import { deliver, warn } from './output.js';
import { addRunFlags, type RunFlags, runWith } from './running.js';
import { type Report, toSummary } from './summary.js';
import { addTableFlags } from './tables.js';

interface Flags extends LoadFlags, RunFlags {
  method?: string;
  irreducible?: boolean;
  vertex?: boolean;
}

export function solveCommand(): Command {
  const command = new Command('solve')
    .description(
      'solve a model in MPS or CPLEX LP, or a matrix in Matrix Market, .npy or CSV with --rhs; each may be gzipped',
    )
    .argument('<file>')
    .option('--feasible', "ignore the model's objective")
    .option('--least-violation', 'ignore it, and minimise the sum of squared row violations')
    .option('--vertex', 'return a vertex, so that transport and assignment models come out whole')
    .option('--irreducible', 'shrink a conflict until each of its members is needed')
    .option('--rhs <file>', 'b for a matrix A, as a vector in Matrix Market, .npy or CSV')
    .addOption(
      new Option('--relation <r>', 'Ax <= b (the default), Ax >= b or Ax = b').choices(['le', 'ge', 'eq']),
    )
    .option('--by-position', 'pair the rows of A and b in their order, and not by name')
    .addOption(
      new Option('--method <id>', 'in place of the automatic choice').choices(
        catalogue.filter(({ problem }) => problem === 'linearSystem').map(({ id }) => id),
      ),
    );
  return addRunFlags(addTableFlags(command), '1e-6', RESULT_FORMATS).action(run);
}

function methodFor({ kind }: Problem, wanted?: string): Method | undefined {
  const method = catalogue.find(({ id }) => id === wanted)?.create();
  if (kind === 'linearProgram' && method && !method.problems.includes(kind)) {
    throw new HalfspaceError(
      `${wanted} finds a point, but cannot optimise; add --feasible to ignore the objective`,
    );
  }
  return method;
}

async function run(path: string, flags: Flags): Promise<void> {
  const { out = [] } = flags;
  for (const file of out) await checkWritable(file, RESULT_FORMATS, [path, flags.rhs]);
  const { problem, system } = await loadProblem(path, flags);

  const result = await runWith(flags, async (options): Promise<Report> => {
    const started = performance.now();
    const found: Report = await solve(problem, {
      ...options,
      method: methodFor(problem, flags.method),
      vertex: flags.vertex,
    });
    if (!(flags.irreducible && found.certificate)) return found;
    const { tolerance, threads, signal, timeLimit: whole } = options;
    const timeLimit = whole && Math.max(whole - (performance.now() - started) / 1000, 0);
    const limits = { tolerance, threads, timeLimit, signal };
    const shrunk = await irreducibleConflicts(system, found.certificate, limits);
    const message = found.message.replace(describeConflicts(found.conflicts ?? []), () =>
      describeConflicts(shrunk.conflicts),
    );
    return { ...found, ...shrunk, message };
  });

  warn(...result.warnings);
  const { status } = result;
  const format = (name: string): Blob =>
    formatResult(result, { format: name as ResultFormat, model: system });
  await deliver({ status, summary: toSummary(result, system), format }, flags);
  if (status === 'solved') return;
  for (const file of out.filter((name) => formatOf(name) !== 'json')) {
    const holds = hasPoint(result)
      ? `a point that is not a solution: the status is ${status}`
      : `an empty vector, as the status is ${status}; only a .json file holds the whole result`;
    warn(`${file} gets ${holds}`);
  }
}
