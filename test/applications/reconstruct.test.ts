import { describe, expect, it } from 'vitest';
import { measuredScan, segmentationAgreement } from '../../scripts/data.js';
import {
  acceleratedSirt,
  fanBeam,
  filteredBackProjection,
  parallelBeam,
  phantom,
  reconstruct,
  sart,
  simulateScan,
  sirt,
  superiorized,
  thinViews,
  toleranceBand,
} from '../../src/applications/tomography/index.js';
import * as h from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { dot, expectNear, squaredDistance } from '../support/numbers.js';
import { eachSlowIf, SLOW, slowOnGpu } from '../support/slow.js';

const spread = (count, arc = Math.PI, start = 0) =>
  Array.from({ length: count }, (_, k) => start + (k * arc) / count);
const size = 32;
const ellipses = [
  { value: 1, a: 0.8, b: 0.7 },
  { value: 1, a: 0.3, b: 0.2, x: 0.3, y: 0.2, angle: 0.5 },
  { value: -1, a: 0.2, b: 0.2, x: -0.3, y: -0.2 },
];
const truth = phantom({ size, ellipses });
const projector = parallelBeam({ size, angles: spread(24), detectorCount: 50, rotationCenter: 26.5 });
const clean = { projector, sinogram: projector.times(truth) };
const noisy = { projector, sinogram: simulateScan({ projector, ellipses, noise: 1 }) };
const errorOf = (x, image = truth) => Math.sqrt(squaredDistance(x, image) / dot(image, image));
const variationOf = (x) =>
  x.reduce((sum, v, j) => sum + Math.hypot((j + 1) % size ? x[j + 1] - v : 0, (x[j + size] ?? v) - v), 0);

describe.each(BACKENDS)('on %s', (backend) => {
  it('stops by itself on noisy data, near the best point of its path', async () => {
    const result = await reconstruct(noisy, { backend });
    expect(result).toMatchObject({
      status: 'noise-level',
      stages: [{ method: 'accelerated-sirt', backend }],
    });
    expect(Math.min(...result.x)).toBe(0);
    const misfit =
      squaredDistance(projector.times(result.x), noisy.sinogram) / dot(noisy.sinogram, noisy.sinogram);
    expect(result.residual).toBeCloseTo(Math.sqrt(misfit), 12);

    const errors = [];
    const onProgress = async ({ x }) => errors.push(errorOf(await x()));
    const endless = await reconstruct({ ...noisy, noise: 0 }, { maxIterations: 300, onProgress });
    expect(endless.status).toBe('iteration-limit');
    expect(errorOf(result.x)).toBeLessThan(1.35 * Math.min(...errors));
    expect(errorOf(result.x)).toBeLessThan(0.6 * errorOf(endless.x));
  });

  it('SIRT follows its formula across windows', async () => {
    const lengths = projector.times(new Float64Array(size * size).fill(1));
    const isUsed = projector.measureRows().map((norm) => Number(norm >= 0.5));
    const cover = projector.transposeTimes(isUsed);
    let x = new Float64Array(size * size);
    for (let k = 0; k < 9; k++) {
      const r = projector
        .times(x)
        .map((value, i) => (isUsed[i] ? (noisy.sinogram[i] - value) / lengths[i] : 0));
      x = projector.transposeTimes(r).map((push, j) => Math.max(x[j] + (1.2 * push) / cover[j], 0));
    }
    const options = { backend, method: sirt({ relaxation: 1.2 }), maxIterations: 9 };
    expectNear((await reconstruct({ ...noisy, noise: 0 }, options)).x, x, backend === 'cpu' ? 1e-12 : 1e-5);
  });

  it.each([
    ['sart', sart()],
    ['sart on 4 subsets', sart({ subsets: 4 })],
    ['sirt', sirt()],
  ])('%s stops by itself, and beats filtered back-projection', async (_, method) => {
    const { status, x } = await reconstruct(noisy, { backend, method });
    expect(status).toBe('noise-level');
    expect(errorOf(x)).toBeLessThan(errorOf(filteredBackProjection(noisy)));
  });

  it.each([
    ['accelerated-sirt', acceleratedSirt()],
    ['sart', sart({ subsets: 6 })],
  ])('superiorized, %s ends smoother and nearer the truth', slowOnGpu(backend), async (id, method) => {
    const scan = thinViews({ projector, sinogram: simulateScan({ projector, ellipses, noise: 0.3 }) }, 12);
    const plain = await reconstruct(scan, { backend, method });
    const steered = await reconstruct(scan, { backend, method: superiorized(method) });
    expect(steered).toMatchObject({
      status: 'noise-level',
      stages: [{ method: `superiorized-${id}`, backend }],
    });
    expect(variationOf(steered.x)).toBeLessThan(0.9 * variationOf(plain.x));
    expect(errorOf(steered.x)).toBeLessThan(errorOf(plain.x));
  });

  it.each([h.surrogateBasic(), h.surrogateSequential({ blocks: 5 })])(
    '$id ends within the band, and smoother if superiorized',
    slowOnGpu(backend),
    async (method) => {
      const scan = {
        projector,
        sinogram: simulateScan({ projector, ellipses, noise: 0.3 }),
        band: 3,
        noise: 0,
      };
      const plain = await reconstruct(scan, { backend, method });
      const steered = await reconstruct(scan, {
        backend,
        method: superiorized(method, { decay: 0.9, steps: 4 }),
      });
      for (const { status, x } of [plain, steered]) {
        expect(status).toBe('noise-level');
        expectNear(projector.times(x), scan.sinogram, 3.01);
      }
      expect(variationOf(steered.x)).toBeLessThan(0.9 * variationOf(plain.x));
    },
  );

  it('the tolerance band is a linear system, and also a problem of sets', slowOnGpu(backend), async () => {
    const band = toleranceBand({ ...clean, band: 0.5 });
    const sets = h.splitFeasibility({
      sets: [h.box({ lower: 0 })],
      outputs: [{ A: projector, sets: [h.box({ lower: band.lower, upper: band.upper })] }],
    });
    for (const [problem, method] of [
      [h.linearSystem(band), superiorized(h.surrogateBasic(), { decay: 0.8 })],
      [sets, superiorized(h.cq(), { decay: 0.8 })],
    ]) {
      const { status, x } = await h.solve(problem, { backend, method, tolerance: 1e-2 });
      expect(status).toBe('solved');
      expectNear(projector.times(x), clean.sinogram, 0.6);
    }
  });
});

it('solves clean data to the tolerance, in any unit', async () => {
  for (const unit of [1, 1e-9, 1e12]) {
    const sinogram = clean.sinogram.map((value) => value * unit);
    const { status, x } = await reconstruct({ projector, sinogram, noise: 0 });
    expect(status).toBe('solved');
    expect(errorOf(x.map((value) => value / unit))).toBeLessThan(0.05);
  }
});

it('stops at a known noise, keeps to the bounds, and goes on from an earlier result', async () => {
  const first = await reconstruct({ ...noisy, noise: 1.5, xUpper: 1.5 });
  expect(first.message).toMatch(/noise of 1.50 accounts for/);
  expect(Math.max(...first.x)).toBeLessThanOrEqual(1.5);
  expect(await reconstruct({ ...noisy, noise: 1.5 }, { warmStart: first })).toMatchObject({
    iterations: 0,
    x: first.x,
  });
});

it('counts the rays that miss the image', async () => {
  const projector = parallelBeam({ size: 2, angles: [0], detectorCount: 6 });
  for (const input of [{}, { noise: 0 }, { band: 0.1 }]) {
    const { status, message, residual } = await reconstruct({
      projector,
      sinogram: [9, 9, 1, 1, 9, 9],
      ...input,
    });
    expect([status, residual.toFixed(2)]).toEqual(['stalled', '1.00']);
    expect(message).toMatch(/rays that miss the image/);
  }
});

it('gives the same sweep on both back ends where rays only touch a pixel', async () => {
  const angles = Array.from({ length: 8 }, (_, k) => (k * Math.PI) / 8);
  const projector = parallelBeam({ size: 31, angles, detectorCount: 7, detectorSpacing: 5 });
  const scan = { projector, sinogram: simulateScan({ projector }), noise: 0 };
  const sweep = async (backend) => (await reconstruct(scan, { backend, method: sart(), maxIterations: 1 })).x;
  expectNear(await sweep('webgpu'), await sweep('cpu'), 1e-3);
});

it('does not blame a wrong geometry on noise', async () => {
  const wrong = parallelBeam({
    size,
    angles: spread(24, 2 * Math.PI),
    detectorCount: 50,
    rotationCenter: 15,
  });
  const result = await reconstruct({ projector: wrong, sinogram: clean.sinogram });
  expect(result).toMatchObject({ status: 'stalled', message: expect.stringMatching(/check the geometry/) });
});

it('takes the sinogram as rows or as a matrix, and an empty one', async () => {
  const rows = Array.from({ length: 24 }, (_, k) => [...noisy.sinogram.subarray(50 * k, 50 * k + 50)]);
  const { x } = await reconstruct(noisy);
  for (const sinogram of [rows, h.dense({ rows: 24, cols: 50, values: noisy.sinogram })])
    expect((await reconstruct({ projector, sinogram })).x).toEqual(x);
  expect(await reconstruct({ projector, sinogram: new Float32Array(1200) })).toMatchObject({
    status: 'solved',
    residual: 0,
  });
});

it.each([
  [{ sinogram: [1, 2] }, {}, /sinogram must have 1200 entries/],
  [{ sinogram: h.dense({ rows: 50, cols: 24, values: noisy.sinogram }) }, {}, /50 x 24.*transpose it/],
  [{ sinogram: noisy.sinogram.with(7, Number.NaN) }, {}, /sinogram\[7\] must be finite/],
  [{ projector: [[1]] }, {}, /made by parallelBeam or fanBeam/],
  [{ noise: -1 }, {}, /noise must be/],
  [
    { projector: parallelBeam({ size, angles: spread(24), detectorCount: 50, rotationCenter: 900 }) },
    {},
    /no ray/,
  ],
  [{}, { method: h.cq() }, /cq solves/],
  [{}, { method: superiorized(sirt(), { shape: [4, 4] }) }, /shape has 16 pixels/],
])('refuses bad input %#', (change, options, message) =>
  expect(reconstruct({ ...noisy, ...change }, options)).rejects.toThrow(message),
);

it('refuses to superiorize a method that is more than its last point', async () => {
  expect(() => superiorized(h.interiorPoint())).toThrow(/projection method/);
  const nearest = h.feasibility({ sets: [h.ball({ center: 3, radius: 1 })], nearestTo: [0, 0, 0, 0] });
  await expect(h.solve(nearest, { method: superiorized(h.surrogateSplitting()) })).rejects.toThrow(
    /cannot be perturbed/,
  );
});

const fan = {
  size: 64,
  pixelSize: 0.5,
  detectorCount: 150,
  detectorSpacing: 0.6,
  sourceToOrigin: 40,
  sourceToDetector: 70,
};
it.each([
  ['half a turn', parallelBeam({ size: 64, angles: spread(100) })],
  [
    'a whole turn, off centre',
    parallelBeam({ size: 64, angles: spread(151, -2 * Math.PI), detectorCount: 90, rotationCenter: 40 }),
  ],
  ['golden angles', parallelBeam({ size: 64, angles: spread(150, 150 * 1.94161) })],
  ['a whole turn of a fan', fanBeam({ ...fan, angles: spread(200, 2 * Math.PI) })],
  ['a short scan of a fan', fanBeam({ ...fan, angles: spread(200, 4.4, 5) })],
])('filtered back-projection inverts %s', (_, beam) => {
  const scan = { projector: beam, sinogram: simulateScan({ projector: beam, ellipses }) };
  expect(errorOf(filteredBackProjection(scan), phantom({ size: 64, ellipses }))).toBeLessThan(0.06);
});

describeWithData('measured scans', () => {
  eachSlowIf((backend) => backend === 'webgpu', BACKENDS)(
    '120 views of the HTC2022 disc give its segmentation on %s',
    async (backend) => {
      const { status, x } = await reconstruct(await measuredScan('htc2022-ta', 128, 120), { backend });
      expect(status).toBe('noise-level');
      expect(await segmentationAgreement(x)).toBeGreaterThan(0.99);
    },
  );

  it('the tooth is sharp about its true axis, and only there', SLOW, async () => {
    const scan = await measuredScan('tooth', 160, 90);
    const { angles, pixelSize } = scan.projector.geometry;
    const centred = parallelBeam({ size: 160, pixelSize, angles, detectorCount: 640 });
    const [right, wrong] = [await reconstruct(scan), await reconstruct({ ...scan, projector: centred })];
    // Between the air and the dentine lie only the pixels on an edge.
    const blurred = ({ x }) =>
      x.filter((value) => value > 0.001 && value < 0.0035).length /
      x.filter((value) => value >= 0.0035).length;
    expect([right.status, wrong.status]).toEqual(['noise-level', 'stalled']);
    expect(blurred(right)).toBeLessThan(0.1);
    expect(blurred(wrong)).toBeGreaterThan(0.3);
  });
});
