/** What the commands that run a solver share: their flags, Ctrl-C, the progress line and the exit code. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SolveOptions } from '../solver/options.js';
import type { Status } from '../solver/result.js';
import { ProgressLine } from './report.js';

export interface RunFlags
  extends Pick<SolveOptions, 'backend' | 'threads' | 'tolerance' | 'timeLimit' | 'maxIterations'> {
  json?: boolean;
}

export function toNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function addRunFlags(command: Command, defaultTolerance: string): Command {
  return command
    .addOption(new Option('--backend <name>', 'where to run').choices(['auto', 'cpu', 'webgpu']))
    .option('--threads <count>', 'CPU threads', toNumber)
    .option(
      '--tolerance <t>',
      `the largest residual that counts as solved (default: ${defaultTolerance})`,
      toNumber,
    )
    .option('--time-limit <seconds>', 'stop after this long', toNumber)
    .option('--max-iterations <count>', 'stop after this many', toNumber)
    .option('--json', 'print the result as one JSON object')
    .addHelpText(
      'after',
      '\nExit code: 0 solved or noise level, 1 bad input or usage, 2 infeasible, unbounded or least violation, 3 no answer.',
    );
}

/** Runs `action` with the options that the flags stand for. Ctrl-C aborts it. */
export function runWith<T>(flags: RunFlags, action: (options: SolveOptions) => Promise<T>): Promise<T> {
  const { backend, threads, tolerance, timeLimit, maxIterations } = flags;
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  const line = new ProgressLine(process.stderr);
  return action({
    ...{ backend, threads, tolerance, timeLimit, maxIterations },
    signal: interrupt.signal,
    onProgress: (progress) => line.show(progress),
  }).finally(() => line.clear());
}

export function warn(warnings: readonly string[] = []): void {
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
}

const EXIT_CODES: Partial<Record<Status, number>> = {
  solved: 0,
  'noise-level': 0,
  infeasible: 2,
  unbounded: 2,
  'least-violation': 2,
};
const NO_ANSWER = 3;

export function exitCodeOf(status: Status): number {
  return EXIT_CODES[status] ?? NO_ANSWER;
}
