/** When Halpern's iteration restarts, and how it then balances its steps (Lu and Yang, "Restarted Halpern PDHG for Linear Programming"). */

/** The lengths of the two parts of a move, in the scaled problem. */
export type Sizes = readonly [x: number, y: number];

/** The primal weight stays within this factor of its first value, and so within the range of f32. */
const WEIGHT_RANGE = 1e10;
/** The factor by which a half that rests gives way to the other. */
const GIVING_WAY = 10;

const CONTROL = { proportional: 0.99, integral: 0.01, memory: 0.3 };

export class Restarts {
  /** The primal weight √(σ/τ). */
  weight: number = this.firstWeight;
  /** Steps since the last restart. */
  k = 0;
  /** The fixed-point error ‖z⁺ - z‖ at the anchor, which the method measures, and at the last check. */
  first = Infinity;
  last = Infinity;
  private integral = 0;

  /** Where y rests, x may be creeping down a cost. `mostChange` limits the factor on the weight at one restart. */
  constructor(
    private readonly firstWeight: number,
    private readonly rule: {
      readonly givesWay: readonly ('x' | 'y')[];
      readonly mostChange: number;
      readonly isControlled?: boolean;
    },
  ) {}

  /** `now` is the error at this check, and `total` counts the steps of the whole run. */
  isDue(now: number, total: number): boolean {
    const { first, last, k } = this;
    this.last = now;
    return now <= 0.2 * first || (now <= 0.5 * first && now > last) || k >= 0.36 * total;
  }

  /** Given the move since the last restart, takes the weight towards ‖Δy‖/‖Δx‖. */
  restart([dx, dy]: Sizes): void {
    const { weight, firstWeight } = this;
    const { givesWay, mostChange } = this.rule;
    const ratio = dy / dx;
    let wanted = weight;
    if (ratio > 0 && ratio < Infinity) wanted = within(this.steered(ratio), weight, mostChange);
    else if (ratio === 0 && givesWay.includes('y')) wanted = weight / GIVING_WAY;
    else if (ratio === Infinity && givesWay.includes('x')) wanted = weight * GIVING_WAY;
    this.weight = within(wanted, firstWeight, WEIGHT_RANGE);
    this.k = 0;
    this.last = Infinity;
  }

  /** Halfway in logarithms, or by the controller of Lu, Peng and Yang, "cuPDLPx: A Further Enhanced GPU-Based First-Order Solver for Linear Programming". */
  private steered(ratio: number): number {
    const { weight } = this;
    if (!this.rule.isControlled) return Math.sqrt(weight * ratio);
    const error = Math.log(ratio / weight);
    this.integral = CONTROL.memory * this.integral + error;
    return weight * Math.exp(CONTROL.proportional * error + CONTROL.integral * this.integral);
  }
}

function within(value: number, centre: number, factor: number): number {
  return Math.max(centre / factor, Math.min(value, centre * factor));
}
