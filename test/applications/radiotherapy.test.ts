import { describe, expect, it } from 'vitest';
import { isCertificate } from '../../bench/claims.js';
import { prostateCase, readData } from '../../scripts/data.js';
import { planTreatment } from '../../src/applications/radiotherapy/index.js';
import * as h from '../../src/index.js';
import { readMatrix } from '../../src/io/index.js';
import { BACKENDS } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { dot, expectNear } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';

/** A line of 60 voxels under 20 Gaussian beamlets, in units far from 1. */
const influence = Array.from({ length: 60 }, (_, i) =>
  Array.from({ length: 20 }, (_, j) => 1e-3 * Math.exp(-(((i - 3 * j - 1) / 4) ** 2))),
);
const target = { name: 'Target', voxels: { start: 10, end: 30 }, min: 60, max: 66 };
const organ = { name: 'Organ', voxels: { start: 31, end: 51 } };
const far = { name: 'Far', voxels: [55, 57, 59], max: 5 };
const dosesOf = ({ x }, { voxels: { start, end } }) => influence.slice(start, end).map((row) => dot(row, x));
const labelsOf = ({ conflicts }) => conflicts.map(({ label }) => label);

describe.each(BACKENDS)('on %s', (backend) => {
  const plan = (structures, more = {}) => planTreatment({ influence, structures, ...more }, { backend });

  it('meets minima, maxima and means', async () => {
    const result = await plan([{ ...target, minMean: 64 }, { ...organ, max: 50, maxMean: 5 }, far]);
    expect(result.status).toBe('solved');
    const [inTarget, inOrgan] = [dosesOf(result, target), dosesOf(result, organ)];
    expect(Math.min(...result.x)).toBeGreaterThanOrEqual(0);
    expect(Math.min(...inTarget)).toBeGreaterThan(60 - 1e-6);
    expect(Math.max(...inTarget)).toBeLessThan(66 + 1e-6);
    expect(inTarget.reduce((a, b) => a + b) / 20).toBeGreaterThan(64 - 1e-6);
    expect(inOrgan.reduce((a, b) => a + b) / 20).toBeLessThan(5 + 1e-6);
    expect(result.stages[0].backend).toBe(backend);
  });

  it('meets dose-volume constraints on both sides, by the count of voxels', async () => {
    const result = await plan([
      { ...target, min: 50, doseVolume: [{ dose: 62, atLeast: 0.8 }] },
      { ...organ, doseVolume: [{ dose: 10, atMost: 0.1 }] },
    ]);
    expect(result.status).toBe('solved');
    expect(dosesOf(result, target).filter((dose) => dose >= 62).length).toBeGreaterThanOrEqual(16);
    expect(dosesOf(result, organ).filter((dose) => dose > 10).length).toBeLessThanOrEqual(2);
  });

  it('names the constraints that conflict, and no others', async () => {
    const result = await plan([target, { ...organ, max: 2 }, far]);
    expect(result.status).toBe('infeasible');
    expect(labelsOf(result)).toEqual(expect.arrayContaining(['Target min 60', 'Organ max 2']));
    expect(result.conflicts.map(({ structure }) => structure)).not.toContain('Far');
    expect(result.message).toMatch(/Organ max 2 cannot .*violates the limits least/);
  });
});

it('reports each structure, with its histogram', async () => {
  const result = await planTreatment({ influence, structures: [target, organ] });
  expectNear(
    result.dose,
    influence.map((row) => dot(row, result.x)),
    1e-12,
  );
  const doses = dosesOf(result, organ);
  const { name, min, mean, max, constraints, histogram } = result.structures[1];
  expect({ name, constraints }).toEqual({ name: 'Organ', constraints: [] });
  expectNear(
    [min, mean, max],
    [Math.min(...doses), doses.reduce((a, b) => a + b) / 20, Math.max(...doses)],
    1e-12,
  );
  expectNear(
    histogram.volume,
    histogram.dose.map((level) => doses.filter((dose) => dose >= level).length / 20),
    1e-12,
  );
  expect(result.structures[0].constraints).toMatchObject([
    { kind: 'min', dose: 60, met: true, value: result.structures[0].min },
    { kind: 'max', dose: 66, met: true, value: result.structures[0].max },
  ]);
});

it('weighs a compromise by importance', async () => {
  // One voxel in both: (60 - d)² + w·(d - 30)² is least at d = (60 + 30w)/(1 + w).
  for (const importance of [1, 4]) {
    const structures = [
      { name: 'A', voxels: [0], min: 60 },
      { name: 'B', voxels: [0], max: 30, importance },
    ];
    const result = await planTreatment({ influence: [[2]], structures });
    expect(labelsOf(result)).toEqual(['A min 60', 'B max 30']);
    expect(Math.abs(result.dose[0] - (60 + 30 * importance) / (1 + importance))).toBeLessThan(1.5);
  }
});

it.each([
  ['a minimum above the maximum', [{ ...target, min: 70 }], {}, ['Target min 70', 'Target max 66']],
  ['weights that are capped too low', [target], { maxWeight: 100 }, ['Target min 60']],
  [
    'a mean above the maximum',
    [{ ...organ, max: 9, minMean: 10 }],
    {},
    ['Organ max 9', 'Organ mean at least 10'],
  ],
])('finds the conflict in %s', async (_, structures, more, labels) => {
  const result = await planTreatment({ influence, structures, ...more });
  expect(result.status).toBe('infeasible');
  expect(labelsOf(result)).toEqual(labels);
});

it('never claims infeasibility from a dose-volume constraint, and keeps to the others', async () => {
  const result = await planTreatment({
    influence,
    structures: [{ ...target, doseVolume: [{ dose: 30, atMost: 0.5 }] }],
  });
  expect(result.status).toBe('stalled');
  expect(result.conflicts).toBeUndefined();
  expect(result.message).toMatch(/misses Target at most 50% above 30, but nothing proves/);
  expect(result.structures[0].constraints.map(({ met }) => met)).toEqual([true, true, false]);
});

it('shares its limits among all of its solves', async () => {
  const input = { influence, structures: [{ ...target, doseVolume: [{ dose: 30, atMost: 0.5 }] }] };
  const counts = [];
  const limited = await planTreatment(input, {
    maxIterations: 300,
    onProgress: ({ iterations }) => counts.push(iterations),
  });
  expect(limited).toMatchObject({ status: 'iteration-limit', iterations: 300 });
  expect(counts.length).toBeGreaterThan(2);
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));

  const controller = new AbortController();
  const aborted = await planTreatment(input, {
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  expect(aborted.status).toBe('aborted');
});

it('starts from an earlier plan', async () => {
  const first = await planTreatment({ influence, structures: [target] });
  expect(first.iterations).toBeGreaterThan(0);
  const again = await planTreatment({ influence, structures: [target] }, { warmStart: first });
  expect(again).toMatchObject({ status: 'solved', iterations: 0 });
});

it.each([
  [{ structures: [] }, /structures must not be empty/],
  [{ structures: [target, target] }, /structures\[1\]\.name .*no other structure/],
  [{ structures: [{ ...target, voxels: [60] }] }, /structures\[0\]\.voxels/],
  [{ structures: [{ ...target, voxels: [0, 1, 1, 0] }] }, /indices, not a mask/],
  [{ structures: [{ ...target, voxels: { start: 5, end: 61 } }] }, /voxels\.end/],
  [{ structures: [{ ...target, max: Number.NaN }] }, /structures\[0\]\.max/],
  [{ structures: [{ ...target, mean: 3 }] }, /mean/],
  [{ structures: [{ ...target, doseVolume: [{ dose: 50, atMost: 30 }] }] }, /a share from 0 to 1/],
  [{ structures: [{ ...target, doseVolume: [{ dose: 50 }] }] }, /one of atMost and atLeast/],
  [{ maxWeight: -1 }, /maxWeight/],
])('refuses %j', async (change, message) => {
  const failure = planTreatment({ influence, structures: [target], ...change });
  await expect(failure).rejects.toThrow(message);
  await expect(failure).rejects.toBeInstanceOf(h.InputError);
});

describeWithData('the prostate case', () => {
  const prescribe = async (cap, more = {}) => {
    const influence = await readMatrix(readData('radiotherapy/cort-prostate.mtx.gz'));
    const structures = [
      { name: 'PTV', voxels: { start: 0, end: 3909 }, min: 64.6, max: 72.8 },
      { name: 'OAR', voxels: { start: 3909, end: 10033 }, max: cap, ...more },
      { name: 'BODY', voxels: { start: 10033, end: 14580 }, max: cap },
    ];
    const plan = await planTreatment({ influence, structures });
    return { ...plan, dose: influence.times(plan.x) };
  };

  it('has a plan at a cap of 70 Gy, also with a dose-volume constraint', SLOW, async () => {
    for (const doseVolume of [[], [{ dose: 50, atMost: 0.3 }]]) {
      const { status, dose } = await prescribe(70, { doseVolume });
      expect(status).toBe('solved');
      expect(Math.min(...dose.subarray(0, 3909))).toBeGreaterThan(64.6 - 1e-6);
      expect(Math.max(...dose.subarray(0, 3909))).toBeLessThan(72.8 + 1e-6);
      expect(Math.max(...dose.subarray(3909))).toBeLessThan(70 + 1e-6);
      const hot = dose.subarray(3909, 10033).filter((value) => value > 50).length;
      expect(hot / 6124).toBeLessThanOrEqual(doseVolume[0]?.atMost ?? 1);
    }
  });

  it('has a named conflict at 60 Gy', SLOW, async () => {
    const plan = await prescribe(60);
    expect(plan.status).toBe('infeasible');
    // There are several conflicts of three limits. The one that is named must be one by itself.
    const labels = labelsOf(plan);
    expect([labels.length, labels[0]]).toEqual([3, 'PTV min 64.6']);
    const cap = (label, dose) => (labels.includes(`${label} max ${dose}`) ? dose : Infinity);
    const system = (await prostateCase())(60);
    system.upper = system.upper
      .fill(cap('BODY', 60))
      .fill(cap('OAR', 60), 0, 10033)
      .fill(cap('PTV', 72.8), 0, 3909);
    expect(isCertificate(system, (await h.solve(h.linearSystem(system))).certificate)).toBe(true);
    expect(plan.structures[0].mean).toBeGreaterThan(64.6);
  });
});

describe('the search for a dose-volume plan', () => {
  const coverage = (overlap) => ({
    influence: Array.from({ length: 100 }, (_, i) => Array.from({ length: 100 }, (_, j) => Number(i === j))),
    structures: [
      { name: 'T', voxels: { start: 0, end: 100 }, max: 66, doseVolume: [{ dose: 60, atLeast: 0.95 }] },
      { name: 'O', voxels: overlap, max: 30 },
    ],
  });

  it.each([[[0, 1, 2]], [[97, 98, 99]]])(
    'gives up the voxels %j that an organ holds down',
    async (overlap) => {
      const { status, dose } = await planTreatment(coverage(overlap));
      expect([status, dose.filter((value) => value >= 60).length >= 95]).toEqual(['solved', true]);
    },
  );

  it.each([
    [61, 1],
    [60, 1e-6],
  ])('has room beneath a maximum of %d at the tolerance %d', async (max, tolerance) => {
    const structures = [{ name: 'T', voxels: [0, 1], max, doseVolume: [{ dose: 60, atLeast: 0.5 }] }];
    const { status, dose } = await planTreatment(
      {
        influence: [
          [1, 0.2],
          [0.8, 0.5],
        ],
        structures,
      },
      { tolerance },
    );
    expect([status, Math.max(...dose) >= 60]).toEqual(['solved', true]);
  });

  it('keeps what it has found when it is stopped', async () => {
    const input = coverage([97, 98, 99]);
    const { iterations } = await planTreatment(input);
    const { status, structures } = await planTreatment(input, { maxIterations: iterations - 100 });
    expect([status, structures[0].mean > 30]).toEqual(['iteration-limit', true]);
  });
});

it('reports the miss of the plan as it goes, and refuses a negative weight', async () => {
  const input = {
    influence: [
      [1, 0.2],
      [0.8, 0.5],
    ],
    structures: [{ name: 'T', voxels: [0, 1], min: 60, max: 50 }],
  };
  const misses = [];
  await planTreatment(input, { onProgress: ({ residual }) => misses.push(residual) });
  expect(Math.min(...misses)).toBeGreaterThanOrEqual(5 - 1e-9);
  expect(misses.at(-1)).toBeLessThan(5.5);
  await expect(planTreatment({ ...input, maxWeight: -1 })).rejects.toThrow(/^maxWeight.* at least 0/);
});
