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
/** In Gy. */
const TOLERANCE = 0.01;

const owners = Array.from({ length: SIDE * SIDE }, (_, voxel) => {
  const [x, y] = centreOf(voxel);
  return ORGANS.findIndex(({ contains }) => contains(x, y));
});

/** Pencil beams aimed at the tumour: a Gaussian across each, and an exponential fall with depth. */
function doseMatrix(): ReturnType<typeof coo> {
  const [rowIndex, colIndex, values]: number[][] = [[], [], []];
  for (const [voxel, owner] of owners.entries()) {
    if (owner < 0) continue;
    const [x, y] = centreOf(voxel);
    for (let beam = 0; beam < BEAMS; beam++) {
      const [dx, dy] = [Math.sin, Math.cos].map((part) => part((2 * Math.PI * beam) / BEAMS));
      const across = (x * dy - y * dx) / BEAMLET_WIDTH + (BEAMLETS - 1) / 2;
      const strength = Math.exp(-ATTENUATION * depthAt(x, y, dx, dy));
      for (let k = Math.max(Math.ceil(across - 2), 0); k < Math.min(across + 2, BEAMLETS); k++) {
        rowIndex.push(voxel);
        colIndex.push(beam * BEAMLETS + k);
        values.push(strength * Math.exp(-((k - across) ** 2)));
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
  return planTreatment({ influence, structures }, { ...options, tolerance: TOLERANCE, onProgress: report });
}
