import { InputError } from '../common/errors.js';
import { checkOptions, type Numbers, toFinite } from '../common/validate.js';
import { type LinearSystemInput, toCheckedSystem } from '../problems/linear/constraints.js';
import { holds } from '../problems/linear/proof/certificate.js';
import { type Conflict, FarkasCheck } from '../problems/linear/proof/farkas-check.js';
import { Yardstick } from '../problems/linear/yardstick.js';
import { Clock, Interruption } from '../solver/clock.js';
import type { SolveOptions } from '../solver/contracts.js';
import { checkRunOptions } from '../solver/options.js';
import { Parts } from '../strategies/linear/parts.js';
import { filter } from '../strategies/linear/shrink.js';

/** The options of `solve` that `irreducibleConflicts` takes. */
export type IrreducibleOptions = Pick<SolveOptions, 'tolerance' | 'timeLimit' | 'signal' | 'threads'>;

/** What `irreducibleConflicts` found. */
export interface IrreducibleConflicts {
  /** They cannot all hold. */
  conflicts: Conflict[];
  /** It uses just those constraints. */
  certificate: Float64Array;
  /** Whether it was shown that, without any one of them, the others can be met to the tolerance. */
  irreducible: boolean;
}

/**
 * Shrinks the conflict of a certificate until each of its members is needed. That takes about one small solve for
 * each. At a time limit or an abort it gives the smallest conflict so far.
 */
export async function irreducibleConflicts(
  system: LinearSystemInput,
  certificate: Numbers,
  options: IrreducibleOptions = {},
): Promise<IrreducibleConflicts> {
  checkOptions(options, ['tolerance', 'timeLimit', 'signal', 'threads']);
  checkRunOptions(options);
  const clock = new Clock(options.timeLimit, options.signal);
  const constraints = toCheckedSystem(system);
  const farkas = new FarkasCheck(new Yardstick(constraints));
  let proof = farkas.combine(toFinite('certificate', certificate, constraints.A.rows).slice());
  if (!holds(proof)) throw new InputError('certificate', 'does not prove this system infeasible');

  let irreducible = false;
  try {
    const proofs = filter(new Parts(farkas, clock, options), proof);
    let next = await proofs.next();
    for (; !next.done; next = await proofs.next()) proof = next.value;
    irreducible = next.value;
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
  }
  return { conflicts: farkas.conflicts(proof), certificate: proof.y, irreducible };
}
