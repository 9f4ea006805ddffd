/**
 * Primal-dual steps z → z⁺ inside Halpern's iteration, z ← (k + 1)/(k + 2) (z⁺ + ρ (z⁺ - z)) + z₀/(k + 2), after Lu and
 * Yang, "Restarted Halpern PDHG for Linear Programming". Each restart moves the anchor z₀, and balances τ against σ.
 */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { checkOptions } from '../../common/validate.js';
import { axpy, joined, norm, over, tabulate } from '../../common/vectors.js';
import { compute } from '../../kernels/compute.js';
import { isRestartDue, limitWeight } from '../../numerics/iterative/halpern.js';
import type { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { Iteration, Method, Outcome, Turn } from '../../solver/contracts.js';
import { ParameterSchedule, type Row } from '../../solver/parameter-schedule.js';
import { isResting } from '../../solver/queue.js';
import { windowLength } from '../../solver/schedule.js';
import { type Halves, loadHalves, stableSteps } from './halves.js';
import { writePair } from './primal-dual.js';

/** It needs no constant, and converges linearly on piecewise linear or quadratic problems such as games. */
export function restartedPdps(options: Record<string, never> = {}): Method {
  checkOptions(options, []);
  return {
    id: 'restarted-pdps',
    problems: ['saddlePoint'],
    start: async (task: SaddleTask, backend, { pause }) =>
      new RestartedPdps(task, backend, await loadHalves(task, backend, pause, true)),
  };
}

const NAMES = ['tau', 'sigma', 'pullBack'] as const;
type Name = (typeof NAMES)[number];

const HALPERN = `
  let reflected = p + rho * (p - u)
  u = reflected + pullBack * (anchor - reflected)
  image = p`;

const [SHORTEST_WINDOW, LONGEST_WINDOW] = [32, 256];

/** The lengths of the two parts of a step, in the scaled problem. */
type Sizes = [x: number, y: number];

/** What lasts from one restart to the next. */
interface Epoch {
  readonly anchor: Float64Array;
  /** √(σ/τ) */
  readonly w: number;
  /** The fixed-point error ‖z⁺ - z‖, at the anchor and at the last check. */
  readonly first: number;
  last: number;
  k: number;
}

class RestartedPdps implements Iteration {
  readonly work: number;
  private readonly timetable: ParameterSchedule<Name>;
  private readonly points: Record<'u' | 'anchor' | 'image', Vector>[];
  /** A gradient step is only averaged, and so bears half the reflection. */
  private readonly rho: number;
  private epoch!: Epoch;

  constructor(
    private readonly task: SaddleTask,
    private readonly backend: Backend,
    private readonly halves: Halves,
  ) {
    const { primal, dual, curvature } = halves;
    const x = primal.vectors('u', 'anchor', 'image', 'bar');
    const y = dual.vectors('u', 'anchor', 'image');
    const rho = curvature > 0 ? 0.5 : 1;
    const step = ({ tau, sigma, pullBack }: Record<Name, Scalar>): Step => [
      primal.update({
        t: tau,
        input: y.u,
        operands: { ...x, rho, pullBack },
        from: 'u',
        after: `bar = 2 * p - u${HALPERN}`,
      }),
      dual.update({ t: sigma, input: x.bar, operands: { ...y, rho, pullBack }, from: 'u', after: HALPERN }),
    ];
    const restart = [x, y].map((part) => compute(backend, part, 'u = image\nanchor = image'));
    this.timetable = new ParameterSchedule(backend, NAMES, step, restart);
    this.points = [x, y];
    this.rho = rho;
    this.work = task.work;
  }

  async advance({ from, first, done, mostSteps, clock }: Turn): Promise<Outcome> {
    const { backend, work, points } = this;
    const images = points.map(({ image }) => image);
    if (first) {
      writePair(backend, images, from.candidate.x);
      this.restart(from.candidate.x, this.task.balance, [0, 0]);
    }
    const count = Math.min(
      windowLength(done, work, backend.capabilities, SHORTEST_WINDOW),
      LONGEST_WINDOW,
      mostSteps,
    );
    const { steps, values } = await this.timetable.run(clock, count, [
      ...images,
      ...points.map(({ u }) => u),
    ]);
    const image = joined(values.slice(0, 2));
    const z = joined(values.slice(2));

    const { epoch } = this;
    epoch.k += steps;
    // The last z⁺ - z, from undoing the pull towards the anchor.
    const error = this.sizesOf(
      tabulate(z.length, (j) => (z[j] + (z[j] - epoch.anchor[j]) / epoch.k - image[j]) / this.rho),
    );
    const now = weighed(error, epoch.w);
    if (isRestartDue({ ...epoch, now }, epoch.k, done + steps))
      this.restart(image, this.nextWeight(this.sizesOf(axpy(image, -1, epoch.anchor))), error);
    else epoch.last = now;
    return {
      candidate: { x: image },
      steps,
      canPipeline: true,
      atPrecisionLimit: now === 0 || isResting(backend, from.candidate.x, image),
    };
  }

  private restart(anchor: Float64Array, w: number, error: Sizes): void {
    this.epoch = { anchor, w, first: weighed(error, w), last: Infinity, k: 0 };
    const steps = stableSteps(this.halves, w);
    this.timetable.follow(
      (function* (): Generator<Row<Name>, never> {
        for (let k = 0; ; k++) yield { ...steps, pullBack: 1 / (k + 2), restarts: k === 0 };
      })(),
    );
  }

  /** Moves w halfway to ‖Δy‖/‖Δx‖, in logarithms. A half that rests gives way to the other. */
  private nextWeight([dx, dy]: Sizes): number {
    const { w } = this.epoch;
    if (!(dx + dy > 0)) return w;
    return limitWeight(Math.max(w / 10, Math.min(Math.sqrt((w * dy) / dx), 10 * w)), this.task.balance);
  }

  private sizesOf(d: Float64Array): Sizes {
    const { length } = this.points[0].u;
    const size = (part: Float64Array, scale?: Float64Array): number => norm(scale ? over(part, scale) : part);
    return [
      size(d.subarray(0, length), this.halves.primal.scale),
      size(d.subarray(length), this.halves.dual.scale),
    ];
  }
}

function weighed([x, y]: Sizes, w: number): number {
  return Math.sqrt(w * x * x + (y * y) / w);
}
