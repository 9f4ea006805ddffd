/**
 * The searches of Malitsky, "Proximal Extrapolated Gradient Methods for Variational Inequalities", as formulas. A
 * trial is y = x + τ (x - xOld). A rule sees dd = ‖y - yOld‖², qq = ‖F(y) - F(yOld)‖², aa = ‖F(y)‖² and
 * pp = F(y)·(F(y) - F(yOld)). It sets `passes`, and the step `wanted`.
 */

export interface Rule {
  readonly trial: string;
  /** The first τ of the next search, from the τ and λ that were accepted. */
  readonly firstTau: string;
}

/** Algorithms 2 and 3. */
export const PROXIMAL: Rule = {
  trial: `
    let wanted = c * tau * lambda
    let passes = tau * lambda * sqrt(qq) <= alpha * sqrt(dd)`,
  firstTau: 'min(sqrt((1 + theta * tau) / (2 * theta - 1)), (isIdle ? lambda : maxStep) / (c * lambda))',
};

/** Algorithm 1: the largest λ with ‖λ F(y) - m F(yOld)‖ <= α ‖y - yOld‖, in a form that does not cancel. */
export const PROJECTED: Rule = {
  trial: `
    let m = tau * lambda
    let cap = min(isCapped ? (1 + tauOld) * lambda / tau : maxStep, isIdle ? lambda : maxStep)
    let along = aa > 0 ? pp / aa : 0
    let room = alpha * alpha * dd - m * m * max(qq - pp * along, 0)
    let radius = aa > 0 ? sqrt(max(room, 0) / aa) : cap
    let middle = m * (1 - along)
    let largestStep = min(middle + radius, cap)
    let passes = room >= 0 && largestStep > 0 && largestStep >= middle - radius
    let wanted = passes ? largestStep : m`,
  firstTau: '1',
};

/**
 * A trial within rounding of the last says nothing about F. Where a long step leaves x at rest, as on a vertex, λ
 * must not grow, or x - λ F(y) would lose the digits of x.
 */
const trialOf = (rule: Rule): string => `
  let isTiny = dd <= noise * noise * (yy + lambda * lambda * aa) && aa < huge
  let isIdle = isTiny && lambda * lambda * aa > yy
  ${rule.trial}
  accepted = (passes || isTiny) && !isLost`;

const ACCEPT = (rule: Rule): string => `
  lambda = accepted ? wanted : lambda
  tauOld = accepted ? tau : tauOld
  tau = accepted ? ${rule.firstTau} : sigma * tau`;

/**
 * One trial, from F(y). If y stays outside F's domain however small τ is, then x is outside too, and must retreat.
 * A map that is nowhere finite ends the run.
 */
export const searchByTrials = (rule: Rule): string => `
  let dd = sum((y - yOld) * (y - yOld))
  let qq = sum((Fy - FyOld) * (Fy - FyOld))
  let pp = sum(Fy * (Fy - FyOld))
  let aa = sum(Fy * Fy)
  let yy = sum(y * y)
  let isLost = isOutside || !(qq < huge)
  ${trialOf(rule)}
  accepted = accepted || (trials >= 2000 && !isOutside)
  trials = accepted ? 0 : trials + 1
  clips = !accepted && (clips || isLost)
  retreats = !accepted && isLost && tau < 1e-3
  ${ACCEPT(rule)}
  tau = retreats ? 1 : tau
  lambda = retreats ? lambda / 2 : lambda`;

const AFFINE_TRIALS = 16;

const AFFINE_SIZES = `
  let dd = max(uu + tau * (2 * uv + tau * vv), 0)
  let qq = max(UU + tau * (2 * UV + tau * VV), 0)
  let aa = max(FF + tau * (2 * FV + tau * VV), 0)
  let pp = FU + tau * (FV + UV + tau * VV)
  let isLost = !(qq < huge)`;

/**
 * The whole search for an affine F, whose sizes are quadratics in τ (Remark 2). If all its trials fail, τ is by then
 * too small to change them, and is solved for.
 */
export const searchInOnePass = (rule: Rule): string => `
  let u = x - yOld
  let v = x - xOld
  let U = Fx - FyOld
  let V = Fx - FxOld
  ${['uu', 'uv', 'vv', 'UU', 'UV', 'VV'].map((name) => `let ${name} = sum(${name[0]} * ${name[1]})`).join('\n')}
  let FF = sum(Fx * Fx)
  let FU = sum(Fx * U)
  let FV = sum(Fx * V)
  let yy = sum(x * x)
  ${`${AFFINE_SIZES}${trialOf(rule)}\ntau = accepted ? tau : sigma * tau`.repeat(AFFINE_TRIALS)}
  tau = accepted ? tau : min(tau, sigma * alpha * sqrt(dd / qq) / lambda)
  wanted = accepted ? wanted : c * tau * lambda
  accepted = 1
  ${ACCEPT(rule)}`;
