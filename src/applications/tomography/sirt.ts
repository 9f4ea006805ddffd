/**
 * SIRT and its relatives, as presets of one step on each subset of the views in turn:
 *
 *     x ← P(x - λ C Aᵀ W (Ax - b)),  C = 1 / (Aᵀ W A 1)
 *
 * A has no negative entry, so 1/C majorises Aᵀ W A, and no norm has to be estimated.
 */

import type { Step } from '../../backend/kernel.js';
import { slice, type Vector } from '../../backend/memory.js';
import { checkCount, checkOptions } from '../../common/validate.js';
import { scalars, upload, vectors } from '../../kernels/allocate.js';
import { compute, store } from '../../kernels/compute.js';
import type { Screening } from '../../methods/projection/projection.js';
import { lambdaOf, type Projection, projectionMethod } from '../../methods/projection/projection.js';
import type { RefinementState } from '../../methods/projection/refinement-state.js';
import { MOMENTUM } from '../../numerics/iterative/momentum.js';
import { equalBlocks } from '../../operators/blocks.js';
import type { Method } from '../../solver/contracts.js';
import { screens } from '../../solver/schedule.js';
import type { ReconstructionTask } from './task.js';

export interface SirtOptions {
  /** λ, between 0 and 2. */
  relaxation?: number;
}

export interface SartOptions extends SirtOptions {
  /** How many groups of views take turns. Default: each view alone. */
  subsets?: number;
}

/** Gilbert's simultaneous method: all views at once, each ray weighted by 1 over its length. λ defaults to 1.7. */
export function sirt(options: SirtOptions = {}): Method<'linear'> {
  checkOptions(options, ['relaxation']);
  return preset('sirt', { lambda: lambdaOf(options) });
}

/** Andersen and Kak's method: SIRT's step on one view after another. An iteration is one sweep. λ defaults to 0.5. */
export function sart(options: SartOptions = {}): Method<'linear'> {
  checkOptions(options, ['relaxation', 'subsets']);
  return preset('sart', {
    lambda: lambdaOf({ relaxation: options.relaxation ?? 0.5 }),
    subsets: options.subsets === undefined ? Infinity : checkCount('subsets', options.subsets, 1),
  });
}

/** SIRT with Nesterov's momentum, and all rays weighted alike, as suits white noise. `reconstruct` uses it by default. */
export function acceleratedSirt(options: Record<string, never> = {}): Method<'linear'> {
  checkOptions(options, []);
  return preset('accelerated-sirt', { lambda: 1, accelerated: true });
}

interface Scheme {
  readonly lambda: number;
  readonly subsets?: number;
  readonly accelerated?: boolean;
}

function preset(id: string, scheme: Scheme): Method<'linear'> {
  return { ...projectionMethod(id, (system) => sweep(system, scheme)), problems: ['reconstruction'] };
}

/** Each stored C is as large as the image. With more subsets, it is worked out again at each visit. */
const MOST_STORED = 16;

/** A pixel that the rays touch only by rounding must not get a full step. */
const LEAST_COVER = 0.01;

const WEIGHTS = `
  w = accelerated ? norms * norms : norms > 0 ? norms / A1 : 0
  wA1 = w * A1`;

function sweep(system: RefinementState, { lambda, subsets = 1, accelerated = false }: Scheme): Projection {
  const { backend, rows, cols, x, xLower, xUpper, unit } = system;
  const task = system.task as ReconstructionTask;
  const { projector, matrix, isUsed } = task;
  const starts = equalBlocks(projector.views, Math.min(subsets, projector.views)).map(
    (view) => view * projector.detectorCount,
  );
  const state = {
    ...{ x, xLower, xUpper, unit, lambda, restart: 1 },
    ...vectors(backend, cols, 'v', 'p', 'push'),
    ...scalars(backend, 't', 'b'),
  };
  // The system's rows have unit length, and w undoes that.
  const rowNorms = matrix.rowNorms.map((norm, i) => (isUsed(i) ? norm / projector.geometry.pixelSize : 0));
  const ofRays = { ...vectors(backend, rows, 'w', 'wA1', 'r'), norms: upload(backend, rowNorms) };
  const ones = backend.vector(cols, (entries) => entries.fill(1));
  const [from, to] = accelerated ? (['v', 'p'] as const) : (['x', 'x'] as const);

  const descend = `${to} = clamp(${from} - lambda * ATr / max(cover, ${LEAST_COVER}), xLower, xUpper)`;
  const visits = Array.from(starts.subarray(1), (end, k): Step => {
    const part = (vector: Vector): Vector => slice(vector, starts[k], end);
    const [w, wA1, r, norms] = [ofRays.w, ofRays.wA1, ofRays.r, ofRays.norms].map(part);
    const [lower, upper] = [system.lower, system.upper].map(part);
    const A = system.load(starts[k], end);
    const product = A.transposeTimes(wA1);
    const stored = starts.length - 1 <= MOST_STORED ? backend.vector(cols) : undefined;
    backend.bind([
      compute(backend, { w, wA1, norms, A1: A.times(ones), accelerated: Number(accelerated) }, WEIGHTS),
      stored ? store(product, stored) : [],
    ])();
    const ofResidual = { r, w, Ax: A.times(state[from]), lower, upper };
    return [
      compute(backend, ofResidual, 'r = w * (Ax - clamp(Ax, lower, upper))'),
      compute(backend, { ...state, ATr: A.transposeTimes(r), cover: stored ?? product }, descend),
    ];
  });

  const run = (formula: string): Step => compute(backend, state, formula);
  // The push is kept in the user's units, as the system changes between windows.
  const step = accelerated
    ? [run('v = x + push / unit'), visits, run(MOMENTUM), run('push = b * unit * (p - x)\nx = p')]
    : visits;
  const begin = run('push = 0\nt = 1');
  // A method that cycles ends by levelling off, which only the history of the checks shows.
  const isScreened = visits.length === 1 && task.band === 0 && screens(backend.capabilities, 2 * task.work);
  return {
    step,
    begin,
    worth: visits.length,
    screen: isScreened ? screenOf(system, task, ofRays.norms) : undefined,
  };
}

const MISFIT = `
  let miss = norms * (Ax - clamp(Ax, lower, upper))
  r = norms * miss
  rr = sum(miss * miss)`;
const FREE_SLOPES = 'gg = sum(x == (ATr > 0 ? xLower : xUpper) ? 0 : ATr * ATr)';

/** The check's own measures, in f32. `norms` are those of the rays in use, in pixels. */
function screenOf(system: RefinementState, task: ReconstructionTask, norms: Vector): Screening {
  const { backend, x, lower, upper, xLower, xUpper, unit } = system;
  const { pixelSize } = task.projector.geometry;
  const A = system.load();
  const own = {
    ...system.scalars('rr', 'gg'),
    r: backend.vector(system.rows),
    norms,
    lower,
    upper,
    xLower,
    xUpper,
  };
  return {
    measure: [
      system.compute({ ...own, Ax: A.times(x) }, MISFIT),
      system.compute({ ...own, ATr: A.transposeTimes(own.r) }, FREE_SLOPES),
    ],
    reads: [own.rr, own.gg, unit],
    estimate: ([rr, gg, scale]) =>
      task.estimate(pixelSize * scale * Math.sqrt(rr), (pixelSize ** 2 * gg) / rr),
  };
}
