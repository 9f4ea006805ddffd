/** A model with discrete variables is solved as its continuous relaxation, and its result must say so. */
import type { Relaxed } from '../../common/relaxed.js';
import type { Evaluation } from '../../solver/contracts.js';
import { listed } from '../../solver/wording.js';
import type { Constraints } from './constraints.js';

/** As in the integer solvers, whose defaults lie between 1e-6 and 1e-5. */
const WHOLE = 1e-5;

/** Adds what the status means for the model as it was stated. */
export function ofRelaxation<Fields>(
  evaluation: Evaluation<Fields>,
  { relaxed, columnNames }: Constraints,
): Evaluation<Fields> {
  if (!relaxed) return evaluation;
  const { x } = evaluation.candidate;
  const name = (j: number): string => `${columnNames?.[j] ?? `variable ${j}`} = ${Number(x[j].toFixed(5))}`;
  const clause =
    evaluation.status === 'infeasible'
      ? 'it has no solution, so the model has none'
      : describePoint(relaxed, x, name);
  const remark = `this is the continuous relaxation of the model, and ${clause}`;
  return { ...evaluation, detail: `${evaluation.detail}; ${remark}`, warnings: [`T${remark.slice(1)}.`] };
}

function describePoint(
  { integer, semiContinuous }: Relaxed,
  x: Float64Array,
  name: (j: number) => string,
): string {
  const fractional = integer.filter((j) => !(Math.abs(x[j] - Math.round(x[j])) <= WHOLE));
  const between = semiContinuous.filter(({ column, lower, upper }) => {
    const slack = WHOLE * Math.min(Math.abs(lower), Math.abs(upper));
    return Math.abs(x[column]) > slack && !(x[column] >= lower - slack && x[column] <= upper + slack);
  });
  const ofIntegers =
    fractional.length > 0
      ? `x is not whole (${listed(fractional.map(name))})`
      : 'x is whole in every integer variable';
  const ofSemis =
    between.length > 0
      ? `x is neither 0 nor within its bounds in a semi-continuous variable (${listed(between.map(({ column }) => name(column)))})`
      : 'x is 0 or within its bounds in every semi-continuous variable';
  return [integer.length > 0 ? ofIntegers : [], semiContinuous.length > 0 ? ofSemis : []]
    .flat()
    .join(', and ');
}
