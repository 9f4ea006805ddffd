/** Restarted, reflected Halpern PDHG (Lu and Yang, "Restarted Halpern PDHG for Linear Programming"). */
import { nearOne } from '../../common/units.js';
import { checkOptions } from '../../common/validate.js';
import { axpy, norm, over, times, usualSize } from '../../common/vectors.js';
import { isRestartDue, limitWeight } from '../../numerics/iterative/halpern.js';
import { squaredNorm } from '../../numerics/iterative/norm.js';
import type { ScaledMatrix } from '../../numerics/scaling/equilibrate.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Iteration, Method, Outcome, Turn } from '../../solver/contracts.js';
import { windowLength } from '../../solver/schedule.js';
import { HalpernWindow, type Pair } from './halpern-window.js';

const SHORTEST_WINDOW = 40;
const LONGEST_WINDOW = 200;
/** What a step's calls cost, however small the problem, in multiplications. */
const CALL_WORK = 2000;
/** Restarts soon mend a first primal weight that is wrong by this factor. */
const SPAN = 30;

/** Primal-dual steps that need only products with A and Aᵀ. They find points, optima, certificates and rays. */
export function halpernPdhg(options: Record<string, never> = {}): Method {
  checkOptions(options, []);
  return {
    id: 'halpern-pdhg',
    problems: ['linearSystem', 'linearProgram', 'leastViolation'],
    async start(task: LinearTask, backend, { pause }) {
      const scaled = await task.scaled(pause);
      const size = Math.sqrt(
        (await squaredNorm(backend, task.matrix.load(backend), scaled.ofLoaded, pause)).value,
      );
      const window = new HalpernWindow(task, scaled, backend, await task.term?.load(backend, pause));
      return new RestartedPdhg(task, scaled, 0.99 / (size || 1), window);
    },
  };
}

/** What lasts from one restart to the next. */
interface Epoch {
  readonly anchor: Pair;
  /** The primal weight: τ = η/w and σ = η w. */
  readonly w: number;
  z: Pair;
  /** The last z⁺. */
  image: Pair;
  k: number;
  /** The fixed-point error ‖z⁺ - z‖, at the anchor and at the last check. */
  r0: number;
  r: number;
}

function epochAt(z: Pair, w: number): Epoch {
  return { anchor: z, w, z, image: z, k: 0, r0: Infinity, r: Infinity };
}

class RestartedPdhg implements Iteration {
  readonly work: number;
  private epoch: Epoch | undefined;
  private firstWeight = 1;

  constructor(
    private readonly task: LinearTask,
    private readonly scaled: ScaledMatrix,
    private readonly eta: number,
    private readonly window: HalpernWindow,
  ) {
    this.work = 2 * task.work + 4 * (scaled.rows + scaled.cols) + CALL_WORK;
  }

  async advance({ from, first, done, mostSteps, clock }: Turn): Promise<Outcome> {
    const { eta, window, work } = this;
    if (first || !this.epoch) {
      const { x, y = new Float64Array(this.scaled.rows) } = from.candidate;
      this.firstWeight = this.startingWeight();
      this.epoch = epochAt({ x, y }, this.firstWeight);
    }
    const { epoch } = this;
    const { anchor, w } = epoch;
    const usual = windowLength(done, work, window.backend.capabilities, SHORTEST_WINDOW);
    window.centre(epoch, eta / w, eta * w);
    const { z, image, k, r0, r } = await window.run(clock, Math.min(usual, LONGEST_WINDOW, mostSteps));

    const steps = k - epoch.k;
    const last = epoch.r;
    Object.assign(epoch, { z, image, k, r, r0: epoch.k === 0 ? r0 : epoch.r0 });
    const dx = axpy(image.x, -1, anchor.x);
    const dy = axpy(image.y, -1, anchor.y);
    if (isRestartDue({ first: epoch.r0, last, now: r }, k, done + steps)) {
      this.epoch = epochAt(image, this.nextWeight(w, dx, dy));
    }
    // With no solution, y runs off along a certificate; with no optimum, x runs off along a ray.
    const certificates = [dy, image.y];
    return {
      candidate: { ...image, certificates, rays: [dx] },
      steps,
      canPipeline: true,
      atPrecisionLimit: r === 0,
    };
  }

  /** (1 + ‖c‖) / (1 + ‖finite row bounds‖) in the scaled problem, where each 1 gives way to units that are far from it. */
  private startingWeight(): number {
    const { cost, softness, constraints, yardstick } = this.task;
    const { rows, cols } = this.scaled.scales;
    // The multiplier of a soft row is its weight times its violation.
    if (!cost)
      return softness ? nearOne(usualSize(softness.map((soft, i) => 1 / (soft * rows[i] ** 2))), SPAN) : 1;
    const { lower, upper } = constraints.rowBounds;
    const size = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 0);
    const b = rows.map((scale, i) => scale * Math.max(size(lower[i]), size(upper[i])));
    const length = usualSize(over(yardstick.units.cols, cols));
    const slope = yardstick.units.objective / length;
    return (nearOne(slope, SPAN) + norm(times(cost, cols))) / (nearOne(length, SPAN) + norm(b));
  }

  /** Moves w halfway to ‖Δy‖/‖Δx‖, in logarithms. */
  private nextWeight(w: number, dx: Float64Array, dy: Float64Array): number {
    const { rows, cols } = this.scaled.scales;
    const ratio = norm(over(dy, rows)) / norm(over(dx, cols));
    if (!(ratio < Infinity)) return w;
    // While no row binds, y rests and x only creeps down the cost.
    const wanted = ratio > 0 ? Math.sqrt(w * ratio) : this.task.cost ? w / 10 : w;
    return limitWeight(wanted, this.firstWeight);
  }
}
