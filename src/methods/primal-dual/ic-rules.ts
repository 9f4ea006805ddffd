/** The step rules of Valkonen, "Inertial, Corrected, Primal-Dual Proximal Splitting", section 4.3. */

/** For step i: λ_i, λ_(i+1), τ_i, σ_(i+1) and ω_i. */
export type Lengths = Record<'l' | 'm' | 't' | 's' | 'w', number>;

export interface Rule {
  /** The strong convexity that it counts on, in the first half and in the second. */
  readonly gamma: number;
  readonly rho: number;
  lengths(): Generator<Lengths, never>;
}

/** Theorem 4.6. With γ = 0 it is Theorem 4.5. */
export function primalStrong(gamma: number, eps: number, first: { tau: number; sigma: number }): Rule {
  return {
    gamma,
    rho: 0,
    *lengths() {
      for (let l = 1, t = first.tau, s = first.sigma; ; ) {
        const q = Math.sqrt(l * l + 2 * gamma * l * t);
        const m = q / (1 - eps * l + q);
        const w = (1 / m - 1) / (1 / l - eps);
        s *= m / (l * w);
        yield { l, m, t, s, w };
        [l, t] = [m, (t * m * w) / l];
      }
    },
  };
}

/** Theorem 4.7, for τ below 2ρ/‖K‖² and ε up to 1/2. */
export function dualStrong(rho: number, eps: number, t: number): Rule {
  return {
    gamma: 0,
    rho,
    *lengths() {
      for (let l = 1; ; ) {
        const m = 2 / (1 + Math.sqrt(1 + 4 * (1 / (l * l) - eps / l)));
        yield { l, m, t, s: (l * l) / (2 * rho), w: m / l };
        l = m;
      }
    },
  };
}

/** The λ that Theorem 4.8 must stay below. */
export function largestLambda(gamma: number, rho: number, eps: number, norm: number): number {
  return 2 / (1 + eps + Math.sqrt((1 - eps) ** 2 + (norm * norm) / (gamma * rho)));
}

/** Theorem 4.8. */
export function bothStrong(gamma: number, rho: number, eps: number, l: number): Rule {
  const length = (l * l) / (2 * (1 - l));
  return {
    gamma,
    rho,
    *lengths() {
      for (;;) yield { l, m: l, t: length / gamma, s: length / rho, w: (1 - l) / (1 - eps * l) };
    },
  };
}
