/**
 * Formulas for a batch of sets. Their vectors are the rows of a grid, and an operand belongs to each entry of that
 * or to each set. A batch takes the same few dispatches however many sets it has, and one set alone takes fewest.
 */
import assembly from '../../assembly/grid.ts?assembly';
import foldWgsl from '../../shaders/fold.wgsl?raw';
import repeatWgsl from '../../shaders/repeat.wgsl?raw';
import type { Backend } from '../backend/backend.js';
import { embeddedModule, type Kernel, type Step, when } from '../backend/kernel.js';
import { entryOf, type Scalar, type Vector } from '../backend/memory.js';
import { joined } from '../common/vectors.js';
import { scalars, upload, vectors } from '../kernels/allocate.js';
import { compute, type Operands, type Product, type Stored, store, usedIn } from '../kernels/compute.js';
import { scratch } from '../kernels/scratch.js';
import { kernelProduct } from '../operators/kernel-product.js';

const wasm = embeddedModule(assembly);
const REPEAT: Kernel = {
  name: 'repeat',
  wasm,
  wgsl: repeatWgsl,
  parameters: { each: 'count', period: 'count' },
};
const FOLD: Kernel = {
  name: 'fold',
  wasm,
  wgsl: foldWgsl,
  parameters: { terms: 'count', rowStride: 'count', termStride: 'count' },
};

/** One number for each set. */
export type PerSet = Vector | Scalar;

export class Grid {
  readonly size: number = this.count * this.length;

  constructor(
    readonly backend: Backend,
    readonly count: number,
    readonly length: number,
  ) {}

  perSet<Name extends string>(...names: Name[]): Record<Name, PerSet> {
    return this.count === 1 ? scalars(this.backend, ...names) : vectors(this.backend, this.count, ...names);
  }

  /** A number from each set. */
  numbers(values: ArrayLike<number>): PerSet {
    const { number } = this.perSet('number');
    this.backend.write(number, values);
    return number;
  }

  /** A vector with an entry for each set, as an operand. */
  ofSets(vector: Vector): PerSet {
    return this.count === 1 ? entryOf(vector, 0) : vector;
  }

  /** A row from each set. A number stands for a whole row. */
  rows(rows: readonly (number | Float64Array)[]): Stored {
    const [first] = rows;
    if (typeof first === 'number' && rows.every((row) => row === first)) return first;
    return upload(
      this.backend,
      joined(rows.map((row) => (typeof row === 'number' ? new Float64Array(this.length).fill(row) : row))),
    );
  }

  /** v in every row. */
  copies(v: Vector): Vector | Product {
    return this.count === 1 ? v : this.repeat(v, 1);
  }

  /** The sum of the rows. */
  total(entries: Vector): Vector | Product {
    const { backend, count, length } = this;
    if (count === 1) return entries;
    const args = { terms: count, rowStride: 1, termStride: length };
    return kernelProduct(backend, FOLD, args, entries, { count: length, terms: count, shared: true });
  }

  /** A formula for each entry. */
  each(offered: Operands, formula: string): Step {
    const operands = usedIn(formula, offered);
    for (const [name, operand] of Object.entries(operands)) {
      const isPerSet =
        typeof operand === 'object' && operand.kind === 'vector' && operand.length !== this.size;
      if (isPerSet) operands[name] = this.repeat(operand, this.length);
    }
    return compute(this.backend, operands, formula);
  }

  /** Sums each of `totals` over each set's row, and then runs a formula for each set. */
  sum(operands: Readonly<Record<string, Stored>>, totals: Record<string, string>, then = ''): Step {
    const { backend, count, length } = this;
    const lines = Object.entries(totals);
    const sums = lines.map(([name, term]) => `${name in operands ? '' : 'let '}${name} = sum(${term})`);
    if (count === 1) return compute(backend, operands, [...sums, then].join('\n'));

    const all = { ...this.perSet(...Object.keys(totals).filter((name) => !(name in operands))), ...operands };
    const terms = scratch(backend, 'grid terms', this.size);
    const layout = { terms: length, rowStride: length, termStride: 1 };
    const fold = kernelProduct(backend, FOLD, layout, terms, { count, terms: length, shared: true });
    return [
      lines.map(([name, term]) => [
        this.each({ ...operands, terms }, `terms = ${term}`),
        store(fold, all[name] as Vector),
      ]),
      then ? compute(backend, all, then) : [],
    ];
  }

  /** Runs `step` up to `rounds` times, for as long as it leaves `moved` set for any set. No read-back is needed. */
  whileMoving(moved: PerSet, rounds: number, step: Step): Step {
    const any = moved.kind === 'scalar' ? moved : this.backend.scalar();
    const gather = any === moved ? [] : compute(this.backend, { any, moved }, 'any = sum(moved)');
    return [gather, Array<Step>(rounds).fill(when(any, [step, gather]))];
  }

  private repeat(v: Vector, each: number): Product {
    return kernelProduct(this.backend, REPEAT, { each, period: v.length }, v, { count: this.size, terms: 1 });
  }
}
