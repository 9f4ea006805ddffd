import { checkObject, checkOptions } from '../../common/validate.js';
import type { Problem, SolveOptions } from '../../solver/contracts.js';
import type { Result } from '../../solver/result.js';
import { solve } from '../../solver/solve.js';
import { BAND_FIELDS, type BandInput, bandOf, toSinogram } from './scan.js';
import { acceleratedSirt } from './sirt.js';
import { ReconstructionTask } from './task.js';

/** No detector is better than this. */
const DEFAULT_MISFIT = 1e-4;

/**
 * The image of a scan, row after row, with no negative pixel unless `xLower` allows it. The residual is the relative
 * misfit ‖Ax - b‖/‖b‖, with a default tolerance of 1e-4. On noisy data the run stops by itself, with the status
 * `noise-level`; `noise: 0` turns that off. A projection method for linear systems works on the tolerance band.
 */
export async function reconstruct(input: BandInput, options: SolveOptions = {}): Promise<Result> {
  checkOptions(input, BAND_FIELDS, 'fields');
  checkObject('options', options);
  const sinogram = toSinogram(input);
  const { method, tolerance = DEFAULT_MISFIT } = options;
  const isForSystems = method?.problems?.includes('linearSystem');
  const band = bandOf(isForSystems ? input : { ...input, band: input.band ?? 0 }, sinogram);
  const problem: Problem = {
    kind: isForSystems ? 'linearSystem' : 'reconstruction',
    prepare: (_, host) => new ReconstructionTask(input, sinogram, band, host),
    strategy: (run) => run.exhaust(acceleratedSirt()),
  };
  return solve(problem, { ...options, tolerance });
}
