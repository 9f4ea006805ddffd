/** What a method works with on a back end: vectors as long as x, scalars, and formulas on them. */
import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Scalar, Vector } from '../backend/memory.js';
import { scalars, vectors } from '../kernels/allocate.js';
import { compute, type Operands } from '../kernels/compute.js';

export class Workspace<T extends { readonly size: number }, State extends string = 'x'> {
  /** Every formula may use these. */
  readonly state: Record<State, Vector>;

  constructor(
    readonly task: T,
    readonly backend: Backend,
    ...names: State[]
  ) {
    this.state = this.vectors(...names);
  }

  vectors<Name extends string>(...names: Name[]): Record<Name, Vector> {
    return vectors(this.backend, this.task.size, ...names);
  }

  scalars<Name extends string>(...names: Name[]): Record<Name, Scalar> {
    return scalars(this.backend, ...names);
  }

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
