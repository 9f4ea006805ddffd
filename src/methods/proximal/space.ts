/** What a method for `minimize` works with on a back end: the point x, and a trial y. */
import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { loadProx } from '../../functions/proximable/proximable.js';
import type { Oracle } from '../../functions/smooth/oracle.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute, type Operands } from '../../kernels/compute.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import { loadNorm, type MetricOption, type Norm } from './norm.js';

export class ProximalSpace {
  /** g = ∇f(x) and gy = ∇f(y). s is a true subgradient at y of the proximable term. */
  readonly state: Record<'x' | 'g' | 'y' | 'gy' | 's', Vector>;
  readonly norm: Norm;
  readonly prox: Prox;
  /** A method may wrap it before it builds its steps. */
  oracle: Oracle;

  constructor(
    readonly task: MinimizeTask,
    readonly backend: Backend,
    metric?: MetricOption,
  ) {
    this.state = this.vectors('x', 'g', 'y', 'gy', 's');
    this.norm = loadNorm(task, backend, metric);
    this.prox = loadProx(backend, task.g, task.size);
    this.oracle = task.f.load(backend, task.size, 1);
  }

  vectors<Name extends string>(...names: Name[]): Record<Name, Vector> {
    return vectors(this.backend, this.task.size, ...names);
  }

  scalars<Name extends string>(...names: Name[]): Record<Name, Scalar> {
    return scalars(this.backend, ...names);
  }

  /** A formula, which may also use the names of `state`. */
  compute(operands: Operands, formula: string): Step {
    return compute(this.backend, { ...this.state, ...operands }, formula);
  }

  /** Writes numbers into scalars of the same names. */
  set<Name extends string>(targets: Record<NoInfer<Name>, Scalar>, values: Record<Name, number>): void {
    for (const name in values) this.backend.write(targets[name], [values[name]]);
  }

  /** Binds a step. Calling the result runs it, and reads these scalars. */
  routine<Name extends string>(
    step: Step,
    results: Record<Name, Scalar>,
  ): () => Promise<Record<Name, number>> {
    const run = this.backend.bind(step);
    const names = Object.keys(results) as Name[];
    return async () => {
      run();
      const values = await this.backend.read(names.map((name) => results[name]));
      return Object.fromEntries(names.map((name, k) => [name, values[k][0]])) as Record<Name, number>;
    };
  }
}
