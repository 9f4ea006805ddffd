/** What the commands that run a solver share: their flags, and the options that those stand for. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SolveOptions } from '../solver/contracts.js';
import type { Progress } from '../solver/result.js';
import { interruption } from './interrupt.js';
import type { OutputFlags } from './output.js';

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

/** One line that rewrites itself on a terminal. A log gets the first report, and then one a second. */
class ProgressLine {
  private shownAt = -Infinity;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show({ method, backend, iterations, residual, seconds }: Progress): void {
    const { stream } = this;
    if (seconds - this.shownAt < (stream.isTTY ? 0.1 : 1)) return;
    this.shownAt = seconds;
    const line = `${method} on ${backend}: iteration ${iterations}, residual ${residual.toExponential(2)}, ${seconds.toFixed(1)} s`;
    stream.write(stream.isTTY ? `\r${line.slice(0, (stream.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  }

  clear(): void {
    if (this.stream.isTTY) this.stream.write('\r\x1b[K');
  }
}
