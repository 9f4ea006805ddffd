/** Several outputs on a back end. Their sets are numbered through, and weights come in that order. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { slice, type Vector } from '../../backend/memory.js';
import { startsOf } from '../../common/vectors.js';
import { placesOf } from '../../kernels/argmin.js';
import { compute, type Product, store } from '../../kernels/compute.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import type { Output } from '../../problems/feasibility/output.js';
import type { Treatment } from '../../sets/batches.js';
import type { ConvexSet } from '../../sets/convex-set.js';
import { Family, type Weights } from '../../sets/family.js';

export interface Term {
  readonly A: DeviceMap | undefined;
  readonly family: Family;
  /** A times the point of the last `measure`. */
  readonly image: Vector;
  readonly spare: Vector;
}

export class Terms {
  readonly count: number;
  readonly terms: Term[];
  /** The squared distance to each set, after `measureSquares`. */
  readonly squares: Vector;
  /** 0, 1, 2, ... */
  readonly index = (): Vector => placesOf(this.backend, this.count);
  private readonly starts: number[];

  /** `strings` gives each output's strings, where they are not just its sets one by one. */
  constructor(
    private readonly backend: Backend,
    outputs: readonly Output[],
    treatment: Treatment,
    strings: readonly (readonly (readonly ConvexSet[])[])[] = outputs.map(({ sets }) =>
      sets.map((set) => [set]),
    ),
  ) {
    this.terms = outputs.map((output, k) => ({
      A: output.load(backend),
      family: new Family(backend, strings[k], output.length, treatment),
      image: backend.vector(output.A ? output.length : 0),
      spare: backend.vector(output.length),
    }));
    this.starts = startsOf(strings.map(({ length }) => length));
    this.count = this.starts[outputs.length];
    this.squares = backend.vector(this.count);
  }

  /** The residuals at x, from outer sets that are built there. */
  evaluate(x: Vector): Step {
    return this.atImages(x, (family, v) => [family.linearise(v), family.measure(v)]);
  }

  linearise(x: Vector): Step {
    return this.atImages(x, (family, v) => family.linearise(v));
  }

  /** The residuals at x, from the outer sets as they are. */
  measure(x: Vector): Step {
    return this.atImages(x, (family, v) => family.measure(v));
  }

  measureSquares(): Step {
    return this.terms.map(({ family }, k) => family.squares(this.partOf(this.squares, k)));
  }

  /** The largest distance to a set at the last `measure`, as a `Recipe` screens by. */
  readonly screen = (estimate: Scalar): Step => [
    this.measureSquares(),
    compute(
      this.backend,
      { estimate, squares: this.squares },
      'let most = largest(squares)\nestimate = sqrt(max(most, 0))',
    ),
  ];

  /** out = Σ w_i A_iᵀ r_i, the gradient of Σ w_i distance_i²/2. */
  pull(weights: Weights, out: Vector): Step {
    return this.gather(out, ({ family }, k, sum) => family.combine(this.weightsOf(weights, k), sum));
  }

  /** The same sum of other rows than the residuals, one grid for each output. */
  pullRows(rows: readonly Vector[], out: Vector): Step {
    return this.gather(out, ({ family }, k, sum) => family.combine(1, sum, rows[k]));
  }

  /** out = Σ w_i A_iᵀ (I - J_i) A_i d, at the x of the last `measure`. */
  curvature(x: Vector, d: Vector, weights: Weights, out: Vector): Step {
    return this.gather(out, ({ A, family, image }, k, sum) => {
      if (!A) return family.curvature(x, d, this.weightsOf(weights, k), sum);
      const Ad = this.backend.vector(image.length);
      return [store(A.times(d), Ad), family.curvature(image, Ad, this.weightsOf(weights, k), sum)];
    });
  }

  /** out = Σ A_iᵀ A_i d */
  gram(d: Vector, out: Vector): Step {
    return this.gather(out, ({ A, family }, _, sum) =>
      compute(this.backend, { out: sum, n: family.grid.count, Ad: A?.times(d) ?? d }, 'out = n * Ad'),
    );
  }

  /** A_iᵀ r_i for each set by itself. */
  eachPull(): (Product | Vector)[] {
    return this.terms.flatMap(({ A, family: { grid, residuals } }) =>
      Array.from({ length: grid.count }, (_, i) => {
        const r = slice(residuals, i * grid.length, (i + 1) * grid.length);
        return A ? A.transposeTimes(r) : r;
      }),
    );
  }

  private atImages(x: Vector, action: (family: Family, v: Vector) => Step): Step {
    return this.terms.map(({ A, family, image }) =>
      A ? [store(A.times(x), image), action(family, image)] : action(family, x),
    );
  }

  private gather(out: Vector, fill: (term: Term, k: number, sum: Vector) => Step): Step {
    const { backend } = this;
    const steps: Step[] = [];
    for (const [k, term] of this.terms.entries()) {
      const { A, family, spare } = term;
      if (family.grid.count === 0) continue;
      if (steps.length === 0)
        steps.push(A ? [fill(term, k, spare), store(A.transposeTimes(spare), out)] : fill(term, k, out));
      else
        steps.push([
          fill(term, k, spare),
          compute(backend, { out, part: A?.transposeTimes(spare) ?? spare }, 'out = out + part'),
        ]);
    }
    return steps.length > 0 ? steps : compute(backend, { out }, 'out = 0');
  }

  private partOf(perSet: Vector, k: number): Vector {
    return slice(perSet, this.starts[k], this.starts[k + 1]);
  }

  private weightsOf(weights: Weights, k: number): Weights {
    return typeof weights === 'object' && weights.kind === 'vector' ? this.partOf(weights, k) : weights;
  }
}
