/** Smaller conflicts. A method's certificate tends to use every row that it can, and a person wants a few. */
import type { FarkasCertificate } from '../../problems/linear/proof/certificate.js';
import type { Conflict } from '../../problems/linear/proof/farkas-check.js';
import type { Parts } from './parts.js';

/**
 * Tries the 1, 2, 4, ... rows of most weight, and starts again from any that conflict. Yields each smaller
 * certificate.
 */
export async function* narrow(parts: Parts, given: FarkasCertificate): AsyncGenerator<FarkasCertificate> {
  const rowsOf = (proof: FarkasCertificate): number[] => indices(parts.farkas.conflicts(proof), 'row');
  let rows = rowsOf(given);
  for (let count = 1; count < rows.length && !parts.isExhausted; ) {
    const found = await parts.decide(rows.slice(0, count));
    if (typeof found === 'string') count = Math.min(2 * count, Math.ceil((count + rows.length) / 2));
    else {
      yield found;
      rows = rowsOf(found);
      count = Math.ceil(rows.length / 2);
    }
  }
}

/**
 * The deletion filter (Chinneck and Dravnieks): a member goes if the rest still conflict. The lightest are tried
 * first, several at once while that succeeds. Yields each smaller certificate, and returns whether every member
 * that is left was shown to be needed.
 */
export async function* filter(
  parts: Parts,
  given: FarkasCertificate,
): AsyncGenerator<FarkasCertificate, boolean> {
  const keyOf = ({ kind, index }: Conflict): string => `${kind} ${index}`;
  const kept = new Set<string>();
  let members = parts.farkas.conflicts(given);
  let isProved = true;
  for (let batch = Math.ceil(members.length / 4); ; ) {
    const doubtful = members.filter((member) => !kept.has(keyOf(member))).sort((a, b) => a.weight - b.weight);
    if (doubtful.length === 0) return isProved;
    if (parts.isExhausted) return false;
    const dropped = new Set(doubtful.slice(0, batch));
    const rest = members.filter((member) => !dropped.has(member));
    const bounded = new Set(indices(rest, 'variable'));
    const found = await parts.decide(indices(rest, 'row'), (j) => bounded.has(j));

    const conflicts = typeof found === 'string' ? [] : parts.farkas.conflicts(found);
    const restKeys = new Set(rest.map(keyOf));
    if (typeof found !== 'string' && conflicts.every((conflict) => restKeys.has(keyOf(conflict)))) {
      yield found;
      members = conflicts;
      batch *= 2;
    } else if (dropped.size > 1) batch = dropped.size >> 1;
    else {
      kept.add(keyOf(doubtful[0]));
      isProved &&= found === 'feasible';
      batch = 1;
    }
  }
}

function indices(conflicts: readonly Conflict[], kind: Conflict['kind']): number[] {
  return conflicts.filter((conflict) => conflict.kind === kind).map(({ index }) => index);
}
