/** Nesterov's momentum, as lines of a formula. */

/** The t⁺ with t⁺² - t⁺ = t², from the text of t². */
export function nextWeight(squared: string): string {
  return `((1 + sqrt(1 + 4 * (${squared}))) / 2)`;
}

/** For the step from v to p after the point x: sets the momentum b. With `restart`, it starts again once it points uphill. */
export const MOMENTUM = `
  let uphill = sum((v - p) * (p - x))
  t = restart && uphill > 0 ? 1 : t
  let next = ${nextWeight('t * t')}
  b = (t - 1) / next
  t = next`;
