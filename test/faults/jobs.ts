/** One small job for each way into the driver. Each takes the options of a solve, and gives one result. */

import { denoise } from '../../src/applications/imaging/index.js';
import { planTreatment } from '../../src/applications/radiotherapy/index.js';
import { parallelBeam, reconstruct, simulateScan } from '../../src/applications/tomography/index.js';
import { planted } from '../../src/benchmark/planted.js';
import * as h from '../../src/index.js';
import { KNOWN } from '../support/known.js';

export const thin = planted({ rows: 301, cols: 103, perRow: 7, slack: 1e-3 });

const projector = parallelBeam({ size: 8, angles: Array.from({ length: 12 }, (_, k) => (k * Math.PI) / 12) });
const scan = { projector, sinogram: simulateScan({ projector }), noise: 0 };
const image = Array.from({ length: 6 }, (_, i) =>
  Array.from({ length: 6 }, (_, j) => Math.sin(i * i + 3 * j)),
);
const prescription = {
  // biome-ignore format: a matrix
  influence: [[1, 0.2], [0.8, 0.5], [0.1, 0.6], [0.3, 0.1]],
  structures: [
    { name: 'target', voxels: [0, 1], min: 60, max: 61 },
    { name: 'organ', voxels: [2, 3], max: 40 },
  ],
};
const program = h.linearProgram({
  ...{ A: thin.A, upper: thin.upper },
  xLower: -1,
  xUpper: 1,
  cost: thin.hidden,
});

// The larger program above stands for these.
const { linearProgram, leastViolation, ...SMALL } = KNOWN;

export const JOBS = [
  ...Object.entries(SMALL).map(([kind, [[problem, , start]]]) => [
    kind,
    (options) => h.solve(problem, { ...start, ...options }),
  ]),
  ['linearProgram', (options) => h.solve(program, options)],
  [
    'solveBatch',
    async (options) => (await h.solveBatch(h.linearSystem(thin), [{}, { xUpper: 1 }], options))[1],
  ],
  ['reconstruct', (options) => reconstruct(scan, { tolerance: 0.1, ...options })],
  ['denoise', (options) => denoise({ image, weight: 0.3 }, options)],
  ['planTreatment', (options) => planTreatment(prescription, options)],
];
