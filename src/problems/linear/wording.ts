/** The clauses of a linear problem's message. */
import { cannotHold, compare, listed } from '../../solver/wording.js';
import { type Constraints, describeConstraint, refer } from './constraints.js';
import type { Distance } from './distance.js';
import type { FarkasCertificate } from './proof/certificate.js';
import type { Conflict, FarkasCheck } from './proof/farkas-check.js';

export function describeDistance({ residual, worst, unit }: Distance, tolerance: number): string {
  if (!worst) return residual === 0 ? 'every constraint holds' : 'the residual is not a number';
  const measure = unit < 1 || unit > 1 ? ', allowing for the size of its terms' : '';
  return `the largest violation is ${residual.toPrecision(3)}, at ${describeConstraint(worst)}${measure}, ${compare(residual, tolerance)}`;
}

/** Names the variables that run off. Many solvers take x >= 0 for granted, and a user may have too. */
export function describeRay(constraints: Constraints, ray: Float64Array): string {
  const moving = [...ray.keys()]
    .filter((j) => ray[j] !== 0)
    .sort((i, j) => Math.abs(ray[j]) - Math.abs(ray[i]));
  const name = (j: number): string => describeConstraint(refer(constraints, 'variable', j));
  const course = listed(moving.map((j) => `${name(j)} ${ray[j] > 0 ? 'rises' : 'falls'}`));
  const { lower, upper } = constraints.box;
  const free = moving.filter((j) => lower[j] === -Infinity && upper[j] === Infinity);
  const hint =
    free.length > 0
      ? `; ${listed(free.map(name))} ${free.length > 1 ? 'are' : 'is'} free, as variables are unless xLower or xUpper bound them (xLower: 0 means x >= 0)`
      : '';
  return `x is feasible, and the objective improves for ever along the ray, on which ${course}${hint}`;
}

export function describeConflicts(conflicts: readonly Conflict[]): string {
  return cannotHold(conflicts.map(describeConstraint));
}

export function explain(
  farkas: FarkasCheck,
  proof: FarkasCertificate,
): { detail: string; certificate: Float64Array; conflicts: Conflict[] } {
  const conflicts = farkas.conflicts(proof);
  return { detail: describeConflicts(conflicts), certificate: proof.y, conflicts };
}
