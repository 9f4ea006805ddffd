/** The primal and the dual operator of a primal-dual step, each a product and a prox. They are alike, so a method may exchange them. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import type { Pause } from '../../backend/platform.js';
import { InputError } from '../../common/errors.js';
import { hadamard } from '../../common/vectors.js';
import type { Proximable } from '../../functions/proximable/proximable.js';
import type { MapOracle } from '../../functions/smooth/oracle.js';
import { upload, vectors } from '../../kernels/allocate.js';
import { compute, type Operands, type Stored } from '../../kernels/compute.js';
import { squaredNorm, topEigenvalue, unscaled } from '../../numerics/iterative/norm.js';
import { equilibrate, type Scales } from '../../numerics/scaling/equilibrate.js';
import { sparseForm } from '../../operators/matrix-input.js';
import type { Saddle } from '../../problems/variational/saddle-map.js';
import type { SaddleTask } from '../../problems/variational/saddle-task.js';
import { Grid } from '../../sets/grid.js';

/** p = prox_t(from + t · forward), where the forward term is -Kᵀ input - H(u) for x, and K input + offset for y. */
export interface Update {
  readonly t: Scalar;
  readonly input: Vector;
  /** For the two formulas. `u` is this operator's point. */
  readonly operands: Readonly<Record<string, Stored>> & { u: Vector };
  /** The right side of a line. */
  readonly from: string;
  /** Lines that use p. */
  readonly after: string;
}

export interface ProxOperator {
  /** Only these may be its operands, or the other operator's input. */
  vectors<Name extends string>(...names: Name[]): Record<Name, Vector>;
  update(update: Update): Step;
  /** The strong convexity of its term. */
  readonly modulus: number;
  /** Where each entry has a step of its own: t times the square of this. */
  readonly scale?: Float64Array;
}

export interface Operators {
  readonly primal: ProxOperator;
  readonly dual: ProxOperator;
  /** Bounds on ‖K‖ and on the Lipschitz constant of H, after scaling. */
  readonly norm: number;
  readonly curvature: number;
}

/** τ and σ with 1/τ > σ ‖K‖² + L, as Condat and Vũ need them, and σ/τ about `balance`². */
export function stableSteps({ norm, curvature }: Operators, balance: number): { tau: number; sigma: number } {
  return { tau: 0.99 / (balance * norm + curvature || balance), sigma: (0.99 * balance) / (norm || 1) };
}

export function allowsPrimalDual({ H }: Saddle): boolean {
  return !H || (H.degree <= 1 && H.potential !== undefined);
}

/** A saddle point that brings faster operators of its own, as an image does with its stencils. */
export interface OwnOperators {
  operators(backend: Backend): Operators;
}

/** `evensOut` lets each entry have a step of its own. */
export async function loadOperators(
  task: SaddleTask & Partial<OwnOperators>,
  backend: Backend,
  pause: Pause,
  evensOut: boolean,
): Promise<Operators> {
  if (task.operators) return task.operators(backend);
  const { saddle, dual: dualTerm } = task;
  if (!allowsPrimalDual(saddle))
    throw new InputError(
      'method',
      'needs a G and an F that are quadratic or have a prox; pegProx takes any smooth ones',
    );
  const { rows, cols } = saddle.K;
  const scales = evensOut ? await scalesOf(saddle, dualTerm, pause) : {};
  const plain = unscaled(rows, cols);
  const applied = { rows: scales.rows ?? plain.rows, cols: scales.cols ?? plain.cols };
  const K = saddle.K.load(backend);
  const H = saddle.H?.load(backend, cols);
  const offset = new Grid(backend, 1, rows).rows([saddle.offset]);
  const slope = H ? backend.vector(cols) : 0;
  const { bound } = await squaredNorm(backend, K, applied, pause);
  return {
    primal: proxOperator(backend, saddle.G, cols, scales.cols, (input, u) => ({
      before: H && slope ? H.apply(u, slope) : [],
      operands: { product: K.transposeTimes(input), slope },
      forward: '-product - slope',
    })),
    dual: proxOperator(backend, dualTerm, rows, scales.rows, (input) => ({
      operands: { product: K.times(input), offset },
      forward: 'product + offset',
    })),
    norm: Math.sqrt(bound),
    curvature: H ? await curvatureOf(backend, H, applied.cols, pause) : 0,
  };
}

export type ForwardTerm = (
  input: Vector,
  u: Vector,
) => { before?: Step; operands: Operands; forward: string };

/** It takes one dispatch where the prox works entry by entry. */
export function proxOperator(
  backend: Backend,
  term: Proximable,
  length: number,
  scale: Float64Array | undefined,
  forwardOf: ForwardTerm,
): ProxOperator {
  const weights = scale ? upload(backend, hadamard(scale, scale)) : 1;
  const inline = term.inline(backend, length);
  const apart = inline
    ? undefined
    : { prox: term.load(backend, length), ...vectors(backend, length, 'z', 'p', 'steps') };
  return {
    vectors: (...names) => vectors(backend, length, ...names),
    modulus: term.moduli.own,
    scale,
    update({ t, input, operands, from, after }) {
      const { before = [], forward, ...own } = forwardOf(input, operands.u);
      const all = { ...operands, ...own.operands, t, weights };
      const declare = apart ? '' : 'let ';
      const lines = `${declare}steps = t * weights\n${declare}z = ${from} + steps * (${forward})`;
      const fused = [lines, inline?.lines('z', 'steps', 'let p'), after].join('\n');
      if (!apart) return [before, compute(backend, { ...all, ...inline?.operands }, fused)];
      const { prox, z, p, steps } = apart;
      return [
        before,
        compute(backend, { ...all, z, steps }, lines),
        prox(z, scale ? steps : t, p),
        compute(backend, { ...operands, p }, after),
      ];
    },
  };
}

/** Only a side whose prox can take a step for each entry is scaled. */
async function scalesOf({ K, G, H }: Saddle, dualTerm: Proximable, pause: Pause): Promise<Partial<Scales>> {
  const plain = unscaled(K.rows, K.cols);
  const scalesCols = G.conform(plain.cols);
  const scalesRows = dualTerm.conform(plain.rows);
  const matrix = (scalesCols || scalesRows) && sparseForm(K);
  if (!matrix) return {};
  const inverses = (norms: Float64Array): Float64Array => norms.map((size) => 1 / (size || 1));
  const ofCols = (wanted: Float64Array): Float64Array | undefined =>
    G.conform(H ? limited(wanted, H.potential?.diagonal(K.cols) ?? plain.cols) : wanted);
  if (!scalesRows) return { cols: ofCols(inverses(matrix.squaredColumns(plain.rows).map(Math.sqrt))) };
  if (!scalesCols) return { rows: dualTerm.conform(inverses(matrix.measureRows())) };
  const wanted = await equilibrate(matrix, plain.rows, pause);
  return { cols: ofCols(wanted.cols), rows: dualTerm.conform(wanted.rows) };
}

/** A weak column of K asks for a long step, but the most curved entry of H would then shorten the steps of all. */
function limited(scales: Float64Array, curvatures: Float64Array): Float64Array {
  const scaled = hadamard(hadamard(scales, scales), curvatures).filter(Boolean).sort();
  const median = scaled[scaled.length >> 1] ?? Infinity;
  return scales.map((scale, j) => Math.min(scale, Math.sqrt(median / curvatures[j])));
}

async function curvatureOf(
  backend: Backend,
  H: MapOracle,
  scale: Float64Array,
  pause: Pause,
): Promise<number> {
  const C = upload(backend, scale);
  const d = backend.vector(scale.length);
  backend.bind([H.apply(d, backend.vector(d.length)), H.expand(d)])();
  const scaled = (q: Vector, out: Vector): Step => [
    compute(backend, { d, C, q }, 'd = C * q'),
    H.jacobianTimes(d, out),
    compute(backend, { out, C }, 'out = C * out'),
  ];
  return (await topEigenvalue(backend, scale.length, scaled)(pause)).bound;
}
