/** When Halpern's primal-dual steps restart, after Lu and Yang, "Restarted Halpern PDHG for Linear Programming". */

/** The fixed-point error ‖z⁺ - z‖ at the anchor, at the last check and now. */
export type Errors = Record<'first' | 'last' | 'now', number>;

/** `k` counts the steps since the last restart, and `total` those of the whole run. */
export function isRestartDue({ first, last, now }: Errors, k: number, total: number): boolean {
  return now <= 0.2 * first || (now <= 0.5 * first && now > last) || k >= 0.36 * total;
}

/** The primal weight stays within this factor of its first value, and so within the range of f32. */
const WEIGHT_RANGE = 1e10;

export function limitWeight(wanted: number, first: number): number {
  return Math.max(first / WEIGHT_RANGE, Math.min(wanted, first * WEIGHT_RANGE));
}
