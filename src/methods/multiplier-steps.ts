/** The outer steps of Hestenes and Powell's method of multipliers. A caller brings the minimisation within each. */
import type { Candidate, Turn } from '../solver/contracts.js';

export interface PenaltyRule {
  /** The penalty grows by this factor whenever a step fails to cut the change in the multipliers by as much. */
  readonly growth: number;
  /** Steps in a row that may fail to halve the residual. */
  readonly patience: number;
  /** Steps that an answer gets while its error estimate is too large. */
  readonly mostPolish: number;
}

export interface Minimum {
  /** The minimiser of the augmented Lagrangian, with the penalty's slope there for y. */
  readonly candidate: Candidate;
  /** The penalty that was used. */
  readonly rho: number;
  /** ‖y⁺ - y‖/ρ */
  readonly change: number;
  /** Whether a larger penalty could help. It speeds the multipliers up, but makes the minimisation harder. */
  readonly mayStiffen: boolean;
}

export async function* multiplierSteps(
  turn: () => Turn<unknown>,
  { growth, patience, mostPolish }: PenaltyRule,
  minimise: (rho: number, lastChange: number) => Promise<Minimum>,
  firstRho: number,
): AsyncGenerator<Candidate> {
  let wanted = firstRho;
  let lastChange = Infinity;
  for (let idle = 0, polished = 0, mark = Infinity; idle < patience && polished < mostPolish; idle++) {
    const { candidate, rho, change, mayStiffen } = await minimise(wanted, lastChange);
    yield candidate;
    if (candidate.rays) return;
    const { status, residual } = turn().from;
    if (status) polished++;
    if (residual < mark / 2) {
      idle = -1;
      mark = residual;
    }
    wanted = mayStiffen && change > lastChange / growth ? growth * rho : rho;
    lastChange = change;
  }
}
