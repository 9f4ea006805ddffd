/** When to stop on noisy data. The image first sharpens and then fills with noise, while the misfit falls throughout. */
import { dot, norm } from '../../common/vectors.js';
import type { Projector } from './projector.js';
import { estimateScanNoise } from './scan.js';

/**
 * With r = Ax - b, the gain ‖Aᵀr‖²/‖r‖² falls as the steps use up what an image can explain. White noise has the gain
 * ‖A‖²_F/rays. With few views, fine detail has a lower gain than that, so the run also waits for this share of
 * ‖A‖²_F/pixels, about the gain of the finest detail. On simulated scans the error is least near that point.
 */
const SHARE_OF_FINEST = 0.4;
/** A method that cycles never reaches that gain. It has levelled off once doubling its steps leaves this share of the misfit. */
const LEVEL = 0.9;

/** The least misfit so far, at each check. */
export type History = readonly { steps: number; least: number }[];

export function withCheck(history: History, misfit: number, steps: number): History {
  return [...history, { steps, least: Math.min(misfit, history.at(-1)?.least ?? Infinity) }];
}

export class NoiseRules {
  private readonly noiseGain: number;

  /** `norms` are those of the rays in use. */
  constructor(
    { cols }: Projector,
    private readonly norms: Float64Array,
    private readonly noise?: number,
  ) {
    this.noiseGain = dot(norms, norms) * Math.min(1 / norms.length, SHARE_OF_FINEST / cols);
  }

  /** Why to stop, as a clause for the message. `misfit` is ‖r‖, and `history` ends with it. */
  judge(misfit: number, history: History, gain: () => number): string | undefined {
    if (this.isWithinNoise(misfit)) return `which noise of ${this.noise?.toPrecision(3)} accounts for`;
    const isSpent = hasLevelledOff(misfit, history) || gain() <= this.noiseGain;
    return isSpent ? 'and more steps would mostly fit noise' : undefined;
  }

  /** The rules that need no history. */
  isMet(misfit: number, gain: number): boolean {
    return this.isWithinNoise(misfit) || gain <= this.noiseGain;
  }

  /** Morozov's discrepancy principle. */
  private isWithinNoise(misfit: number): boolean {
    return Boolean(this.noise) && misfit / Math.sqrt(this.norms.length) <= (this.noise ?? 0);
  }
}

function hasLevelledOff(misfit: number, history: History): boolean {
  const { steps, least } = history[history.length - 1];
  const halfway = history.findLast((check) => check.steps > 0 && 2 * check.steps <= steps);
  return halfway !== undefined && least >= LEVEL * halfway.least && LEVEL * misfit <= least;
}

/** Beam hardening and scatter leave less than this share of a sinogram unexplained. */
const MOST_MODEL_ERROR = 0.03;
/** Measured scans leave a quarter of their roughness, and objects of a pixel or two nearly half. */
const SHARE_OF_ROUGHNESS = 0.5;

/**
 * @internal Whether a typical ray can miss by this much with the right geometry. What coarse pixels leave shows in
 * the sinogram's roughness: how it changes from one pixel's width to the next.
 */
export function isPlausible(
  { geometry, detectorCount: cells }: Projector,
  b: Float64Array,
  miss: number,
): boolean {
  const shift = Math.ceil(geometry.density);
  const changes = b.map((value, i) => value - ((i % cells) + shift < cells ? b[i + shift] : value));
  const roughness = shift < cells ? norm(changes) * Math.sqrt(cells / (cells - shift)) : 0;
  const ofModel = (SHARE_OF_ROUGHNESS * roughness + MOST_MODEL_ERROR * norm(b)) / Math.sqrt(b.length);
  return miss <= ofModel || miss <= ofModel + estimateScanNoise(b, cells);
}
