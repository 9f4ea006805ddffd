/** Clarabel's native build from conda-forge, as an optional peer. Its time leaves out Python's start and the making of its matrices. */
import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { installFromConda } from '../../scripts/conda.js';
import type { Sparse } from '../../src/benchmark/planted.js';
import { boundsOf } from '../../src/benchmark/system.js';
import type { PlainProgram } from '../claims.js';

const FOLDER = resolve('node_modules/.cache/clarabel');

/** Gives why it cannot be had, unless it is now there. */
export const installClarabel = (): string | undefined => installFromConda(FOLDER, 'bin/python', ['clarabel']);

export function solveWithClarabel(
  program: PlainProgram,
  timeLimit: number,
): { status: string; seconds: number } {
  const plain = ({ rows, cols, rowPtr, colIndex, values }: Sparse) => ({
    rows,
    cols,
    rowPtr,
    colIndex,
    values,
  });
  const { A, Q, cost } = program;
  const model = { A: plain(A), Q: Q && plain(Q), cost, ...boundsOf(program), timeLimit };
  const input = JSON.stringify(model, (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
  const options = { input, encoding: 'utf8', timeout: 2000 * timeLimit, killSignal: 'SIGKILL' } as const;
  const { status, stdout, stderr, error } = spawnSync(
    join(FOLDER, 'bin/python'),
    ['bench/peers/run_clarabel.py'],
    options,
  );
  if (status !== 0 && !error) throw new Error(`Clarabel failed: ${stderr}`);
  return error ? { status: 'MaxTime', seconds: timeLimit } : JSON.parse(stdout);
}
