import type { Backend } from '../../backend/backend.js';
import { at, type Entries, toNonNegative } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { checkArray, checkOptions, LARGEST_SIZE, type Numbers, toIndices } from '../../common/validate.js';
import { hadamard, isRoundingOf, joined, startsOf, tabulate } from '../../common/vectors.js';
import { upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import { CsrMatrix } from '../../operators/csr-matrix.js';
import { Proximable } from './proximable.js';

/** Σ weightₖ ‖x on group k‖ */
export interface GroupL1Input {
  /** The indices of each group's entries. No entry is in two groups, and one that is in none goes free. */
  groups: readonly Numbers[];
  /** One number, 1 by default, or one for each group. */
  weight?: number | Numbers;
}

/** Σ weight_k ‖x on group k‖₂ */
export function groupL1(input: GroupL1Input): Proximable {
  checkOptions(input, ['groups', 'weight'], 'fields');
  const groups = Array.from(checkArray('groups', input.groups), (group, k) =>
    toIndices(`groups[${k}]`, group as Numbers, LARGEST_SIZE).toSorted(),
  );
  const members = Int32Array.from(joined(groups));
  const twice = members.toSorted().find((entry, k, sorted) => entry === sorted[k + 1]);
  if (twice !== undefined) throw new InputError('groups', `must not overlap, but list entry ${twice} twice`);
  const weight = toNonNegative('weight', input.weight ?? 1, groups.length);
  const starts = Int32Array.from(startsOf(groups.map(({ length }) => length)));
  const weights = tabulate(groups.length, (k) => at(weight, k));
  return new GroupL1(starts, members, weights);
}

class GroupL1 extends Proximable {
  override readonly makesZeros = true;

  constructor(
    private readonly starts: Int32Array,
    private readonly members: Int32Array,
    private readonly weights: Float64Array,
  ) {
    super(undefined);
  }

  override checkSize(field: string, size: number): void {
    const outside = this.members.find((entry) => entry >= size);
    if (outside !== undefined)
      throw new InputError(field, `has entry ${outside} in a group, but acts on ${size} entries`);
  }

  valueAt(x: Float64Array): number {
    return this.normsOf(x).reduce((sum, length, k) => sum + this.weights[k] * length, 0);
  }

  prox(z: Float64Array, step: Entries = 1): Float64Array {
    const cuts = this.normsOf(z).map((length, k) => {
      const threshold = at(step, this.members[this.starts[k]]) * this.weights[k];
      return length > threshold ? threshold / length : 1;
    });
    return this.spread(cuts, z.length).map((cut, j) => z[j] - cut * z[j]);
  }

  load(backend: Backend, size: number): Prox {
    const G = this.membership(size).load(backend);
    const norms = backend.vector(this.weights.length);
    const weight = upload(backend, this.spread(this.weights, size));
    const shrink = 'out = weight == 0 ? z : length > t * weight ? z - t * weight / length * z : 0';
    return (z, t, out) => [
      compute(backend, { norms, squares: G.times(expression({ z }, 'z * z')) }, 'norms = sqrt(squares)'),
      compute(backend, { z, t, out, weight, length: G.transposeTimes(norms) }, shrink),
    ];
  }

  override subgradient(x: Float64Array): Float64Array {
    const slopes = this.normsOf(x).map((length, k) => (length > 0 ? this.weights[k] / length : 0));
    return this.spread(slopes, x.length).map((slope, j) => slope * x[j]);
  }

  override recession(ray: Float64Array): { ray: Float64Array; slope: number } {
    return { ray, slope: this.valueAt(ray) };
  }

  /** A group's entries must share one step. */
  override conform(weights: Float64Array): Float64Array {
    const totals = this.membership(weights.length).times(weights);
    const means = totals.map((total, k) => total / (this.starts[k + 1] - this.starts[k]));
    return this.spread(means, weights.length).map((mean, j) => mean || weights[j]);
  }

  override conjugateAt(y: Float64Array): number {
    return isRoundingOf(this.enterConjugate(y), y) ? 0 : Infinity;
  }

  override enterConjugate(y: Float64Array): Float64Array {
    const shares = this.normsOf(y).map((length, k) =>
      length > this.weights[k] ? this.weights[k] / length : 1,
    );
    return hadamard(y, this.spread(shares, y.length));
  }

  private membership(size: number): CsrMatrix {
    const ones = new Float64Array(this.members.length).fill(1);
    return new CsrMatrix(this.weights.length, size, this.starts, this.members, ones);
  }

  private normsOf(x: Float64Array): Float64Array {
    return this.membership(x.length)
      .times(x.map((entry) => entry * entry))
      .map(Math.sqrt);
  }

  /** Each entry gets its group's number, or 0. */
  private spread(ofGroups: Float64Array, size: number): Float64Array {
    return this.membership(size).transposeTimes(ofGroups);
  }
}
