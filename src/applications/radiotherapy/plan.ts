import { type Bound, toBounds } from '../../common/bounds.js';
import { BackendError, InputError } from '../../common/errors.js';
import { warningsIn } from '../../common/fields.js';
import { unitFree } from '../../common/units.js';
import { checkOptions } from '../../common/validate.js';
import { infinityNorm, scaledBy } from '../../common/vectors.js';
import { type MatrixInput, toSparse } from '../../operators/matrix-input.js';
import type { SolveOptions } from '../../solver/contracts.js';
import { checkRunOptions, DEFAULT_TOLERANCE, JOB_OPTIONS, startingPoint } from '../../solver/options.js';
import type { View } from '../../solver/progress.js';
import type { Result, Status } from '../../solver/result.js';
import { Series } from '../../solver/series.js';
import { cannotHold, listed, messageFor } from '../../solver/wording.js';
import { type Finding, findPlan } from './planner.js';
import { type Constraint, type Structure, toPrescription } from './prescription.js';
import { largestMiss, reportOn, type StructureReport } from './report.js';

/** A dose matrix and a prescription. */
export interface PlanInput {
  /** The dose to each voxel (row) from a unit weight of each beamlet (column). */
  influence: MatrixInput;
  structures: readonly Structure[];
  /** The largest weight of a beamlet: one for all, or one for each. Default: none. */
  maxWeight?: Bound;
}

/** `tolerance` is the dose by which a limit may be missed. */
export type PlanOptions = Omit<SolveOptions, 'method'>;

/** What `planTreatment` gives. */
export interface Plan extends Omit<Result, 'certificate' | 'objective'> {
  /** The beamlet weights. */
  x: Float64Array;
  /** The largest dose by which a minimum, a maximum or a mean is missed. */
  residual: number;
  /** In each voxel. */
  dose: Float64Array;
  /** In the order of the prescription. */
  structures: StructureReport[];
  /** With `infeasible`: constraints that are proved not to hold together. None is a dose-volume constraint. */
  conflicts?: Constraint[];
}

/** The solvers see weights in a unit that gives at most this share of the highest limit. */
const UNIT_DOSE = 1 / 64;
/** Beyond this, the default tolerance would near the rounding of a dose. */
const LARGEST_PLAIN_DOSE = 1e6;

/**
 * Finds beamlet weights that meet a prescription. For research, not for clinical use. If the prescription is proved
 * impossible, the status is `infeasible`, `conflicts` says why, and the plan is the one of least violation. If only
 * dose-volume constraints stay unmet, it is `stalled`: they are not convex, so a plan may still exist.
 */
export async function planTreatment(input: PlanInput, options: PlanOptions = {}): Promise<Plan> {
  checkOptions(input, ['influence', 'structures', 'maxWeight'], 'fields');
  checkOptions(options, JOB_OPTIONS);
  checkRunOptions(options);
  const influence = toSparse('influence', input.influence);
  const { regions, goals } = toPrescription(input.structures, influence.rows);
  const { upper } = toBounds(['', undefined], ['maxWeight', input.maxWeight], influence.cols);
  const negative = upper.findIndex((weight) => weight < 0);
  if (negative >= 0)
    throw new InputError('maxWeight', `must be at least 0, but is ${upper[negative]}`, negative);

  // A power of two, so that the doses of the scaled weights are the user's to the last bit.
  const longestRow = infinityNorm(influence.measureRows()) || 1;
  const highest = Math.max(0, ...goals.map(({ constraint }) => constraint.dose)) || 1;
  const unit = 2 ** Math.floor(Math.log2((UNIT_DOSE * highest) / longestRow));
  // Doses count in the user's unit, unless those asked for are tiny or huge in it. A cap may be any huge number.
  const asked = Math.max(0, ...goals.map(({ side, constraint }) => (side === 'lower' ? constraint.dose : 0)));
  const usual = asked || Math.min(highest, 1);
  const doseUnit = Math.max(1 / unitFree(1, 1 / usual, Infinity), usual / LARGEST_PLAIN_DOSE);
  const tolerance = (options.tolerance ?? DEFAULT_TOLERANCE) * doseUnit;
  const residualOf = (dose: Float64Array): number => largestMiss(goals, dose) / doseUnit;
  const view: View = (scaled) => {
    const x = scaledBy(scaled, unit);
    return { x, residual: residualOf(influence.times(x)) };
  };
  const series = new Series(options, view);
  const setting = {
    ...{ goals, tolerance, series },
    influence: influence.withValues(scaledBy(influence.values, unit)),
    xUpper: scaledBy(upper, 1 / unit),
    // Half, so that rounding in a mean cannot tip the report.
    distance: tolerance / (2 * unit * longestRow),
  };
  const x0 = scaledBy(startingPoint(options, influence.cols), 1 / unit);
  const finding = await findPlan(setting, x0)
    .catch((error) => {
      if (error instanceof BackendError && error.checkpoint) {
        const iterations = series.iterations + error.checkpoint.iterations;
        error.checkpoint = { ...view(error.checkpoint.x), iterations };
      }
      throw error;
    })
    .finally(() => series.dispose());

  const x = scaledBy(finding.x, unit);
  const dose = influence.times(x);
  const structures = reportOn(regions, goals, dose, tolerance);
  const unmet = structures.flatMap(({ constraints }) => constraints).filter(({ met }) => !met);
  const status = statusOf(finding, unmet);
  const { iterations, stages, stats, fallback } = series;
  return {
    ...{ status, message: messageFor(status, iterations, describeFinding(finding, unmet), fallback) },
    warnings: warningsIn([input.influence, influence]),
    ...{ x, residual: residualOf(dose), dose, structures, iterations, stages, stats },
    ...(finding.conflicts && { conflicts: finding.conflicts.map(({ constraint }) => constraint) }),
  };
}

/** The report on the user's own matrix has the last word on `solved`. */
function statusOf({ conflicts, status }: Finding, unmet: readonly Constraint[]): Status {
  if (conflicts) return 'infeasible';
  if (unmet.length === 0) return 'solved';
  return status === 'solved' ? 'stalled' : status;
}

function describeFinding({ conflicts, isLeast }: Finding, unmet: readonly Constraint[]): string {
  if (conflicts) {
    const plan = isLeast ? 'violates the limits least' : 'is the best compromise that was found';
    return `${cannotHold(conflicts.map(({ constraint }) => constraint.label))}, and this plan ${plan}`;
  }
  if (unmet.length === 0) return 'every constraint is met';
  const labels = listed(unmet.map(({ label }) => label));
  return `this plan misses ${labels}, but nothing proves that no plan exists`;
}
