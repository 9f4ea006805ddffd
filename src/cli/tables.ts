/** Reads the tables of a command line, and makes a system of a matrix and its right side. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { HalfspaceError, InputError } from '../common/errors.js';
import { type MatchedRows, matchRows } from '../io/tables/match-rows.js';
import { type MatrixOptions, type NamedMatrix, parseMatrix } from '../io/tables/read-matrix.js';
import { quote } from '../io/text/fields.js';
import { Warnings } from '../io/text/warnings.js';
import { DenseMatrix } from '../operators/dense.js';
import type { LinearSystemInput } from '../problems/linear/constraints.js';
import { readFileWith } from './files.js';
import { warn } from './output.js';

export interface TableFlags extends MatrixOptions {
  rhs?: string;
  relation?: 'le' | 'ge' | 'eq';
  byPosition?: boolean;
}

export function addTableFlags(command: Command): Command {
  const empty = 'what an empty cell of a table stands for: a number, or skip-row (default: it is refused)';
  const decimal = new Option(
    '--decimal <mark>',
    "a table's decimal mark, where 1,234 could be either number",
  );
  return command.option('--empty <value>', empty, toEmpty).addOption(decimal.choices(['.', ',']));
}

function toEmpty(text: string): MatrixOptions['empty'] {
  if (text === 'skip-row') return text;
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a finite number, or skip-row.');
  return Number(text);
}

/** Its warnings name the file. A row to be skipped stays, with NaN in its gaps, so that the other rows keep their places. */
export async function parseTable(
  path: string,
  bytes: Uint8Array,
  { empty, decimal }: MatrixOptions,
): Promise<NamedMatrix> {
  const table = await parseMatrix(bytes, { empty: empty === 'skip-row' ? Number.NaN : empty, decimal });
  table.warnings = table.warnings.map((warning) => `${path}: ${warning}`);
  return table;
}

export async function readTable(path: string, options: MatrixOptions): Promise<NamedMatrix> {
  const table = await readFileWith(path, (bytes) => parseTable(path, bytes, options));
  warn(...table.warnings);
  return table;
}

export async function toSystem(
  A: NamedMatrix,
  flags: TableFlags,
): Promise<LinearSystemInput & { warnings: string[] }> {
  const { rhs, relation = 'le' } = flags;
  if (!rhs) throw new HalfspaceError('a matrix needs its right side: add --rhs FILE');
  const side = await readTable(rhs, flags);
  const { values, rowNames, warnings } = match(A, side, rhs, flags);
  const lower = relation === 'le' ? undefined : values;
  const upper = relation === 'ge' ? undefined : values.slice();
  const skipped = new Warnings();
  for (let i = 0; flags.empty === 'skip-row' && i < A.rows; i++) {
    const row = A instanceof DenseMatrix ? A.values.subarray(i * A.cols, (i + 1) * A.cols) : undefined;
    if (!Number.isNaN(values[i]) && !row?.some(Number.isNaN)) continue;
    row?.fill(0);
    if (lower) lower[i] = -Infinity;
    if (upper) upper[i] = Infinity;
    skipped.add(
      'Rows with an empty cell were skipped, and bind nothing',
      `row ${rowNames ? quote(rowNames[i]) : i}`,
    );
  }
  const all = [...A.warnings, ...side.warnings, ...warnings, ...skipped.sentences()];
  return { A, lower, upper, rowNames, columnNames: A.columnNames, warnings: all };
}

function match(A: NamedMatrix, side: NamedMatrix, path: string, { byPosition }: TableFlags): MatchedRows {
  try {
    return matchRows(A, side, { byPosition });
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new HalfspaceError(`${path}: ${cause.message.replace(/^b /, 'the right side ')}`, { cause });
  }
}
