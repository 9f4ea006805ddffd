/** When to stop on noisy data. The image first sharpens and then fills with noise, while the misfit falls throughout. */
import { dot, largestSize } from '../../common/vectors.js';
import type { Projector } from './projector.js';
import { estimateNoise } from './scan.js';

/**
 * With r = Ax - b, the gain ‖Aᵀr‖²/‖r‖² falls as the steps use up what an image can explain. White noise has the gain
 * ‖A‖²_F/rays. With few views, fine detail has a lower gain than that, so the run also waits for this share of
 * ‖A‖²_F/pixels, about the gain of the finest detail. On simulated scans the error is least near that point.
 */
const SHARE_OF_FINEST = 0.4;
/** A method that cycles never reaches that gain. It has levelled off once doubling its steps leaves this share of the misfit. */
const LEVEL = 0.9;
/** Coarse pixels and beam hardening leave a typical ray off by less than this share of the largest measurement. */
const MOST_MODEL_ERROR = 0.1;

export interface Stop {
  readonly status: 'noise-level' | 'stalled';
  /** For the message. */
  readonly clause: string;
}

export class NoiseRules {
  private readonly noiseGain: number;
  private readonly mostPlausible: number;
  /** The least misfit so far, at each check. */
  private readonly history: { steps: number; least: number }[] = [];

  /** `norms` are those of the rays in use. */
  constructor(
    { cols, detectorCount }: Projector,
    private readonly norms: Float64Array,
    sinogram: Float64Array,
    private readonly noise?: number,
  ) {
    this.noiseGain = dot(norms, norms) * Math.min(1 / norms.length, SHARE_OF_FINEST / cols);
    this.mostPlausible =
      2 * (noise ?? estimateNoise(sinogram, detectorCount)) + MOST_MODEL_ERROR * largestSize(sinogram);
  }

  /** `misfit` is ‖r‖. */
  judge(misfit: number, steps: number, gain: () => number): Stop | undefined {
    const { noise } = this;
    const typical = misfit / Math.sqrt(this.norms.length);
    // Morozov's discrepancy principle.
    if (noise && typical <= noise)
      return { status: 'noise-level', clause: `which noise of ${noise.toPrecision(3)} accounts for` };
    if (!(this.hasLevelledOff(misfit, steps) || gain() <= this.noiseGain)) return undefined;
    return typical <= this.mostPlausible
      ? { status: 'noise-level', clause: 'and more steps would mostly fit noise' }
      : { status: 'stalled', clause: 'which is too much for noise; check the geometry and the bounds' };
  }

  private hasLevelledOff(misfit: number, steps: number): boolean {
    const { history } = this;
    const least = Math.min(misfit, history.at(-1)?.least ?? Infinity);
    const halfway = history.findLast((check) => check.steps > 0 && 2 * check.steps <= steps);
    history.push({ steps, least });
    return halfway !== undefined && least >= LEVEL * halfway.least && LEVEL * misfit <= least;
  }
}
