/** A result as the contents of a file. */
import { checkArray, checkChoice, checkObject, checkOptions, isArray } from '../common/validate.js';
import type { Result } from '../solver/result.js';
import { formatCsv } from './tables/csv/csv.js';
import { formatMatrixMarket } from './tables/matrix-market.js';
import { formatNpy } from './tables/npy.js';
import type { Table } from './tables/table.js';
import { formatNumber, inPieces } from './text/fields.js';

/** Rises only when a field of the JSON changes its meaning or goes away. */
const VERSION = 1;

const TABLE_FORMATS = {
  csv: (table: Table) => new Blob(formatCsv(table), { type: 'text/csv' }),
  npy: (table: Table) => new Blob([formatNpy(table)]),
  mtx: (table: Table) => new Blob(formatMatrixMarket(table), { type: 'text/plain' }),
};
export const RESULT_FORMATS = ['json', 'csv', 'npy', 'mtx'] as const;
export type ResultFormat = (typeof RESULT_FORMATS)[number];

/** The options of `formatResult`. */
export interface ResultOptions {
  /** Default `'json'`, which holds every field. CSV, .npy and Matrix Market hold only `x`. */
  format?: 'json' | 'csv' | 'npy' | 'mtx';
  /** A model or a table. Its names and warnings are written too, where the format has room for them. */
  model?: { rowNames?: readonly string[]; columnNames?: readonly string[]; warnings?: readonly string[] };
}

/**
 * A result as the contents of a file, from which every number reads back bit for bit. The formats that hold only `x`
 * get an empty vector if the status is `infeasible`, `unbounded` or `diverged`, so that it passes for no solution.
 */
export function formatResult(result: Pick<Result, 'x'> & Partial<Result>, options: ResultOptions = {}): Blob {
  checkObject('result', result);
  checkArray('result.x', result.x);
  checkOptions(options, ['format', 'model']);
  const format = checkChoice('format', options.format ?? 'json', RESULT_FORMATS);
  // A result that was read from JSON bears its own names.
  const { rowNames, columnNames } = options.model ?? (result as NonNullable<ResultOptions['model']>);
  const warnings = [...new Set([...(options.model?.warnings ?? []), ...(result.warnings ?? [])])];
  if (columnNames) checkArray('model.columnNames', columnNames, result.x.length);
  if (format === 'json') return formatJson({ version: VERSION, ...result, rowNames, columnNames, warnings });
  const values = hasPoint(result) ? result.x : new Float64Array(0);
  const title = (result.status ?? 'solved') === 'solved' ? 'x' : `x (${result.status})`;
  return formatTable({ rows: values.length, cols: 1, values, title, rowNames: columnNames }, format);
}

export function hasPoint({ status }: Partial<Result>): boolean {
  return status !== 'infeasible' && status !== 'unbounded' && status !== 'diverged';
}

export function formatTable(table: Table, format: keyof typeof TABLE_FORMATS): Blob {
  return TABLE_FORMATS[format](table);
}

/** `JSON.stringify` would lose the sign of -0, and fails on a text past the longest string. */
function formatJson(document: object): Blob {
  const textOf = (value: unknown): string =>
    Object.is(value, -0)
      ? formatNumber(-0)
      : JSON.stringify(value ?? null, (_, part: unknown) => (isArray(part) ? Array.from(part) : part));
  const parts = Object.entries(document)
    .filter(([, value]) => value !== undefined && typeof value !== 'function')
    .flatMap(([key, value], field) => [
      `${field > 0 ? ',' : '{'}${JSON.stringify(key)}:`,
      ...(isArray(value)
        ? ['[', ...inPieces(value.length, (k) => (k > 0 ? ',' : '') + textOf(value[k])), ']']
        : [textOf(value)]),
    ]);
  return new Blob([...parts, '}\n'], { type: 'application/json' });
}
