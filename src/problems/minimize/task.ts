/** A minimisation while it is being solved, and its f64 check. */
import { checkOptions } from '../../common/validate.js';
import { dot, largestSize, norm, plus, times } from '../../common/vectors.js';
import { naturalResidual, type Proximable } from '../../functions/proximable.js';
import type { Evaluation, SmoothFunction } from '../../functions/smooth.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import type { Candidate, Stages, Task, Verdict } from '../../solver/contracts.js';
import { type Start, startingPoint } from '../../solver/options.js';
import { compare } from '../../solver/result.js';

export interface Objective {
  readonly size: number;
  readonly f: SmoothFunction;
  /** It includes `over`. */
  readonly g?: Proximable;
  /** Where that is all of g. */
  readonly over?: ConvexSet;
}

/** What a minimisation adds to a result. */
export interface MinimizeFields {
  /** f(x) + g(x) */
  objective?: number;
  /** Where the residual is the Frank-Wolfe gap: that, which bounds how far the objective is from its least. */
  gap?: number;
  /** With `unbounded`: the objective falls without bound along x + t ray. */
  ray?: Float64Array;
}

interface Measure extends Evaluation {
  residual: number;
  fields: MinimizeFields;
  /** prox(x - ∇f(x)) */
  target?: Float64Array;
}

/** An entry of a step below this share of the largest is no part of a ray. */
const RAY_FLOOR = 1e-9;

export class MinimizeTask implements Task<MinimizeFields, Record<string, never>> {
  readonly size: number;
  readonly f: SmoothFunction;
  readonly g: Proximable | undefined;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  /** The share of the tolerance that a run aims for, while it has work to spare. */
  aim = 1;
  /** The user's own `x0`, before it was moved into the domain. */
  x0: Float64Array | undefined;
  private readonly over: ConvexSet | undefined;
  private last: { x: Float64Array; residual: number } | undefined;

  constructor(
    { size, f, g, over }: Objective,
    private readonly director: (task: MinimizeTask, run: Stages) => Promise<void>,
  ) {
    [this.size, this.f, this.g, this.over] = [size, f, g, over];
    this.work = f.cost(size).product / 2 + size + (g?.work ?? 0);
    this.cpuOnly = f.cpuOnly ?? g?.cpuOnly;
  }

  automatic(run: Stages): Promise<void> {
    return this.director(this, run);
  }

  update(changes: object): void {
    checkOptions(changes, [], 'changes');
  }

  start(from: Start): Candidate {
    [this.last, this.aim] = [undefined, 1];
    const x = startingPoint(from, this.size);
    this.x0 = from.x0 && x;
    return { x: this.g?.enter(x) ?? x };
  }

  check(candidate: Candidate, tolerance: number): Verdict<MinimizeFields> {
    const { x } = candidate;
    const measure = x.every(Number.isFinite) ? this.measure(x) : undefined;
    if (!measure || !Number.isFinite(measure.value + measure.residual)) {
      const fault = !measure
        ? 'x'
        : Number.isFinite(measure.value)
          ? 'the norm of the gradient'
          : 'the value of f';
      return { candidate, residual: Number.NaN, detail: `${fault} is not finite`, fields: {} };
    }
    const { residual, fields } = measure;
    if (residual <= tolerance) return this.conclude(candidate, measure, tolerance);

    const { last } = this;
    this.last = { x, residual };
    const ray = last && residual > 0.9 * last.residual ? this.findRay(plus(x, -1, last.x)) : undefined;
    if (!ray)
      return { candidate, residual, merit: fields.objective, detail: describe(measure, tolerance), fields };
    const detail = 'the objective falls without bound along the ray';
    return { candidate, residual, status: 'unbounded', detail, fields: { ...fields, ray } };
  }

  private measure(x: Float64Array): Measure {
    const { f, g, over } = this;
    const evaluation = f.evaluate(x);
    const { value, gradient, error = 0 } = evaluation;
    const objective = value + (g?.valueAt(x) ?? 0);
    const fields = Number.isNaN(objective) ? {} : { objective };
    const corner = gradient.every(Number.isFinite) && over?.minimiser(gradient);
    if (g && corner) {
      const reach = plus(x, -1, corner);
      const gap = Math.max(dot(gradient, reach), 0) + error * norm(reach);
      return {
        ...evaluation,
        residual: Math.max(gap, norm(plus(x, -1, g.enter(x)))),
        fields: { ...fields, gap },
      };
    }
    const { residual, target } = naturalResidual(g, x, gradient);
    return { ...evaluation, residual: residual + error, fields, target };
  }

  /** A damped step leaves small numbers where the prox has zeros. They are cleared, if x still passes then. */
  private conclude(given: Candidate, own: Measure, tolerance: number): Verdict<MinimizeFields> {
    const cleared = given.x.map((entry, j) => (this.g?.makesZeros && own.target?.[j] === 0 ? 0 : entry));
    const other = cleared.some((entry, j) => entry !== given.x[j]) ? this.measure(cleared) : own;
    const [x, measure] = other.residual <= tolerance ? [cleared, other] : [given.x, own];
    const { residual, fields, gradient } = measure;
    const isOpen = !this.g && dot(gradient, x) < 0 && this.f.recession(x) <= 0;
    const caveat = isOpen ? '; f never rises along x, so it may have no minimiser' : '';
    const detail = describe(measure, tolerance) + caveat;
    return {
      candidate: { x },
      residual,
      status: 'solved',
      merit: fields.objective,
      doubt: other.residual / this.aim,
      detail,
      fields,
    };
  }

  private findRay(step: Float64Array): Float64Array | undefined {
    const largest = largestSize(step);
    if (!(largest > 0)) return undefined;
    const d = times(step, 1 / largest).map((entry) => (Math.abs(entry) < RAY_FLOOR ? 0 : entry));
    const { ray, slope } = this.g?.recession(d) ?? { ray: d, slope: 0 };
    return slope < Infinity && slope + this.f.recession(ray) < 0 ? ray : undefined;
  }
}

function describe({ residual, fields, error }: Measure, tolerance: number): string {
  const name = fields.gap === undefined ? 'residual' : 'gap';
  const caveat = error ? ', with the gradient taken from differences' : '';
  const value =
    fields.objective === undefined
      ? ''
      : `the objective is ${Number(fields.objective.toPrecision(10))}, and `;
  return `${value}the ${name} is ${residual.toPrecision(3)}, ${compare(residual, tolerance)}${caveat}`;
}
