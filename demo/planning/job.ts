import { coo } from 'halfspace';
import { type Plan, planTreatment, type Structure } from 'halfspace/radiotherapy';
import type { Context } from '../shell/protocol.js';
import { centreOf, depthAt, ORGANS, SIDE } from './anatomy.js';

/** The limits of each organ, in the order of `ORGANS`. */
export type Prescription = Pick<Structure, 'min' | 'max' | 'maxMean'>[];

const BEAMS = 9;
const BEAMLETS = 19;
const BEAMLET_WIDTH = 0.06;
const ATTENUATION = 0.45;
/** Scattered dose: its height beside the beamlet's own, and its width in beamlets. */
const [SCATTER, SCATTER_WIDTH] = [0.14, 5];
const NEGLIGIBLE = 0.005;
/** In Gy. */
const TOLERANCE = 0.01;
/** Enough for a verdict. More would only polish a compromise, while the visitor waits. */
const MOST_STEPS = 6000;

const owners = Array.from({ length: SIDE * SIDE }, (_, voxel) => {
  const [x, y] = centreOf(voxel);
  return ORGANS.findIndex(({ contains }) => contains(x, y));
});

/** Pencil beams aimed at the tumour: two Gaussians across each, and an exponential fall with depth. */
function doseMatrix(): ReturnType<typeof coo> {
  const [rowIndex, colIndex, values]: number[][] = [[], [], []];
  for (const [voxel, owner] of owners.entries()) {
    if (owner < 0) continue;
    const [x, y] = centreOf(voxel);
    for (let beam = 0; beam < BEAMS; beam++) {
      const [dx, dy] = [Math.sin, Math.cos].map((part) => part((2 * Math.PI * beam) / BEAMS));
      const across = (x * dy - y * dx) / BEAMLET_WIDTH + (BEAMLETS - 1) / 2;
      const strength = Math.exp(-ATTENUATION * depthAt(x, y, dx, dy));
      for (let k = 0; k < BEAMLETS; k++) {
        const share =
          Math.exp(-((k - across) ** 2)) + SCATTER * Math.exp(-(((k - across) / SCATTER_WIDTH) ** 2));
        if (share < NEGLIGIBLE) continue;
        rowIndex.push(voxel);
        colIndex.push(beam * BEAMLETS + k);
        values.push(strength * share);
      }
    }
  }
  return coo({ rows: owners.length, cols: BEAMS * BEAMLETS, rowIndex, colIndex, values });
}

let influence: ReturnType<typeof coo> | undefined;

export function plan(prescription: Prescription, { options, report }: Context): Promise<Plan> {
  influence ??= doseMatrix();
  const structures = ORGANS.map(({ name }, k) => ({
    name,
    voxels: owners.flatMap((owner, voxel) => (owner === k ? voxel : [])),
    ...prescription[k],
  }));
  // With the beams off, only the minima are missed.
  report({ iterations: 0, seconds: 0, residual: Math.max(...prescription.map(({ min = 0 }) => min)) });
  return planTreatment(
    { influence, structures },
    { ...options, tolerance: TOLERANCE, maxIterations: MOST_STEPS, onProgress: report },
  );
}
