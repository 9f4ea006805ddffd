/** Where a command's result goes: to files, to standard output, and into the exit code. */
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { messageOf } from '../common/errors.js';
import type { Status } from '../solver/result.js';
import { chunksOf, formatOf, writeWhole } from './files.js';
import { interruption } from './interrupt.js';

export interface OutputFlags {
  out?: string[];
  json?: boolean;
}

const EXIT_CODES: Partial<Record<Status, number>> = {
  solved: 0,
  'noise-level': 0,
  infeasible: 2,
  unbounded: 2,
  'least-violation': 2,
};
export const BAD_INPUT = 1;
const NO_ANSWER = 3;

/** Names come from files, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '?');
}

export function tell(kind: 'warning' | 'error', message: string): void {
  process.stderr.write(`${kind}: ${printable(message)}\n`);
}

const told = new Set<string>();

/** Each only once: a reader's warnings are told before the solve, and come again with its result. */
export function warn(...warnings: readonly string[]): void {
  for (const warning of warnings) {
    if (!told.has(warning)) tell('warning', warning);
    told.add(warning);
  }
}

interface Output {
  /** Nothing if nothing was checked. */
  status?: Status;
  summary: string;
  format(name: string): Blob;
}

/** Files come first, as printing may block. */
export async function deliver({ status, summary, format }: Output, flags: OutputFlags): Promise<void> {
  interruption();
  process.exitCode = status ? (EXIT_CODES[status] ?? NO_ANSWER) : 0;
  for (const path of flags.out ?? []) {
    const contents = format(formatOf(path));
    await writeWhole(path, contents).catch(async (error: unknown) => {
      process.exitCode = BAD_INPUT;
      tell('error', `${messageOf(error)}; ${await rescue(basename(path), contents)}`);
    });
  }
  if (flags.json) for await (const chunk of chunksOf(format('json'))) process.stdout.write(chunk);
  else process.stdout.write(printable(summary));
}

/** A disk may fill up, or a folder go away, during a long run. */
async function rescue(name: string, contents: Blob): Promise<string> {
  try {
    const path = join(await mkdtemp(join(tmpdir(), 'halfspace-')), name);
    await writeWhole(path, contents);
    return `the result is in ${path} instead`;
  } catch (error) {
    return `nor could the result be saved elsewhere (${messageOf(error)})`;
  }
}
