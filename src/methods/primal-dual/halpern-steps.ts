/**
 * Reflected Halpern PDHG steps on a back end. For z = (x, y), the anchor z₀ and a soft row's ε:
 *
 *     x⁺ = clamp(x - τ (c + Qx + Aᵀy), l, u)
 *     y⁺ = (v - clamp(v, σL, σU)) / (1 + σε),  where v = y + σ A (2x⁺ - x)
 *     z  ← (k + 1)/(k + 2) (2z⁺ - z) + z₀/(k + 2)
 *
 * With a Q, 1/τ grows by a diagonal D above it. The step is then still a proximal one, and bears the full reflection.
 *
 * The back end holds only offsets from a base point, the last z⁺. All that depends on the base is worked out in f64
 * on the host, so f32 rounding is relative to the distance moved in one window, and not to the size of z.
 * The row and column scales enter through τ and σ, so the matrix is the one that other methods have loaded.
 */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { clampInto } from '../../common/bounds.js';
import { axpy, hadamard, quotient, scaledBy } from '../../common/vectors.js';
import { scalars, vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { expression } from '../../kernels/expression.js';
import type { ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { DeviceMap } from '../../operators/linear-map.js';
import { admissible } from '../../problems/linear/proof/certificate.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { FullRecipe } from '../../solver/device-loop.js';

/** In the user's units. */
export interface Pair {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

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

const PRIMAL_NAMES = ['x', 'x0', 'xPlus', 'xBar', 'tau', 'c', 'l', 'u'] as const;
const DUAL_NAMES = ['y', 'y0', 'yPlus', 'dy', 'sigma', 'damping', 'zero', 'atUpper', 'atLower'] as const;

export class HalpernSteps {
  private readonly primal: Record<(typeof PRIMAL_NAMES)[number], Vector>;
  private readonly dual: Record<(typeof DUAL_NAMES)[number], Vector>;
  private readonly state: Record<'k' | 'r0' | 'r' | 'primalPart' | 'isCurved', Scalar>;
  /** The parts of a `FullRecipe`. The error is measured at a window's last step, and at the anchor. */
  readonly recipe: Required<Pick<FullRecipe<LinearTask>, 'step' | 'measure' | 'reads'>>;
  private base: Pair = { x: new Float64Array(0), y: new Float64Array(0) };
  private isAtAnchor = true;

  constructor(
    /** That of the window in hand. */
    private task: LinearTask,
    private readonly scaled: ScaledMatrix,
    readonly backend: Backend,
    private readonly curvature?: { Q: DeviceMap; D: Float64Array },
  ) {
    const A = task.matrix.load(backend);
    const primal = vectors(backend, scaled.cols, ...PRIMAL_NAMES);
    const dual = vectors(backend, scaled.rows, ...DUAL_NAMES);
    const state = scalars(backend, 'k', 'r0', 'r', 'primalPart', 'isCurved');
    const { k, primalPart, isCurved } = state;
    const Qx = curvature ? backend.vector(scaled.cols) : 0;
    const step = backend.bind([
      curvature
        ? compute(backend, { Qx, isCurved, all: curvature.Q.times(primal.x) }, 'Qx = isCurved * all')
        : [],
      compute(backend, { ...primal, k, Qx, ATy: A.transposeTimes(dual.y) }, PRIMAL),
      compute(backend, { ...dual, k, AxBar: A.times(primal.xBar) }, DUAL),
      compute(backend, { k }, 'k = k + 1'),
    ]);
    const Adx = A.times(expression({ xBar: primal.xBar, xPlus: primal.xPlus }, 'xBar - xPlus'));
    const measure = (r: Scalar): Step => [
      compute(backend, { ...primal, primalPart }, PRIMAL_ERROR),
      compute(backend, { ...dual, primalPart, r, Adx }, WHOLE_ERROR),
    ];
    const measureFirst = backend.bind(measure(state.r0));
    this.recipe = {
      step: (place) => {
        step();
        if (place === 0 && this.isAtAnchor) measureFirst();
      },
      measure: measure(state.r),
      reads: [state.r0, state.r, primal.x, dual.y, primal.xPlus, dual.yPlus],
    };
    this.primal = primal;
    this.dual = dual;
    this.state = state;
  }

  /** Prepares a window from z, with `image` as the base. τ and σ are those of the scaled problem. */
  centre(
    task: LinearTask,
    { z, anchor, image, k }: { z: Pair; anchor: Pair; image: Pair; k: number },
    tau: number,
    sigma: number,
  ): void {
    const { backend, primal, dual } = this;
    const { matrix, cost } = task;
    const { box } = task.constraints;
    const { cols } = this.scaled.scales;
    this.task = task;
    this.base = image;
    this.isAtAnchor = k === 0;
    backend.write(this.state.k, [k]);

    const ATy = matrix.adjointProduct(image.y);
    const slope = cost && task.term ? axpy(cost, 1, task.term.Q.times(image.x)) : cost;
    backend.write(primal.c, slope ? axpy(slope, 1, ATy) : ATy);
    const steps = scaledBy(hadamard(cols, cols), tau);
    const D = cost && this.curvature?.D;
    backend.write(primal.tau, D ? steps.map((step, j) => 1 / (1 / step + D[j])) : steps);
    backend.write(this.state.isCurved, [D ? 1 : 0]);
    backend.write(primal.x, axpy(z.x, -1, image.x));
    backend.write(primal.x0, axpy(anchor.x, -1, image.x));
    backend.write(primal.l, axpy(box.lower, -1, image.x));
    backend.write(primal.u, axpy(box.upper, -1, image.x));

    // The loaded rows have unit length, and their multipliers are larger in proportion.
    backend.write(dual.y, quotient(axpy(z.y, -1, image.y), matrix.rowScale));
    backend.write(dual.y0, quotient(axpy(anchor.y, -1, image.y), matrix.rowScale));
    this.centreRows(sigma);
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

  private centreRows(sigmaOfScaled: number): void {
    const { matrix, softness, constraints } = this.task;
    const { lower, upper } = constraints.rowBounds;
    const { rows } = this.scaled.ofLoaded;
    const Ax = matrix.product(this.base.x);
    const [sigma, damping, zero, atUpper, atLower] = Array.from(
      { length: 5 },
      () => new Float64Array(rows.length),
    );
    for (let i = 0; i < rows.length; i++) {
      const unit = matrix.rowScale[i];
      sigma[i] = sigmaOfScaled * rows[i] * rows[i];
      damping[i] = softness ? 1 / (1 + sigma[i] * softness[i] * unit * unit) : 1;
      zero[i] = -this.base.y[i] / unit;
      const pull = (1 - damping[i]) * zero[i];
      atUpper[i] = pull + damping[i] * sigma[i] * (unit * (Ax[i] - upper[i]));
      atLower[i] = pull + damping[i] * sigma[i] * (unit * (Ax[i] - lower[i]));
    }
    const { backend, dual } = this;
    backend.write(dual.sigma, sigma);
    backend.write(dual.damping, damping);
    backend.write(dual.zero, zero);
    backend.write(dual.atUpper, atUpper);
    backend.write(dual.atLower, atLower);
  }
}
