/** A result as text for people. */
import { hasPoint } from '../io/result.js';
import { describeConstraint, type LinearSystemInput } from '../problems/linear/constraints.js';
import type { ProgramFields } from '../problems/linear/program-task.js';
import type { Result, Stage } from '../solver/result.js';

const SHOWN_ENTRIES = 8;
const SHOWN_CONFLICTS = 30;

export type Report = Result & ProgramFields & { irreducible?: boolean };

function stageLine({ method, backend, iterations, seconds, threads, adapter, note }: Stage): string {
  const hardware = adapter ?? `${threads} thread${threads === 1 ? '' : 's'}`;
  return `${method} on ${backend} (${hardware}), ${iterations} iterations, ${seconds.toFixed(3)} s${note ? `. ${note}` : ''}`;
}

/** The first few entries, by name where there are names. Of a ray, those that are not 0. */
function vectorLine(vector: Float64Array, names?: readonly string[], shown = [...vector.keys()]): string {
  const entries = shown
    .slice(0, SHOWN_ENTRIES)
    .map((j) => `${names?.[j] ? `${names[j]} = ` : ''}${Number(vector[j].toPrecision(6))}`);
  if (shown.length > SHOWN_ENTRIES) entries.push(`... (--out or --json gives all ${shown.length})`);
  return entries.join(', ');
}

function conflictRows({ conflicts, irreducible }: Report): string[][] {
  if (!conflicts) return [];
  const lines = conflicts.slice(0, SHOWN_CONFLICTS).map((conflict) => {
    const relation = conflict.side === 'lower' ? '>=' : '<=';
    return `${describeConstraint(conflict)} ${relation} ${conflict.bound}`;
  });
  if (conflicts.length > SHOWN_CONFLICTS) lines.push(`... (--out or --json gives all ${conflicts.length})`);
  if (irreducible !== undefined)
    lines.push(irreducible ? '(each one is needed)' : '(some may not be needed)');
  return lines.map((line, k) => [k === 0 ? 'conflict' : '', line]);
}

export function toSummary(report: Report, { columnNames, relaxed }: LinearSystemInput): string {
  const { status, message, objective, residual, stages, x, ray } = report;
  const rows = [['status', status]];
  if (relaxed) rows.push(['model', 'relaxed: the status is that of its continuous relaxation']);
  if (objective !== undefined && hasPoint(report))
    rows.push(['objective', `${Number(objective.toPrecision(10))}`]);
  rows.push(['residual', residual.toExponential(2)], ...stages.map((stage) => ['stage', stageLine(stage)]));
  if (hasPoint(report)) rows.push(['x', vectorLine(x, columnNames)]);
  if (ray) {
    const moving = [...ray.keys()].filter((j) => ray[j] !== 0);
    rows.push(['ray', vectorLine(ray, columnNames, moving)]);
  }
  return labelled(message, [...rows, ...conflictRows(report)]);
}

export function toImageSummary(
  report: Pick<Result, 'message' | 'x'> & Partial<Result> & { size: number },
): string {
  const { status, message, stages = [], x, size } = report;
  const [least, most] = [Math.min, Math.max].map((pick) =>
    Number(x.reduce((a, b) => pick(a, b)).toPrecision(4)),
  );
  return labelled(message, [
    ...(status ? [['status', status]] : []),
    ...stages.map((stage) => ['stage', stageLine(stage)]),
    ['image', `${size} x ${size} pixels, from ${least} to ${most}`],
  ]);
}

function labelled(message: string, rows: readonly string[][]): string {
  return `${message}\n${rows.map(([label, text]) => `  ${label.padEnd(11)}${text}\n`).join('')}`;
}
