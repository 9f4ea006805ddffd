/** What the commands that run a solver share: their flags, and the options that those stand for. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SolveOptions } from '../solver/contracts.js';
import { interruption } from './interrupt.js';
import type { OutputFlags } from './output.js';
import { ProgressLine } from './progress.js';

export interface RunFlags
  extends Pick<SolveOptions, 'backend' | 'threads' | 'tolerance' | 'timeLimit' | 'maxIterations'>,
    OutputFlags {}

export function toNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function addRunFlags(command: Command, defaultTolerance: string, formats: readonly string[]): Command {
  return command
    .option(
      '--out <file>',
      `write the result as .${formats.join(', .')}; may be given more than once`,
      (path, earlier: string[] = []) => [...earlier, path],
    )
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
  const line = new ProgressLine(process.stderr);
  return action({
    ...{ backend, threads, tolerance, timeLimit, maxIterations },
    signal: interruption(),
    onProgress: (progress) => line.show(progress),
  }).finally(() => line.clear());
}
