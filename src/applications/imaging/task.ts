/** A restoration by total variation, and the f64 check of its duality gap. */

import type { Backend } from '../../backend/backend.js';
import { at } from '../../common/entries.js';
import { checkObject, toFinite } from '../../common/validate.js';
import { addTo, axpy, dot, infinityNorm, joined, scaledBy, tabulate } from '../../common/vectors.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import { Joined } from '../../functions/proximable/joined.js';
import type { Operators, OwnOperators } from '../../methods/primal-dual/operators.js';
import { pdps } from '../../methods/primal-dual/pdps.js';
import { restartedPdps } from '../../methods/primal-dual/restarted-pdps.js';
import { stacked } from '../../operators/implicit/block.js';
import { scaled } from '../../operators/implicit/composed.js';
import { type SaddleFields, SaddleTask } from '../../problems/variational/saddle-task.js';
import type { Candidate, Evaluation, Problem, Query, SolveOptions, Start } from '../../solver/contracts.js';
import { startingPoint } from '../../solver/options.js';
import type { Result } from '../../solver/result.js';
import { solve } from '../../solver/solve.js';
import { describeResidual } from '../../solver/wording.js';
import { ImageGradient, PixelNorms } from './gradient.js';
import { fromPlanes, toPlanes } from './image.js';
import { DATA_NORM, GRADIENT_NORM, stencilHalves, type VariationModel } from './stencils.js';

/** `x` is the image, in the order of the input. The residual is the gap over the objective. */
export interface Restoration extends Result {
  objective?: number;
  /** The duality gap, which bounds how far the objective is from its least. */
  gap?: number;
  /** The weight of the total variation that was used. */
  weight: number;
  /** The dual solution, for a warm start. */
  y: Float64Array;
}

/** @internal */
export interface RestorationJob extends VariationModel {
  /** A rough image, in planes. */
  readonly guess: Float64Array;
  /** How much the answer's pixels vary, roughly. */
  readonly range: number;
  readonly tolerance: number;
}

/** @internal */
export async function restore(job: RestorationJob, options: SolveOptions): Promise<Restoration> {
  checkObject('options', options);
  const problem: Problem<SaddleFields> = {
    kind: 'saddlePoint',
    prepare: () => new RestorationTask(job),
    strategy: (run) => run.exhaust(job.G.moduli.own > 0 ? pdps({ accelerated: true }) : restartedPdps()),
  };
  const result = await solve(problem, { ...options, tolerance: options.tolerance ?? job.tolerance });
  return { ...result, weight: job.weight };
}

/** An objective below this share of a typical one counts as 0. */
const NEGLIGIBLE = 1e-9;
/** The first ratio of dual to primal step, as a multiple of |y| / |x| ≈ weight / range. */
const BALANCE = 10;

class RestorationTask extends SaddleTask implements OwnOperators {
  override readonly balance: number;
  private readonly gradient: ImageGradient;
  private readonly variation: PixelNorms;

  constructor(private readonly job: RestorationJob) {
    const { layout, weight, G, data } = job;
    const gradient = new ImageGradient(layout);
    const variation = new PixelNorms(weight, layout.height * layout.width, 2 * layout.channels);
    const fit = data && new Entrywise({ l2: data.gain ** -2, center: scaledBy(data.b, data.gain) });
    const F = fit
      ? new Joined([
          { term: variation, length: gradient.rows },
          { term: fit, length: data.b.length },
        ])
      : variation;
    const K = data ? stacked([gradient, scaled(data.A, data.gain)]) : gradient;
    super({ G, F, K, offset: 0 });
    this.gradient = gradient;
    this.variation = variation;
    this.balance = (BALANCE * weight) / job.range || 1;
  }

  operators(backend: Backend): Operators {
    const norm = Math.hypot(GRADIENT_NORM, this.job.data ? DATA_NORM : 0);
    return { ...stencilHalves(backend, this.job), norm, curvature: 0 };
  }

  override start(from: Start): { task: SaddleTask; candidate: Candidate } {
    const { layout, guess, G } = this.job;
    const { height, width, channels } = layout;
    const { rows, cols } = this.saddle.K;
    const image = (from.x0 ?? from.warmStart) && startingPoint(from, cols);
    const x = image ? toPlanes({ image, shape: [height, width], channels }).planes : guess;
    const y = from.warmStart?.y
      ? toFinite('warmStart.y', from.warmStart.y, rows).slice()
      : new Float64Array(rows);
    if (from.warmStart)
      for (const [i, length] of this.gradient.measureRows().entries()) if (length === 0) y[i] = 0;
    return { task: this, candidate: { x: joined([G.enter(x), y]) } };
  }

  override check(candidate: Candidate, { tolerance }: Query): Evaluation<SaddleFields, never> {
    const { gradient, variation, job } = this;
    const { G, data, weight, range } = job;
    const x = G.enter(candidate.x.subarray(0, gradient.cols));
    const y = candidate.x.slice(gradient.cols);
    let objective = G.valueAt(x) + variation.valueAt(gradient.times(x));
    const field = variation.enterConjugate(y.subarray(0, gradient.rows));
    const pull = scaledBy(gradient.transposeTimes(field), -1);
    let dual = 0;
    if (data) {
      const r = axpy(data.A.times(x), -1, data.b);
      const v = scaledBy(y.subarray(gradient.rows), data.gain);
      objective += dot(r, r) / 2;
      dual -= dot(v, v) / 2 + dot(v, data.b);
      addTo(pull, -1, data.A.transposeTimes(v));
    }
    dual -= (data ? withinReach(G, x, range) : G).conjugateAt(pull);

    const gap = Math.max(objective - dual, 0);
    const residual = gap && gap / (objective + NEGLIGIBLE * weight * range * x.length);
    const fields = { x: fromPlanes(x, job.layout.channels), y, objective, gap };
    const detail = describeResidual(residual, tolerance, 'relative gap');
    return { candidate, residual, status: residual <= tolerance ? 'solved' : undefined, detail, fields };
  }
}

/** With an open side, the gap would be infinite. So it compares x only with images whose pixels are at most twice its largest. */
function withinReach({ parts }: Entrywise, x: Float64Array, range: number): Entrywise {
  const reach = 2 * Math.max(infinityNorm(x), range);
  const [lower, upper] = [parts.lower, parts.upper].map((side) =>
    tabulate(x.length, (j) => (Number.isFinite(at(side, j)) ? at(side, j) : Math.sign(at(side, j)) * reach)),
  );
  return new Entrywise({ ...parts, lower, upper });
}
