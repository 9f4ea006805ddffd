/** The clauses of a result's message. */
import { compare } from '../../solver/result.js';
import { describe } from './constraints.js';
import type { Distance } from './distance.js';
import type { Combination } from './proof/certificate.js';
import type { Conflict, Prover } from './proof/prover.js';

const NAMED_CONFLICTS = 4;

export function describeDistance({ distance, worst }: Distance, tolerance: number): string {
  if (!worst) return distance === 0 ? 'every constraint holds' : 'the residual is not a number';
  return `the largest violation is ${distance.toPrecision(3)}, at ${describe(worst)}, ${compare(distance, tolerance)}`;
}

export function describeConflicts(conflicts: readonly Conflict[]): string {
  const names = conflicts.slice(0, NAMED_CONFLICTS).map(describe);
  if (conflicts.length > names.length) names.push(`${conflicts.length - names.length} more`);
  const last = names.pop();
  if (names.length === 0) return `${last} cannot hold`;
  return `${names.join(', ')} and ${last} cannot ${names.length === 1 ? 'both' : 'all'} hold`;
}

export function explain(
  prover: Prover,
  proof: Combination,
): { detail: string; certificate: Float64Array; conflicts: Conflict[] } {
  const conflicts = prover.conflicts(proof);
  return { detail: describeConflicts(conflicts), certificate: proof.y, conflicts };
}
