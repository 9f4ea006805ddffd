/**
 * The way back from a presolved problem, step by step in reverse (Andersen and Andersen, "Presolving in Linear Programming").
 *
 * Multipliers y are positive on upper bounds, and d = cost + Aᵀy is positive on lower ones. A certificate is the y of a
 * problem with no cost, and a ray the x of a problem whose finite bounds are all 0. So `weight` is 1 for a solution, and 0 for those.
 */

type Undo<State> = (state: State, weight: number) => void;
type Dual = Record<'y' | 'd', Float64Array>;

interface Step {
  readonly primal?: Undo<Float64Array>;
  readonly dual?: Undo<Dual>;
}

export type Interval = readonly [lower: number, upper: number];

const weighted = (bound: number, weight: number): number => (Number.isFinite(bound) ? weight * bound : bound);

export class Postsolve {
  /** Each is a row, a row that was merged into it, and the factor on that one's multiplier. */
  readonly merges: [kept: number, merged: number, ratio: number][] = [];
  private readonly steps: Step[] = [];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];
  private taken = 0;

  /** Fills in the variables that were taken out. */
  primal(x: Float64Array, weight: number): void {
    for (let k = this.steps.length - 1; k >= 0; k--) this.steps[k].primal?.(x, weight);
  }

  /** Fills in the rows that were taken out. `d` has the reduced costs of the variables that are left, and Qx for the others. */
  dual(state: Dual, weight: number): void {
    for (let k = this.steps.length - 1; k >= 0; k--) this.steps[k].dual?.(state, weight);
  }

  /** An entry for the next step. */
  note(index: number, value: number): void {
    this.indices.push(index);
    this.values.push(value);
  }

  /** After its column's entries. */
  fixed(j: number, value: number, cost: number): void {
    const line = this.takeLine();
    this.steps.push({
      primal: (x, weight) => {
        x[j] = weight * value;
      },
      dual: ({ y, d }, weight) => {
        d[j] += weight * cost + this.dot(line, y);
      },
    });
  }

  /** The row a x_j became bounds. It answers for the reduced cost where its own bound was the tighter. */
  singletonRow(i: number, j: number, a: number, gave: readonly [lower: boolean, upper: boolean]): void {
    this.steps.push({
      dual: ({ y, d }) => {
        if (!gave[Number(d[j] < 0)]) return;
        y[i] = -d[j] / a;
        d[j] = 0;
      },
    });
  }

  /** After its entries. The row holds all its variables at their bounds, by the least multiplier of this sign that does. */
  forcingRow(i: number, sign: number): void {
    const [from, to] = this.takeLine();
    const { indices, values } = this;
    this.steps.push({
      dual: ({ y, d }) => {
        let size = 0;
        for (let k = from; k < to; k++) size = Math.max(size, (-sign * d[indices[k]]) / values[k]);
        y[i] = sign * size;
        for (let k = from; k < to; k++) d[indices[k]] += y[i] * values[k];
      },
    });
  }

  /** Row `merged` is `ratio` times row `kept`, and gave it some of its bounds. */
  parallelRow(
    kept: number,
    merged: number,
    ratio: number,
    gave: readonly [lower: boolean, upper: boolean],
  ): void {
    this.merges.push([kept, merged, ratio]);
    this.steps.push({
      dual: ({ y }) => {
        if (!gave[Number(y[kept] > 0)]) return;
        y[merged] = y[kept] / ratio;
        y[kept] = 0;
      },
    });
  }

  /** After the other entries of column j. Row i is a x_j + b x_k = level, and x_j gave some of its bounds to x_k. */
  doubleton(
    { i, j, k, a, b, level, cost }: Record<'i' | 'j' | 'k' | 'a' | 'b' | 'level' | 'cost', number>,
    gave: readonly [lower: boolean, upper: boolean],
  ): void {
    const line = this.takeLine();
    this.steps.push({
      primal: (x, weight) => {
        x[j] = (weight * level - b * x[k]) / a;
      },
      dual: ({ y, d }, weight) => {
        d[j] = gave[Number(d[k] < 0)] ? (-a * d[k]) / b : 0;
        if (d[j] !== 0) d[k] = 0;
        y[i] = (d[j] - weight * cost - this.dot(line, y)) / a;
      },
    });
  }

  /** After the other entries of row i. x_j takes up the slack of that row, to which it has passed its cost. */
  slack(
    { i, j, a, cost }: Record<'i' | 'j' | 'a' | 'cost', number>,
    [low, high]: Interval,
    [lower, upper]: Interval,
  ): void {
    const line = this.takeLine();
    this.steps.push({
      primal: (x, weight) => {
        const activity = a * x[j] + this.dot(line, x);
        const wanted = Math.max(weighted(low, weight), Math.min(activity, weighted(high, weight)));
        x[j] = Math.max(
          weighted(lower, weight),
          Math.min(x[j] + (wanted - activity) / a, weighted(upper, weight)),
        );
      },
      dual: ({ y, d }, weight) => {
        d[j] = a * y[i];
        y[i] -= (weight * cost) / a;
      },
    });
  }

  private takeLine(): Interval {
    const from = this.taken;
    this.taken = this.indices.length;
    return [from, this.taken];
  }

  private dot([from, to]: Interval, v: Float64Array): number {
    let sum = 0;
    for (let k = from; k < to; k++) sum += this.values[k] * v[this.indices[k]];
    return sum;
  }
}
