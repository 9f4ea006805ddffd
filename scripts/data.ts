/** The public data sets for tests and benchmarks. Most state no licence, so they are not in the repository. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { type Scan, thinViews } from '../src/applications/tomography/index.js';
import type { LinearSystemInput } from '../src/index.js';
import { readGeometry, readMatrix } from '../src/io/index.js';

const FOLDER = resolve(process.env.HALFSPACE_DATA ?? '../shared/data');

export const dataPath = (file: string): string => join(FOLDER, file);
export const readData = (file: string): Buffer => readFileSync(dataPath(file));
export const hasData: boolean = existsSync(dataPath('manifest.json'));
export const NO_DATA = 'The public data sets were not found; set HALFSPACE_DATA to their folder.';

export interface DataFile {
  file: string;
  reference: { status?: string; objective?: number | null; logisticOptimum?: number };
}

/** The manifest's entries for the files whose names match. None is an error, or a loop over them would pass. */
export function dataFiles(pattern: RegExp, list = 'manifest.json'): DataFile[] {
  if (!hasData) return [];
  const files: DataFile[] = JSON.parse(readData(list).toString()).files;
  const matching = files.filter(({ file }) => pattern.test(file));
  if (matching.length === 0) throw new Error(`The manifest of the data sets has no file like ${pattern}.`);
  return matching;
}

/** The same among the large benchmark sets. */
export const benchmarkFiles = (pattern: RegExp): DataFile[] => dataFiles(pattern, 'benchmarks.json');
export const modelName = ({ file }: DataFile): string => basename(file).split('.')[0];

/** The CORT prostate case: weights >= 0, 64.6 to 72.8 Gy in the target, and at most `cap` Gy elsewhere. */
export async function prostateCase(): Promise<(cap: number) => LinearSystemInput> {
  const A = await readMatrix(readData('radiotherapy/cort-prostate.mtx.gz'));
  const [target] = JSON.parse(readData('radiotherapy/cort-prostate.structures.json').toString()).structures;
  const doses = (inTarget: number, elsewhere: number): Float64Array =>
    new Float64Array(A.rows).fill(elsewhere).fill(inTarget, target.start, target.end);
  return (cap) => ({ A, lower: doses(64.6, -Infinity), upper: doses(72.8, cap), xLower: 0 });
}

/** A measured scan, at its own size or another, and with all its views or fewer. */
export async function measuredScan(
  name: 'htc2022-ta' | 'tooth',
  size?: number,
  views?: number,
): Promise<Scan> {
  const { projector } = await readGeometry(readData(`ct/${name}.geometry.json`), { size });
  const sinogram = await readMatrix(readData(`ct/${name}.sinogram.npy.gz`));
  return thinViews({ projector, sinogram }, views ?? projector.views);
}

/** The share of pixels on which an image of the HTC2022 disc, cut at half the material's value, agrees with the published segmentation. */
export async function segmentationAgreement(image: Float64Array): Promise<number> {
  const { values, cols } = await readMatrix(readData('ct/htc2022-ta.segmentation.npy.gz'));
  const size = Math.sqrt(image.length);
  const factor = cols / size;
  const material = new Float64Array(image.length);
  for (const [k, value] of values.entries())
    material[Math.floor(k / cols / factor) * size + Math.floor((k % cols) / factor)] += value / factor ** 2;
  const inside = image.filter((_, j) => material[j] > 0.5).sort();
  const threshold = inside[inside.length >> 1] / 2;
  return image.filter((value, j) => value > threshold === material[j] > 0.5).length / image.length;
}
