/**
 * The Newton step over a set C: z minimises g·(z - x) + (z - x)·H(z - x)/2, with H = H₀ + μI. It is found with no matrix,
 * by semismooth Newton steps on the forward-backward envelope E, whose minimiser is the same.
 */

import type { Step } from '../../../backend/kernel.js';
import type { Scalar, Vector } from '../../../backend/memory.js';
import type { Pause } from '../../../backend/platform.js';
import { ConjugateGradients } from '../../../numerics/iterative/conjugate-gradients.js';
import type { Terms } from '../../cq/terms.js';
import { backtrack } from '../damping.js';
import { MOST_CG_STEPS, type SetNewtonState } from './newton.js';

const ENVELOPE = `
  R = z - y
  E = sum((g + phi) * (z - x) / 2 - phi * R + R * R / (2 * gamma))
  RR = sum(R * R)
  dd = sum((y - x) * (y - x))
  zz = sum(z * z)`;

export class NewtonQp {
  /** After a pass: y is the point of C, φ the model's gradient beside it, and R/γ the error. */
  readonly state: Record<'z' | 'y' | 'phi' | 'R', Vector> & Record<'mu' | 'gamma', Scalar>;
  private readonly cg: ConjugateGradients;
  private readonly settle: Record<'atX' | 'atY', () => Promise<Record<'E' | 'RR' | 'dd' | 'zz', number>>>;
  private readonly pose: () => void;
  private readonly direction: () => Promise<{ slope: number }>;
  private readonly trial: (t: number) => Promise<number>;
  private envelope = 0;
  private gamma = 1;

  /** `curvature` multiplies by H₀, whose norm is at most L. */
  constructor(
    private readonly space: SetNewtonState,
    C: Terms,
    g: Vector,
    curvature: (d: Vector, out: Vector) => Step,
    private readonly L: number,
  ) {
    const state = {
      ...space.vectors('z', 'y', 'phi', 'R', 'w', 'b', 'd', 'from', 'one', 'two', 'three'),
      ...space.scalars('mu', 'gamma', 't', 'E', 'RR', 'dd', 'zz', 'slope'),
      g,
    };
    const { w, one, two, three, E, RR, dd, zz } = state;
    const run = (formula: string, more: Record<string, Vector> = {}): Step =>
      space.compute({ ...state, ...more }, formula);
    const H = (v: Vector, out: Vector): Step => [curvature(v, out), run('out = out + mu * v', { v, out })];
    const J = (v: Vector, out: Vector): Step => [C.curvature(w, v, 1, out), run('out = v - out', { v, out })];
    const evaluate = [
      run('one = z - x'),
      H(one, two),
      run('phi = g + two\nw = z - gamma * phi'),
      space.project(C, 1, w, state.y),
      run(ENVELOPE),
    ];

    // M u = Ju - J(Ju - γHJu) is symmetric, and definite on the range of J.
    this.cg = new ConjugateGradients(space.backend, g.length, (u, out) => [
      [J(u, one), H(one, two), run('two = one - gamma * two')],
      [J(two, three), run('out = one - three', { out })],
    ]);
    this.state = state;
    const settleAt = (point: string) => space.routine([run(`z = ${point}`), evaluate], { E, RR, dd, zz });
    this.settle = { atX: settleAt('x'), atY: settleAt('y') };
    this.pose = space.backend.bind([
      [H(state.R, one), run('b = R - gamma * one')],
      [J(state.b, one), run('out = -one', { out: this.cg.b })],
    ]);
    const aim = [J(this.cg.d, one), run('d = one - R\nfrom = z\nslope = sum(b * d)')];
    this.direction = space.routine(aim, { slope: state.slope });
    this.trial = space.trial([run('z = from + t * d'), evaluate], state.t, E);
  }

  async start(mu: number): Promise<void> {
    this.gamma = 0.95 / (this.L + mu);
    this.space.set(this.state, { mu, gamma: this.gamma });
    this.envelope = (await this.settle.atX()).E;
  }

  /** Gives the error, the distance from x to y, and whether the error is only rounding. */
  async pass(pause: Pause): Promise<{ error: number; distance: number; isRounding: boolean }> {
    const { space, gamma } = this;
    this.pose();
    space.products +=
      4 + (await this.cg.solve({ relative: space.innerTolerance }, MOST_CG_STEPS, pause)).steps;
    const { slope } = await this.direction();
    await backtrack(space.backend, { value: this.envelope, slope: slope / gamma }, this.trial);
    const { E, RR, dd, zz } = await this.settle.atY();
    this.envelope = E;
    const isRounding = !(Math.sqrt(RR) > 4 * space.backend.capabilities.epsilon * Math.sqrt(zz));
    return { error: Math.sqrt(RR) / gamma, distance: Math.sqrt(dd), isRounding };
  }
}
