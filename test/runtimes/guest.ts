/** What Deno and Bun run: `guest.js PART [IDS]` prints that part's results as JSON, for the test to judge. */
import { deblur, denoise, inpaint } from '../../src/applications/imaging/index.js';
import { planTreatment } from '../../src/applications/radiotherapy/index.js';
import * as ct from '../../src/applications/tomography/index.js';
import * as h from '../../src/index.js';
import { methodsWhere, trialOf } from '../support/known.js';
import { mainJobs } from './main-jobs.js';

/** An error is a result too, so that one broken shader does not hide the next. */
const plain = (solving) =>
  solving.then(
    ({ status, x, objective, iterations, stages }) => ({ status, x: [...x], objective, iterations, stages }),
    (error) => ({ status: String(error) }),
  );

async function methods(...ids) {
  const results = {};
  for (const entry of methodsWhere(({ id }) => ids.includes(id))) {
    const { method, instances } = trialOf(entry);
    const options = { method, tolerance: 1e-2, backend: 'webgpu' };
    results[entry.id] = [];
    for (const [problem, , start] of instances)
      results[entry.id].push(await plain(h.solve(problem, { ...options, ...start })));
  }
  return results;
}

// The picture and the plan are the manual's.
// biome-ignore format: a matrix
const image = [[0.1, 0, 0.9], [0, 0.2, 1], [0.1, 0.1, 1.1]];
// biome-ignore format: a matrix
const influence = [[1, 0.2], [0.8, 0.5], [0.1, 0.6], [0.3, 0.1]];
const structures = [
  { name: 'PTV', voxels: [0, 1], min: 60, max: 66 },
  { name: 'Rectum', voxels: [2, 3], max: 40, doseVolume: [{ dose: 20, atMost: 0.5 }] },
];
const projector = ct.parallelBeam({ size: 16, angles: Array.from({ length: 12 }, (_, k) => k / 4) });
const noRows = { rows: 0, cols: 2, rowPtr: [0], colIndex: [], values: [] };

const APPLICATIONS = {
  denoise: (options) => denoise({ image, weight: 0.1 }, options),
  deblur: (options) => deblur({ image, kernel: [[0.2, 0.6, 0.2]], weight: 0.1 }, options),
  inpaint: (options) => inpaint({ image: image.with(1, [0, Number.NaN, 1]) }, options),
  totalVariation: (options) =>
    ct.reconstructTotalVariation(
      { projector, sinogram: ct.simulateScan({ projector, noise: 0.1 }) },
      options,
    ),
  plan: (options) => planTreatment({ influence, structures }, options),
  noRows: (options) =>
    h.solve(h.linearProgram({ A: h.csr(noRows), upper: [], cost: [1, -1], xLower: -1, xUpper: 2 }), options),
};

async function applications() {
  const results = {};
  for (const [name, run] of Object.entries(APPLICATIONS))
    results[name] = {
      cpu: await plain(run({ backend: 'cpu' })),
      webgpu: await plain(run({ backend: 'webgpu' })),
    };
  return results;
}

const [, , part, ...args] = process.argv;
console.log(JSON.stringify(await { mainJobs, methods, applications }[part](...args)));
