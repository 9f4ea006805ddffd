/** The Hessian at x, as products or as a dense matrix. */

import type { Step } from '../../../backend/kernel.js';
import type { Vector } from '../../../backend/memory.js';
import { InputError } from '../../../common/errors.js';
import { placesOf } from '../../../kernels/argmin.js';
import { copy, store } from '../../../kernels/compute.js';
import { MOST_EXACT_UNKNOWNS } from '../../../numerics/iterative/inner-loop.js';
import { ResidentMatrix } from '../../../operators/resident.js';
import type { MinimizeTask } from '../../../problems/minimize/task.js';
import type { NewtonState } from './newton-state.js';

/** A symmetric matrix A on the back end. */
export interface Curvature {
  times(d: Vector, out: Vector): Step;
  /** Multiplications in one product. */
  readonly work: number;
  /** Where it is dense: brings it up to date, and gives its entries. */
  refresh?(): Promise<Float64Array>;
}

export const LARGEST_DENSE = 6000;
/** About how many products a step takes, by conjugate gradients and by FISTA. */
const USUAL_PASSES = { smooth: 60, composite: 200 };
/** A constant Hessian is formed once for about this many steps. */
const USUAL_STEPS = 5;

/** Multiplications in forming the Hessian and factorising it, for one step. */
export function denseWork({ f, size }: MinimizeTask): number {
  const { product, hessian = size * product } = f.cost(size);
  return hessian / (f.isQuadratic ? USUAL_STEPS : 1) + size ** 3 / 6;
}

export function prefersDense(task: MinimizeTask): boolean {
  const { f, g, size } = task;
  const { product } = f.cost(size);
  if (size <= MOST_EXACT_UNKNOWNS) return true;
  if (size > LARGEST_DENSE / 2) return false;
  return g
    ? denseWork(task) + USUAL_PASSES.composite * size ** 2 <= USUAL_PASSES.composite * product
    : denseWork(task) <= USUAL_PASSES.smooth * product;
}

export function checkFitsDense(field: string, size: number, instead: string): void {
  if (size > LARGEST_DENSE)
    throw new InputError(
      field,
      `keeps a dense matrix, for at most ${LARGEST_DENSE} unknowns, but there are ${size}; use ${instead}`,
    );
}

/** `isConstant` is false where the method changes the oracle as it goes. */
export function hessianOf(space: NewtonState, isConstant = space.task.f.isQuadratic): Curvature {
  const { task, backend, oracle, options } = space;
  const { size } = task;
  const { hessian = backend.capabilities.runsOnHost && prefersDense(task) ? 'dense' : 'products' } = options;
  if (hessian === 'products') return { times: (d, out) => oracle.hessianTimes(d, out), work: 2 * task.work };

  checkFitsDense('method', size, "hessian: 'products', or newtonCg");
  const H = new ResidentMatrix(backend, size, size);
  const pieces = oracle.addHessian
    ? [backend.bind([space.compute({ H: H.values }, 'H = 0'), oracle.addHessian(H)])]
    : byColumns(space, H);
  let formed: { version: number; entries: Float64Array } | undefined;
  return {
    times: (d, out) => store(H.times(d), out),
    work: size ** 2,
    async refresh() {
      if (formed && (isConstant || formed.version === space.version)) return formed.entries;
      for (const piece of pieces) {
        piece();
        await space.pause();
      }
      const [entries] = await backend.read([H.values]);
      for (let i = 0; i < size; i++)
        for (let j = 0; j < i; j++) entries[j * size + i] = entries[i * size + j];
      backend.write(H.values, entries);
      space.work += denseWork(task);
      formed = { version: space.version, entries };
      return entries;
    },
  };
}

function byColumns(space: NewtonState, H: ResidentMatrix): (() => void)[] {
  const { backend, oracle } = space;
  const { unit, column } = space.vectors('unit', 'column');
  const index = placesOf(backend, H.cols);
  const multiply = backend.bind(oracle.hessianTimes(unit, column));
  return Array.from({ length: H.rows }, (_, k) => {
    const before = backend.bind(space.compute({ unit, index, k }, 'unit = index == k'));
    const after = backend.bind(copy(backend, H.row(k), column));
    return () => {
      for (const part of [before, multiply, after]) part();
    };
  });
}
