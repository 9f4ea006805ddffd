import { describe, expect, it } from 'vitest';
import { plainProject } from '../../bench/plain-projector.js';
import { measuredScan, readData } from '../../scripts/data.js';
import { fanBeam, parallelBeam, phantom, simulateScan } from '../../src/applications/tomography/index.js';
import { checkAdjoint, InputError } from '../../src/index.js';
import { readMatrix } from '../../src/io/index.js';
import { store } from '../../src/kernels/compute.js';
import { runAndRead, upload, using, VARIANTS } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { dot, expectNear, randomVector, squaredDistance } from '../support/numbers.js';

const eighths = Array.from({ length: 8 }, (_, k) => (k * Math.PI) / 4);
const plain = { pixelSize: 1, detectorSpacing: 1, angles: [...eighths, 0.1, -2, 9] };
const BEAMS = {
  'rays along the pixel edges': { ...plain, size: 8, detectorCount: 15, rotationCenter: 7 },
  'an odd size and an off-centre axis': { ...plain, size: 67, detectorCount: 80, rotationCenter: 21.3 },
  'one pixel': { ...plain, size: 1, detectorCount: 3, rotationCenter: 1.2 },
  'fine cells': {
    ...plain,
    size: 12,
    pixelSize: 2,
    detectorSpacing: 0.3,
    detectorCount: 99,
    rotationCenter: 49,
  },
  'coarse cells': {
    ...plain,
    size: 130,
    pixelSize: 0.1,
    detectorSpacing: 0.45,
    detectorCount: 40,
    rotationCenter: 20,
  },
  'a wide fan from just beyond the corners': {
    ...{ ...plain, size: 33, detectorCount: 150, rotationCenter: 70 },
    ...{ sourceToOrigin: 23.5, sourceToDetector: 40 },
  },
};
const projectorOf = (beam) => (beam.sourceToOrigin ? fanBeam(beam) : parallelBeam(beam));

function products(backend, map, x, y, scaling) {
  const A = map.load(backend, scaling);
  const [Ax, ATy] = [backend.vector(map.rows), backend.vector(map.cols)];
  const step = [store(A.times(upload(backend, x)), Ax), store(A.transposeTimes(upload(backend, y)), ATy)];
  return runAndRead(backend, step, Ax, ATy);
}

describe.each(VARIANTS)('on $name', ({ name, open }) => {
  const accuracy = name.startsWith('cpu') ? 1e-11 : 3e-4;

  it.each(Object.keys(BEAMS))('both products match a plain twin, and are adjoint, with %s', (kind) =>
    using(open, async (backend) => {
      const projector = projectorOf(BEAMS[kind]);
      const [x, y] = [randomVector(projector.cols, 1), randomVector(projector.rows, 2)];
      const [Ax, ATy] = await products(backend, projector, x, y);
      const [forward, backward] = [new Float64Array(y.length), new Float64Array(x.length)];
      plainProject(BEAMS[kind], x, forward);
      plainProject(BEAMS[kind], backward, y, true);
      expectNear(Ax, forward, accuracy);
      expectNear(ATy, backward, accuracy);
      expect(Math.abs(dot(Ax, y) - dot(x, ATy)) / Math.sqrt(dot(Ax, Ax))).toBeLessThan(accuracy / 10);
    }),
  );

  it('a scaled block that starts and ends within views has the rows of the whole', () =>
    using(open, async (backend) => {
      const whole = projectorOf(BEAMS['a wide fan from just beyond the corners']);
      const [first, end] = [220, 815];
      const rows = randomVector(end - first, 3).map((entry) => 1.5 + entry);
      const [x, y] = [randomVector(whole.cols, 1), randomVector(end - first, 2)];
      const [Ax, ATy] = await products(backend, whole.rowBlock(200, 900).rowBlock(20, 615), x, y, { rows });
      const padded = new Float64Array(whole.rows);
      padded.set(
        y.map((entry, i) => entry * rows[i]),
        first,
      );
      expectNear(
        Ax,
        rows.map((scale, i) => scale * whole.times(x)[first + i]),
        accuracy,
      );
      expectNear(ATy, whole.transposeTimes(padded), accuracy);
    }));

  it.each([{}, { sourceToOrigin: 90, sourceToDetector: 150 }])(
    "a disc's projections are its chords: %o",
    (fan) =>
      using(open, async (backend) => {
        const beam = {
          ...plain,
          size: 128,
          pixelSize: 0.5,
          detectorCount: 120,
          rotationCenter: 55.5,
          ...fan,
        };
        // In the units of the beam, the disc has its centre at (8, -4) and a radius of 16.
        const ellipses = [{ value: 1, a: 0.5, b: 0.5, x: 0.25, y: -0.125 }];
        const chords = beam.angles.flatMap((angle) =>
          Array.from({ length: 120 }, (_, cell) => {
            const [along, depth] = [
              8 * Math.cos(angle) - 4 * Math.sin(angle),
              -8 * Math.sin(angle) - 4 * Math.cos(angle),
            ];
            const u = cell - 55.5;
            const miss = fan.sourceToOrigin
              ? (150 * along - u * (90 + depth)) / Math.hypot(150, u)
              : along - u;
            return 2 * Math.sqrt(Math.max(256 - miss * miss, 0));
          }),
        );
        const projector = projectorOf(beam);
        const [Ax] = await products(backend, projector, phantom({ size: 128, ellipses }), chords);
        const long = (values) => values.filter((_, i) => chords[i] > 16);
        // Pixels place each end of a chord to within half their width.
        expectNear(long(Ax), long(chords), beam.pixelSize);
        for (const found of [Ax, simulateScan({ projector, ellipses })])
          expect(Math.sqrt(squaredDistance(found, chords) / dot(chords, chords))).toBeLessThan(0.015);
      }),
  );
});

it.each(Object.keys(BEAMS))(
  'on the host, the adjoint test passes and the row norms are right, with %s',
  (kind) => {
    const projector = projectorOf(BEAMS[kind]);
    expect(checkAdjoint(projector).matches).toBe(true);
    const norms = projector.measureRows();
    for (let ray = 0; ray < projector.rows; ray += 7) {
      const row = projector.transposeTimes(new Float64Array(projector.rows).fill(1, ray, ray + 1));
      expect(norms[ray]).toBeCloseTo(Math.sqrt(dot(row, row)), 10);
    }
  },
);

it.each([
  [{ size: 0 }, 'size'],
  [{ size: 1e5 }, 'size'],
  [{ angles: [] }, 'angles'],
  [{ angles: [0, Number.NaN] }, 'angles[1]'],
  [{ detectorCount: 2 ** 30 }, 'detectorCount'],
  [{ rotationCenter: Infinity }, 'rotationCenter'],
  [{ rotationCentre: 3 }, 'rotationCentre'],
  [{ pixelSize: -1 }, 'pixelSize'],
  [{ sourceToOrigin: 5 }, "sourceToOrigin must be finite, and beyond the image's corners"],
  [{ sourceToDetector: 10 }, 'sourceToDetector'],
])('refuses the geometry %o', (change, named) => {
  const make = () => fanBeam({ size: 8, angles: [0], sourceToOrigin: 20, sourceToDetector: 30, ...change });
  expect(make).toThrow(InputError);
  expect(make).toThrow(named);
});

it('simulated noise has the deviation that was asked for, and follows its seed', () => {
  const projector = parallelBeam({ size: 8, angles: eighths, detectorCount: 5000 });
  const [first, again, other] = [1, 1, 2].map((seed) =>
    simulateScan({ projector, ellipses: [], noise: 3, seed }),
  );
  expect(Math.sqrt(dot(first, first) / first.length)).toBeCloseTo(3, 1);
  expect(again).toEqual(first);
  expect(Math.abs(dot(first, other) / dot(first, first))).toBeLessThan(0.03);
});

describeWithData('the HTC2022 geometry', () => {
  it('projects the published image onto the measured sinogram', async () => {
    const { projector, sinogram } = await measuredScan('htc2022-ta', 512, 20);
    const { values } = await readMatrix(readData('ct/htc2022-ta.fbp.npy.gz'));
    const projected = projector.times(values.map((value) => value / 0.1483223173330444));
    expect(Math.sqrt(squaredDistance(projected, sinogram) / dot(sinogram, sinogram))).toBeCloseTo(0.035, 2);
  });
});
