import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { readData } from '../../scripts/data.js';
import { deblur, denoise, inpaint } from '../../src/applications/imaging/index.js';
import * as ct from '../../src/applications/tomography/index.js';
import * as h from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { expectNear, randomVector, squaredDistance } from '../support/numbers.js';
import { eachSlowIf, slowOnGpu } from '../support/slow.js';

const errorOf = (x, truth) => Math.sqrt(squaredDistance(x, truth) / truth.length);
const withNoise = (image, size) => randomVector(image.length, 5).map((entry, k) => image[k] + size * entry);

function variation(x, [height, width], channels = 1) {
  let total = 0;
  for (let pixel = 0; pixel < height * width; pixel++) {
    const others = [
      pixel + width < height * width ? pixel + width : pixel,
      (pixel + 1) % width ? pixel + 1 : pixel,
    ];
    const steps = others.flatMap((other) =>
      Array.from({ length: channels }, (_, c) => x[other * channels + c] - x[pixel * channels + c]),
    );
    total += Math.hypot(...steps);
  }
  return total;
}

const shape = [18, 25];
const blocks = (channels = 1) =>
  new Float64Array(18 * 25 * channels).map((_, k) => {
    const pixel = Math.floor(k / channels);
    return 0.2 + 0.5 * Number(pixel % 25 > 8 + 3 * (k % channels)) - 0.15 * Number(pixel >= 25 * 11);
  });

describe.each(BACKENDS)('on %s', (backend) => {
  it.each([[[1, 4]], [[4, 1]]])('a signal of shape %j has its exact answer', async (own) => {
    const { x } = await denoise(
      { image: [1, 3, 2, -1], shape: own, weight: 0.6 },
      { backend, tolerance: 1e-9 },
    );
    expectNear(x, [1.6, 1.9, 1.9, -0.4], 1e-4);
  });

  it.each([1, 3])(
    'the fused steps with %i channels reach the objective that they report',
    async (channels) => {
      const image = withNoise(blocks(channels), 0.2);
      const input = { image, shape, channels, weight: 0.15 };
      const { status, x, objective, gap } = await denoise(input, { backend });
      expect(status).toBe('solved');
      expect(objective).toBeCloseTo(squaredDistance(x, image) / 2 + 0.15 * variation(x, shape, channels), 9);
      const exact = await denoise(input, { backend: 'cpu', tolerance: 1e-7 });
      expect(objective - exact.objective).toBeLessThanOrEqual(gap);
      expect(errorOf(x, blocks(channels))).toBeLessThan(errorOf(image, blocks(channels)) / 3);
    },
  );

  it.each([
    ['mirror', (i, n) => (i < 0 ? -1 - i : i < n ? i : 2 * n - 1 - i)],
    ['periodic', (i, n) => (i + n) % n],
    ['zero', (i, n) => (i >= 0 && i < n ? i : Number.NaN)],
  ])('undoes a lopsided blur with a %s boundary', slowOnGpu(backend), async (boundary, place) => {
    const [truth, kernel] = [
      blocks(),
      [
        [0.1, 0.05, 0],
        [0.3, 0.2, 0.1],
        [0, 0.05, 0.2],
      ],
    ];
    const image = truth.map((_, k) =>
      kernel.flat().reduce((sum, tap, t) => {
        const [i, j] = [
          place(Math.floor(k / 25) + 1 - Math.floor(t / 3), 18),
          place((k % 25) + 1 - (t % 3), 25),
        ];
        return sum + tap * (truth[i * 25 + j] ?? 0);
      }, 0),
    );
    const { status, x } = await deblur({ image, shape, kernel, boundary, weight: 1e-3 }, { backend });
    expect(status).toBe('solved');
    expect(errorOf(x, truth)).toBeLessThan(errorOf(image, truth) / 10);
  });

  it('fills missing pixels, and keeps the others', async () => {
    const truth = blocks();
    const isKnown = (k) => (k * 7) % 11 > 2;
    const marked = await inpaint(
      { image: truth.map((v, k) => (isKnown(k) ? v : Number.NaN)), shape },
      { backend },
    );
    expect(marked.status).toBe('solved');
    expectNear(
      marked.x.filter((_, k) => isKnown(k)),
      truth.filter((_, k) => isKnown(k)),
      0,
    );
    expect(variation(marked.x, shape)).toBeLessThanOrEqual(variation(truth, shape) * 1.001);
    const mask = Array.from(truth, (_, k) => isKnown(k));
    const masked = await inpaint({ image: truth.map((v, k) => (mask[k] ? v : 9)), shape, mask }, { backend });
    expectNear(masked.x, marked.x, 0);
  });

  it('a few views give a sharper image with total variation', slowOnGpu(backend), async () => {
    const [size, angles] = [48, Array.from({ length: 12 }, (_, k) => (k * Math.PI) / 12)];
    const ellipses = [
      { value: 1, a: 0.7, b: 0.5 },
      { value: -0.5, a: 0.2, b: 0.25, x: 0.2 },
    ];
    const projector = ct.parallelBeam({ size, angles });
    const scan = { projector, sinogram: ct.simulateScan({ projector, ellipses, noise: 0.4 }) };
    const { status, x } = await ct.reconstructTotalVariation(scan, { backend });
    const truth = ct.phantom({ size, ellipses });
    expect(status).toBe('solved');
    expect(errorOf(x, truth)).toBeLessThan(0.7 * errorOf((await ct.reconstruct(scan)).x, truth));
  });
});

it('the unit of the pixels does not matter', async () => {
  const image = withNoise(blocks(), 0.2);
  const [small, large] = [
    await denoise({ image, shape }),
    await denoise({ image: image.map((v) => 256 * v), shape }),
  ];
  expectNear(
    large.x.map((v) => v / 256),
    small.x,
    1e-9,
  );
});

it('a constant image is inpainted at once', async () =>
  expect(await inpaint({ image: [[0.1, 0.1, 0.1, Number.NaN]] })).toMatchObject({
    status: 'solved',
    iterations: 0,
  }));

it('goes on from a warm start, and takes other primal-dual methods', async () => {
  const input = { image: withNoise(blocks(3), 0.2), shape, channels: 3, xLower: 0.1 };
  const first = await denoise(input);
  expect(Math.min(...first.x)).toBe(0.1);
  expect((await denoise(input, { warmStart: first })).iterations).toBe(0);
  for (const method of [
    h.icPdpsPrimalStrong(),
    h.icPdpsDualStrong(),
    h.pdps({ relaxation: 1.5 }),
    h.pegProx(),
  ])
    expect((await denoise(input, { method })).objective / first.objective).toBeCloseTo(1, 3);
});

it.each([
  [() => denoise({ image: [1, 2] }), /^shape must be given/],
  [() => denoise({ image: [1, 2, 3], shape: [2, 2] }), /^image has 3 numbers, which is not 2 x 2/],
  [() => denoise({ image: [[1, 2], [3]] }), /^image\[1\]/],
  [() => denoise({ image: [[1, Number.NaN]] }), /row 0, column 1; inpaint/],
  [() => denoise({ image: [[1]], weight: -1 }), /^weight/],
  [() => deblur({ image: [[1]], kernel: [[0]] }), /^kernel must not be all zeros/],
  [() => inpaint({ image: [[1, 2]], mask: [[false, false]] }), /^mask must have at least one known/],
  [() => inpaint({ image: [[1, 2]], mask: [true] }), /^mask must have an entry for each/],
])('refuses bad input %#', async (action, message) => {
  await expect(action()).rejects.toThrow(h.InputError);
  await expect(action()).rejects.toThrow(message);
});

describeWithData('the camera picture', () => {
  eachSlowIf((backend) => backend === 'webgpu', BACKENDS)(
    'is denoised to a relative gap of 1e-4 on %s',
    async (backend) => {
      const { data, width, height } = PNG.sync.read(readData('images/camera.png'));
      const truth = new Float64Array(width * height).map((_, k) => data[4 * k] / 255);
      const image = withNoise(truth, 0.17);
      const { status, x, gap, objective, stages, stats, iterations } = await denoise(
        { image, shape: [height, width] },
        { backend },
      );
      expect([status, ...stages.map((stage) => stage.backend)]).toEqual(['solved', backend]);
      expect(gap / objective).toBeLessThanOrEqual(1e-4);
      expect(stats.dispatches / iterations).toBeLessThanOrEqual(3);
      expect(errorOf(x, truth)).toBeLessThan(errorOf(image, truth) / 2.4);
    },
  );
});
