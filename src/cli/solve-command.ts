import { Command, InvalidArgumentError, Option } from 'commander';
import { catalogue } from '../catalogue.js';
import { HalfspaceError } from '../common/errors.js';
import { irreducibleConflicts } from '../problems/linear/irreducible.js';
import { describeConflicts } from '../problems/linear/wording.js';
import type { Method, Problem } from '../solver/contracts.js';
import type { SolveOptions } from '../solver/options.js';
import type { Status } from '../solver/result.js';
import { solve } from '../solver/solve.js';
import { checkWritable, writeWhole } from './files.js';
import { type LoadFlags, loadProblem } from './load.js';
import { ProgressLine, type Report, toJson, toSummary } from './report.js';

interface Flags
  extends LoadFlags,
    Pick<SolveOptions, 'backend' | 'threads' | 'tolerance' | 'timeLimit' | 'maxIterations'> {
  method?: string;
  out?: string;
  json?: boolean;
  irreducible?: boolean;
}

const EXIT_CODES: Partial<Record<Status, number>> = {
  solved: 0,
  'noise-level': 0,
  infeasible: 2,
  unbounded: 2,
  'least-violation': 2,
};
const NO_ANSWER = 3;

function toNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function solveCommand(): Command {
  return new Command('solve')
    .description('solve a model in MPS, or a matrix in Matrix Market with --rhs; either may be gzipped')
    .argument('<file>')
    .option('--feasible', "ignore the model's objective")
    .option('--least-violation', 'ignore it, and minimise the sum of squared row violations')
    .option('--irreducible', 'shrink a conflict until each of its members is needed')
    .option('--rhs <file>', 'b for a matrix A, as a Matrix Market vector')
    .addOption(
      new Option('--relation <r>', 'Ax <= b (the default), Ax >= b or Ax = b').choices(['le', 'ge', 'eq']),
    )
    .addOption(
      new Option('--method <id>', 'in place of the automatic choice').choices(
        catalogue.filter(({ problem }) => problem === 'linearSystem').map(({ id }) => id),
      ),
    )
    .addOption(new Option('--backend <name>', 'where to run').choices(['auto', 'cpu', 'webgpu']))
    .option('--threads <count>', 'CPU threads', toNumber)
    .option('--tolerance <t>', 'the largest residual that counts as solved (default: 1e-6)', toNumber)
    .option('--time-limit <seconds>', 'stop after this long', toNumber)
    .option('--max-iterations <count>', 'stop after this many', toNumber)
    .option('--out <file>', 'write the result to a .json file')
    .option('--json', 'print the result as one JSON object')
    .addHelpText(
      'after',
      '\nExit code: 0 solved, 1 bad input or usage, 2 infeasible, unbounded or least violation, 3 no answer.',
    )
    .action(run);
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
  const { backend, threads, tolerance, timeLimit, maxIterations, out, json } = flags;
  if (out !== undefined) await checkWritable(out);
  const { problem, system, model } = await loadProblem(path, flags);
  for (const warning of model?.warnings ?? []) process.stderr.write(`warning: ${warning}\n`);

  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  const line = new ProgressLine(process.stderr);
  const started = performance.now();
  let result: Report = await solve(problem, {
    method: methodFor(problem, flags.method),
    backend,
    threads,
    tolerance,
    timeLimit,
    maxIterations,
    signal: interrupt.signal,
    onProgress: (progress) => line.show(progress),
  }).finally(() => line.clear());

  if (flags.irreducible && result.certificate) {
    const timeLeft = timeLimit && Math.max(timeLimit - (performance.now() - started) / 1000, 0);
    const options = { tolerance, threads, timeLimit: timeLeft, signal: interrupt.signal };
    const shrunk = await irreducibleConflicts(system, result.certificate, options);
    const message = result.message.replace(describeConflicts(result.conflicts ?? []), () =>
      describeConflicts(shrunk.conflicts),
    );
    result = { ...result, ...shrunk, message };
  }

  process.stdout.write(json ? toJson(result, model) : toSummary(result, model));
  if (out !== undefined) await writeWhole(out, toJson(result, model));
  process.exitCode = EXIT_CODES[result.status] ?? NO_ANSWER;
}
