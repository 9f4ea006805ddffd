import { hasData, measuredScan, segmentationAgreement } from '../../scripts/data.js';
import {
  fanBeam,
  filteredBackProjection,
  phantom,
  reconstruct,
  sart,
  simulateScan,
} from '../../src/applications/tomography/index.js';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { type Row, type Table, time } from '../../src/benchmark/measure.js';
import { upload } from '../../src/kernels/allocate.js';
import { store } from '../../src/kernels/compute.js';
import { plainProject } from '../plain-projector.js';

/** The projector against a plain loop, and the HTC2022 scan against its published segmentation. */
export async function tomographySuite(): Promise<Table[]> {
  const products = {
    title: 'Fan-beam projector',
    rows: [...(await race(250)), ...(await race(512))],
    notes: [],
  };
  if (!hasData) return [products];
  const scans = [...(await reconstructions(128, 120)), ...(await reconstructions(512, 721))];
  const notes = ['Agreement is with the published segmentation, at half the value of the material.'];
  return [products, { title: 'The HTC2022 scan', rows: scans, notes }];
}

async function race(size: number): Promise<Row[]> {
  const detectorCount = Math.round(1.1 * size);
  const beam = {
    ...{ size, pixelSize: 1, detectorCount, detectorSpacing: 1.35, rotationCenter: (detectorCount - 1) / 2 },
    ...{ sourceToOrigin: 5 * size, sourceToDetector: 6.75 * size },
    angles: Array.from({ length: 180 }, (_, view) => (view * Math.PI) / 90),
  };
  const projector = fanBeam(beam);
  // With noise no ray is 0, so none can be skipped.
  const [image, sinogram] = [phantom({ size }), simulateScan({ projector, noise: 1 })];
  const rows: Row[] = [];
  for (const backward of [false, true]) {
    const plain = await time(() => {
      const out = new Float64Array(backward ? projector.cols : projector.rows);
      plainProject(beam, backward ? out : image, backward ? sinogram : out, backward);
      return out;
    });
    const row: Row = { image: `${size} x ${size}`, product: backward ? 'Aᵀy' : 'Ax', 'plain ms': plain.ms };
    for (const threads of [1, 2]) {
      const backend = await openCpu(projector.work, threads);
      const [A, out] = [projector.load(backend), backend.vector(plain.value.length)];
      const product = backward
        ? A.transposeTimes(upload(backend, sinogram))
        : A.times(upload(backend, image));
      const { ms } = await time(backend.bind(store(product, out)));
      const [ours] = await backend.read([out]);
      backend.dispose();
      if (!ours.every((value, k) => Math.abs(value - plain.value[k]) <= 1e-9 * (1 + Math.abs(value))))
        throw new Error('The projectors disagree');
      row[`speed-up, threads: ${threads}`] = plain.ms / ms;
    }
    rows.push(row);
  }
  return rows;
}

async function reconstructions(size: number, views: number): Promise<Row[]> {
  const scan = await measuredScan('htc2022-ta', size, views);
  const contenders = {
    default: () => reconstruct(scan),
    sart: () => reconstruct(scan, { method: sart() }),
    'filtered back-projection': () => ({ x: filteredBackProjection(scan), status: '', iterations: '' }),
  };
  const rows: Row[] = [];
  for (const [method, run] of Object.entries(contenders)) {
    const { ms, value } = await time<Awaited<ReturnType<typeof run>>>(run);
    const { status, iterations, x } = value;
    const agreement = `${(100 * (await segmentationAgreement(x))).toFixed(2)}%`;
    rows.push({ image: `${size} x ${size}`, views, method, status, iterations, ms, agreement });
  }
  return rows;
}
