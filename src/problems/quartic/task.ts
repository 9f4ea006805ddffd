/** What both quartic problems share. */

import { hadamard, infinityNorm, norm } from '../../common/vectors.js';
import type { Candidate, Evaluation, Query, Start, Task } from '../../solver/contracts.js';
import { describeResidual, withObjective } from '../../solver/wording.js';
import type { Cone } from './cone.js';
import type { QuarticForm } from './forms.js';

export abstract class QuarticTask<Fields extends object = object, Changes = never>
  implements Task<Fields, Changes>
{
  declare readonly family?: 'quartic';
  readonly size: number = this.form.A.cols;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  protected readonly columnNorms: Float64Array = this.form.columnNorms();
  /** Of the unknowns, in which all columns of A are equally long, as far as the cone allows. */
  readonly units: Float64Array;

  /** `other` is a further part of the data. */
  constructor(
    readonly form: QuarticForm,
    readonly cone: Cone,
    other?: { readonly work: number; readonly cpuOnly?: string },
  ) {
    this.work = form.work + (cone.set?.work() ?? 0) + (other?.work ?? 0);
    this.cpuOnly = form.A.cpuOnly ?? cone.set?.cpuOnly ?? other?.cpuOnly;
    const largest = infinityNorm(this.columnNorms) || 1;
    this.units = this.columnNorms.map((norm) => (cone.isEntrywise && norm > 0 ? largest / norm : 1));
  }

  abstract start(from: Start): { task: Task<Fields, Changes>; candidate: Candidate };
  abstract check(candidate: Candidate, query: Query): Evaluation<Fields>;

  protected sizeOf(slope: Float64Array): number {
    return norm(hadamard(slope, this.units));
  }

  /** The share of `size` that the gradient keeps on the cone. With no size, only x = 0 can be stationary. */
  protected residualAt(x: Float64Array, gradient: Float64Array, size: number): number {
    if (size === 0 && !x.some(Boolean)) return 0;
    return size < Infinity ? this.sizeOf(this.cone.unbalanced(x, gradient, size)) / size : Number.NaN;
  }
}

export function describeFit(objective: number, residual: number, tolerance: number): string {
  if (!Number.isFinite(objective + residual))
    return 'the objective or its gradient is out of the range of f64';
  return withObjective(objective, describeResidual(residual, tolerance));
}
