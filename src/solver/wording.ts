/** A result's message, and the clauses that all kinds of problem put in it. */

import type { Evaluation } from './contracts.js';
import type { Effort, Result, Status } from './result.js';

/** How each status opens a result's message. */
const OPENINGS: Readonly<Record<Status, string>> = {
  solved: 'Solved',
  infeasible: 'Infeasible',
  unbounded: 'Unbounded',
  'least-violation': 'Least violation found',
  'noise-level': 'Reached the noise level',
  stalled: 'Stalled',
  diverged: 'Diverged',
  'iteration-limit': 'Reached the iteration limit',
  'time-limit': 'Reached the time limit',
  aborted: 'Aborted',
};

export function messageFor(status: Status, iterations: number, detail: string, fallback?: string): string {
  const clauses = fallback ? `${detail}; ${fallback}` : detail;
  return `${OPENINGS[status]} after ${iterations} iteration${iterations === 1 ? '' : 's'}: ${clauses}.`;
}

/** The result of a run that ended with this evaluation. */
export function resultOf<Fields extends object>(
  { candidate, residual, detail, fields, warnings = [] }: Evaluation<Fields>,
  status: Status,
  effort: Effort,
  fallback?: string,
): Result & Fields {
  const isEarlier = status === 'diverged' && residual < Infinity;
  const clause = isEarlier
    ? `the iterates stopped being finite, and at this earlier point ${detail}`
    : detail;
  const message = messageFor(status, effort.iterations, clause, fallback);
  return { status, message, warnings: [...warnings], x: candidate.x, residual, ...fields, ...effort };
}

export function compare(residual: number, tolerance: number): string {
  return `${residual <= tolerance ? 'within' : 'above'} the tolerance of ${tolerance}`;
}

export function describeResidual(residual: number, tolerance: number, name = 'residual'): string {
  return `the ${name} is ${residual.toPrecision(3)}, ${compare(residual, tolerance)}`;
}

/** Puts the objective, if it is known, in front of a clause. */
export function withObjective(objective: number | undefined, clause: string, link = 'and'): string {
  if (objective === undefined || Number.isNaN(objective)) return clause;
  return `the objective is ${Number(objective.toPrecision(9))}, ${link} ${clause}`;
}

export const FALLS_ALONG_RAY = 'the objective falls without bound along the ray';

const MOST_NAMED = 4;

/** "a, b and c", with the end of a long list left out. */
export function listed(all: readonly string[]): string {
  const names = all.slice(0, MOST_NAMED);
  if (all.length > names.length) names.push(`${all.length - names.length} more`);
  const last = names.pop();
  return names.length === 0 ? `${last}` : `${names.join(', ')} and ${last}`;
}

export function cannotHold(names: readonly string[]): string {
  return `${listed(names)} cannot ${names.length < 2 ? '' : names.length === 2 ? 'both ' : 'all '}hold`;
}
