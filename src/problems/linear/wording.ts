/** The clauses of a result's message. */
import { compare } from '../../solver/result.js';
import { describe } from './constraints.js';
import type { Distance } from './distance.js';
import type { Combination } from './proof/certificate.js';
import type { Conflict, Prover } from './proof/prover.js';

const MOST_NAMED = 4;

export function describeDistance({ distance, worst }: Distance, tolerance: number): string {
  if (!worst) return distance === 0 ? 'every constraint holds' : 'the residual is not a number';
  return `the largest violation is ${distance.toPrecision(3)}, at ${describe(worst)}, ${compare(distance, tolerance)}`;
}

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

export function describeConflicts(conflicts: readonly Conflict[]): string {
  return cannotHold(conflicts.map(describe));
}

export function explain(
  prover: Prover,
  proof: Combination,
): { detail: string; certificate: Float64Array; conflicts: Conflict[] } {
  const conflicts = prover.conflicts(proof);
  return { detail: describeConflicts(conflicts), certificate: proof.y, conflicts };
}
