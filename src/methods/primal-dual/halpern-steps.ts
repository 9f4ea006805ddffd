/**
 * Reflected Halpern PDHG steps on a back end. For z = (x, y), the anchor z₀ and a soft row's ε:
 *
 *     x⁺ = clamp(x - τ (c + Qx + Aᵀy), l, u)
 *     y⁺ = (v - clamp(v, σL, σU)) / (1 + σε),  where v = y + σ A (2x⁺ - x)
 *     z  ← (k + 1)/(k + 2) (2z⁺ - z) + z₀/(k + 2)
 *
 * With a Q, 1/τ grows by a diagonal D above it. The step is then still a proximal one, and bears the full reflection.
 *
 * The back end holds only offsets from a base point, a recent z⁺. All that depends on the base is worked out in f64
 * on the host, so f32 rounding is relative to the distance moved since, and not to the size of z.
 * The row and column scales enter through τ and σ, so the matrix is the one that other methods have loaded.
 */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { clampInto } from '../../common/bounds.js';
import { axpy, hadamard, quotient, scaledBy } from '../../common/vectors.js';
import { scalars, upload, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import { limitsOf } from '../../kernels/limits.js';
import type { ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import { admissible } from '../../problems/linear/proof/certificate.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { FullRecipe } from '../../solver/device-loop.js';
import { ShiftedBounds } from '../shifted-bounds.js';

/** In the user's units. */
export interface Pair {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** `image` is the last z⁺. */
export type Epoch = Record<'anchor' | 'z' | 'image', Pair>;

const PRIMAL = `
  xPlus = clamp(x - tau * (c + Qx + ATy), l, u)
  xBar = 2 * xPlus - x
  x = xBar + (x0 - xBar) / (k + 2)`;

/** y⁺ is the median of 0 and its values at the two bounds, which lie `atUpper` and `atLower` beyond v. */
const DUAL = `
  let v = damping * (y + sigma * AxBar)
  yPlus = clamp(zero, v + atUpper, v + atLower)
  dy = yPlus - y
  let yBar = yPlus + dy
  y = yBar + (y0 - yBar) / (k + 2)`;

/** r² = ‖dx‖²/τ + ‖dy‖²/σ - 2 dy·A dx, for d = z⁺ - z. */
const PRIMAL_ERROR = `
  let dx = xBar - xPlus
  primalPart = sum(dx * (dx / tau))`;

const WHOLE_ERROR = `
  let dualPart = sum(dy * (dy / sigma - 2 * Adx))
  r = sqrt(max(primalPart + dualPart, 0))`;

/** τ and σ of each entry, from those of the scaled problem. A bound that is absent must not overflow. */
const PRIMAL_STEPS = `
  let plain = C * C * tauOfScaled
  tau = isCurved ? 1 / (1 / plain + D) : plain`;
const DUAL_STEPS = `
  sigma = sigmaOfScaled * R * R
  damping = 1 / (1 + sigma * softness * unit * unit)
  let far = huge / max(sigma, 1)
  atUpper = damping * sigma * max(pastUpper, -far)
  atLower = damping * sigma * min(pastLower, far)`;

const PRIMAL_NAMES = ['x', 'x0', 'xPlus', 'xBar', 'tau', 'c', 'l', 'u', 'C'] as const;
const DUAL_NAMES = ['y', 'y0', 'yPlus', 'dy', 'sigma', 'damping', 'zero', 'atUpper', 'atLower'] as const;
const SCALARS = ['k', 'r0', 'r', 'primalPart', 'isCurved', 'tauOfScaled', 'sigmaOfScaled'] as const;

export class HalpernSteps {
  private readonly primal = vectors(this.backend, this.scaled.cols, ...PRIMAL_NAMES);
  private readonly dual = vectors(this.backend, this.scaled.rows, ...DUAL_NAMES);
  /** The row scales, and how far the base lies past each bound of a unit row. */
  private readonly ofRows = vectors(this.backend, this.scaled.rows, 'R', 'pastUpper', 'pastLower');
  private readonly state = scalars(this.backend, ...SCALARS);
  /** The parts of a `FullRecipe`. The error is measured at a window's last step, and at the anchor. */
  readonly recipe: Required<Pick<FullRecipe<LinearTask>, 'step' | 'measure' | 'reads' | 'screen'>>;
  private readonly routines: Record<'setSteps' | 'clear' | 'moveAnchor', () => void>;
  private readonly bounds = new ShiftedBounds(this.backend);
  private base: Pair = { x: new Float64Array(0), y: new Float64Array(0) };
  private isAtAnchor = true;

  constructor(
    /** That of the window in hand. */
    private task: LinearTask,
    private readonly scaled: ScaledMatrix,
    readonly backend: Backend,
    private readonly curvature?: { Q: DeviceMap; D: Float64Array },
  ) {
    const { primal, dual, ofRows, state } = this;
    const { softness, matrix } = task;
    const A = matrix.loadForDenseAdjoints(backend);
    const Qx = curvature ? backend.vector(scaled.cols) : 0;
    const all = {
      ...{ ...primal, ...dual, ...ofRows, ...state, ...limitsOf(backend), Qx },
      D: curvature ? upload(backend, curvature.D) : 0,
      softness: softness ? upload(backend, softness) : 0,
      unit: softness ? upload(backend, matrix.rowScale) : 0,
    };
    const run = (formula: string, more = {}): Step => compute(backend, { ...all, ...more }, formula);
    backend.write(primal.C, scaled.scales.cols);
    backend.write(ofRows.R, scaled.ofLoaded.rows);

    const step = backend.bind([
      curvature ? run('Qx = isCurved * whole', { whole: curvature.Q.times(primal.x) }) : [],
      run(PRIMAL, { ATy: A.transposeTimes(dual.y) }),
      run(DUAL, { AxBar: A.times(primal.xBar) }),
      run('k = k + 1'),
    ]);
    const Adx = A.times(expression({ xBar: primal.xBar, xPlus: primal.xPlus }, 'xBar - xPlus'));
    const measure = (r: Scalar): Step => [run(PRIMAL_ERROR), run(WHOLE_ERROR, { r, Adx })];
    const measureFirst = backend.bind(measure(state.r0));
    this.recipe = {
      step: (place) => {
        step();
        if (place === 0 && this.isAtAnchor) measureFirst();
      },
      measure: measure(state.r),
      reads: [state.r0, state.r, primal.x, dual.y, primal.xPlus, dual.yPlus],
      screen: (estimate) =>
        task.cost || softness
          ? run('estimate = r', { estimate })
          : run('estimate = largest(max(Ax + pastUpper, -Ax - pastLower))', {
              estimate,
              Ax: A.times(primal.xPlus),
            }),
    };
    this.routines = {
      setSteps: backend.bind([run(PRIMAL_STEPS), run(DUAL_STEPS)]),
      clear: backend.bind([run('x = 0\nx0 = 0'), run('y = 0\ny0 = 0')]),
      moveAnchor: backend.bind([run('x = xPlus\nx0 = xPlus'), run('y = yPlus\ny0 = yPlus')]),
    };
  }

  /** Prepares a window from z, with `image` as the base. τ and σ are those of the scaled problem. */
  centre(task: LinearTask, { z, anchor, image, k }: Epoch & { k: number }, tau: number, sigma: number): void {
    const { backend, primal, dual, ofRows, bounds } = this;
    const { matrix, cost } = task;
    const { box, rowBounds } = task.constraints;
    const { rowScale } = matrix;
    this.task = task;
    this.base = image;

    const ATy = matrix.adjointProduct(image.y);
    const slope = cost && task.term ? axpy(cost, 1, task.term.Q.times(image.x)) : cost;
    backend.write(primal.c, slope ? axpy(slope, 1, ATy) : ATy);
    backend.write(this.state.isCurved, [cost && this.curvature ? 1 : 0]);
    bounds.write(primal.l, { bound: box.lower, centre: image.x }, 1);
    bounds.write(primal.u, { bound: box.upper, centre: image.x }, 1);
    // A soft row gives way by ε y. At the optimum that cancels its violation, so it is taken off in f64.
    const Ax = matrix.product(image.x);
    const centre = task.softness ? axpy(Ax, -1, hadamard(task.softness, image.y)) : Ax;
    bounds.write(ofRows.pastUpper, { bound: rowBounds.upper, centre, units: rowScale }, -1);
    bounds.write(ofRows.pastLower, { bound: rowBounds.lower, centre, units: rowScale }, -1);
    // The loaded rows have unit length, and their multipliers are larger in proportion.
    backend.write(dual.zero, quotient(scaledBy(image.y, -1), rowScale));

    if (z === image && anchor === image) this.routines.clear();
    else {
      backend.write(primal.x, axpy(z.x, -1, image.x));
      backend.write(primal.x0, axpy(anchor.x, -1, image.x));
      backend.write(dual.y, quotient(axpy(z.y, -1, image.y), rowScale));
      backend.write(dual.y0, quotient(axpy(anchor.y, -1, image.y), rowScale));
    }
    this.setSteps(k, tau, sigma);
  }

  /** Prepares a window that keeps the base. With k = 0, the last z⁺ becomes the anchor. No vector is uploaded. */
  goOn(k: number, tau: number, sigma: number): void {
    this.isAtAnchor = false;
    if (k > 0) return;
    this.routines.moveAnchor();
    this.setSteps(k, tau, sigma);
  }

  /** What was read, in the user's units. */
  decode([[r0], [r], x, y, xPlus, yPlus]: Float64Array[]): { z: Pair; image: Pair; r0: number; r: number } {
    const { base, task } = this;
    const pair = (dx: Float64Array, dy: Float64Array): Pair => ({
      x: axpy(base.x, 1, dx),
      y: axpy(base.y, 1, hadamard(dy, task.matrix.rowScale)),
    });
    const { rowBounds, box } = task.constraints;
    const image = pair(xPlus, yPlus);
    return { z: pair(x, y), image: { x: clampInto(image.x, box), y: admissible(image.y, rowBounds) }, r0, r };
  }

  private setSteps(k: number, tau: number, sigma: number): void {
    const { backend, state } = this;
    this.isAtAnchor = k === 0;
    backend.write(state.k, [k]);
    backend.write(state.tauOfScaled, [tau]);
    backend.write(state.sigmaOfScaled, [sigma]);
    this.routines.setSteps();
  }
}
