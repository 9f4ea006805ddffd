/** The f64 checks, for users who want to run them on a point or a certificate from anywhere. */

import { checkOptions, type Numbers, toFinite } from '../common/validate.js';
import {
  type ConstraintRef,
  describeConstraint,
  type LinearSystemInput,
  refer,
  toCheckedSystem,
} from '../problems/linear/constraints.js';
import { largestDistance } from '../problems/linear/distance.js';
import { admissible, holds } from '../problems/linear/proof/certificate.js';
import { type Conflict, FarkasCheck } from '../problems/linear/proof/farkas-check.js';
import { describeDistance, explain } from '../problems/linear/wording.js';
import { Yardstick } from '../problems/linear/yardstick.js';
import { checkTolerance, DEFAULT_TOLERANCE } from '../solver/options.js';

/** What `checkPoint` found. */
export interface PointCheck {
  /** Whether the residual meets the tolerance. */
  feasible: boolean;
  /** As `solve` gives it: on data of ordinary size, the largest distance to one constraint. */
  residual: number;
  /** That constraint, if x violates any. */
  worst?: ConstraintRef;
  message: string;
}

/** Measures in f64 how far any x is from meeting a system. The tolerance is 1e-6 by default. */
export function checkPoint(
  system: LinearSystemInput,
  x: Numbers,
  options: { tolerance?: number } = {},
): PointCheck {
  checkOptions(options, ['tolerance']);
  const tolerance = checkTolerance(options.tolerance ?? DEFAULT_TOLERANCE);
  const constraints = toCheckedSystem(system);
  const point = toFinite('x', x, constraints.A.cols);
  const found = largestDistance(new Yardstick(constraints), point, tolerance);
  const feasible = found.residual <= tolerance;
  const message = `${feasible ? 'Feasible' : 'Not feasible'}: ${describeDistance(found, tolerance)}.`;
  return { feasible, residual: found.residual, worst: found.worst, message };
}

/** What `checkCertificate` found. */
export interface CertificateCheck {
  /** Whether the multipliers prove that there is no solution. */
  valid: boolean;
  /** Whether it is valid with no entry of Aᵀy left out. */
  exact: boolean;
  /** By how much the combined rows miss: t - s. */
  gap: number;
  /** The constraints that a valid certificate uses. */
  conflicts: Conflict[];
  message: string;
}

/** Whether the multipliers, one for each row and positive on `upper`, prove that the system has no solution. */
export function checkCertificate(system: LinearSystemInput, certificate: Numbers): CertificateCheck {
  const constraints = toCheckedSystem(system);
  const y = toFinite('certificate', certificate, constraints.A.rows);
  const farkas = new FarkasCheck(new Yardstick(constraints));
  const combination = farkas.combine(y);
  const { gap, contradicts, leftOut } = combination;
  if (holds(combination)) {
    const { detail, conflicts } = explain(farkas, combination);
    return { valid: true, exact: leftOut === 0, gap, conflicts, message: `Valid: ${detail}.` };
  }
  const stray = admissible(y, constraints.rowBounds).findIndex((entry, i) => entry !== y[i]);
  let fault = `Aᵀy has an entry of size ${leftOut.toPrecision(3)} that points to an infinite bound`;
  if (stray >= 0)
    fault = `the multiplier of ${describeConstraint(refer(constraints, 'row', stray))} points to an infinite bound`;
  else if (!contradicts) fault = 'the combined rows can be met, or miss by no more than rounding';
  return { valid: false, exact: false, gap, conflicts: [], message: `Not valid: ${fault}.` };
}
