/** BFGS matrices on the back end. Each pair is a step σ = y - x and the change of the gradient, as b = change/√⟨change,σ⟩. */
import type { Step } from '../../../backend/kernel.js';
import { slice, type Vector } from '../../../backend/memory.js';
import { tabulate } from '../../../common/vectors.js';
import { upload } from '../../../kernels/allocate.js';
import { copy, store } from '../../../kernels/compute.js';
import { ResidentMatrix } from '../../../operators/resident.js';
import { identity } from '../../../operators/structured.js';
import { Grid } from '../../../sets/grid.js';
import { type Curvature, checkFitsDense } from './curvature.js';
import type { NewtonState } from './newton-state.js';

export interface Secant extends Curvature {
  /** B = I */
  reset(): void;
  /** Takes in the step to the y that was measured last. */
  update(): Promise<void>;
}

const PAIR = `
  sigma = y - x
  b = gy - g
  ys = sum(b * sigma)
  yy = sum(b * b)
  ss = sum(sigma * sigma)`;

const LEAST_COSINE = 1e-10;

/** What both forms share. */
function pairsOf(space: NewtonState) {
  const results = space.scalars('ys', 'yy', 'ss');
  const own = { ...results, ...space.vectors('sigma', 'b', 'v'), ...space.scalars('gamma', 'sv') };
  const measure = space.routine(space.compute(own, PAIR), results);
  return {
    own,
    normalise: space.compute(own, 'b = b / sqrt(ys)'),
    /** From v = B σ, the vector a = v/√⟨σ,v⟩. The update is B + b bᵀ - a aᵀ. */
    downdate: (sigma: Vector, a: Vector): Step => [
      space.compute({ ...own, sigma }, 'sv = sum(sigma * v)'),
      space.compute({ ...own, a }, 'a = sv > 0 ? v / sqrt(sv) : 0'),
    ],
    /** Sets γ = ⟨change,change⟩/⟨change,σ⟩ and calls `takeIn`, unless the newest pair has too little curvature to be kept. */
    async admit(takeIn: () => void): Promise<void> {
      const { ys, yy, ss } = await measure();
      const gamma = ys > LEAST_COSINE * Math.sqrt(yy * ss) ? yy / ys : 0;
      if (!gamma) return;
      space.set(own, { gamma });
      takeIn();
    },
  };
}

export function bfgs(space: NewtonState): Secant {
  const { backend, task } = space;
  checkFitsDense('method', task.size, 'sclProxLbfgs');
  const B = new ResidentMatrix(backend, task.size, task.size);
  const grid = new Grid(backend, task.size, task.size);
  const { own, normalise, downdate, admit } = pairsOf(space);
  const add = (sign: number, u: Vector): Step =>
    grid.each({ B: B.values, sign, u, across: grid.copies(u) }, 'B = B + sign * u * across');
  const rescale = backend.bind(space.compute({ ...own, B: B.values }, 'B = gamma * B'));
  const update = backend.bind([
    normalise,
    store(B.times(own.sigma), own.v),
    downdate(own.sigma, own.v),
    add(1, own.b),
    add(-1, own.v),
  ]);
  let isFirst = true;
  return {
    work: task.size ** 2,
    times: (d, out) => store(B.times(d), out),
    reset() {
      backend.write(B.values, identity(task.size).toDense());
      isFirst = true;
    },
    update: () =>
      admit(() => {
        if (isFirst) rescale();
        isFirst = false;
        update();
      }),
  };
}

/** B = γI + Σ (b_i b_iᵀ - a_i a_iᵀ). The rows of W are b_0, a_0, b_1, ..., oldest first, and 0 until there is a pair. */
export function limitedBfgs(space: NewtonState, memory: number): Secant {
  const { backend, task } = space;
  const [S, W] = [memory, 2 * memory].map((rows) => new ResidentMatrix(backend, rows, task.size));
  const { own, normalise, downdate, admit } = pairsOf(space);
  const alternating = tabulate(W.rows, (k) => (k % 2 ? -1 : 1));
  const signs = upload(backend, alternating);
  const shares = backend.vector(W.rows);
  const times = (d: Vector, out: Vector, pairs = memory): Step => {
    if (pairs === 0) return space.compute({ ...own, d, out }, 'out = gamma * d');
    const rows = W.firstRows(2 * pairs);
    const sign = slice(signs, 0, 2 * pairs);
    const c = slice(shares, 0, 2 * pairs);
    return [
      space.compute({ c, sign, Wd: rows.times(d) }, 'c = sign * Wd'),
      space.compute({ ...own, d, out, part: rows.transposeTimes(c) }, 'out = gamma * d + part'),
    ];
  };
  // Each a_i depends on γ and on the older pairs, so all are made again.
  const update = backend.bind([
    normalise,
    Array.from({ length: memory }, (_, i) => [
      copy(backend, S.row(i), i + 1 < memory ? S.row(i + 1) : own.sigma),
      copy(backend, W.row(2 * i), i + 1 < memory ? W.row(2 * i + 2) : own.b),
      [times(S.row(i), own.v, i), downdate(S.row(i), W.row(2 * i + 1))],
    ]),
  ]);
  const reset = backend.bind(
    [S, W].map(({ values }) => space.compute({ ...own, values }, 'values = 0\ngamma = 1')),
  );
  return { work: 4 * memory * task.size, times, reset, update: () => admit(update) };
}
