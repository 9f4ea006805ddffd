import { type Method, surrogateSequential } from 'halfspace';
import { readGeometry, readMatrix } from 'halfspace/io';
import {
  acceleratedSirt,
  filteredBackProjection,
  type Projector,
  parallelBeam,
  phantom,
  reconstruct,
  sart,
  simulateScan,
  sirt,
  superiorized,
  thinViews,
} from 'halfspace/tomography';
import { named } from '../shell/files.js';
import type { Pixels } from '../shell/picture.js';
import type { Context, Outcome } from '../shell/protocol.js';

const METHODS = {
  'superiorized(sart())': () => superiorized(sart()),
  'acceleratedSirt()': acceleratedSirt,
  'sart()': sart,
  'sirt()': sirt,
  'surrogateSequential()': surrogateSequential,
} satisfies Record<string, () => Method>;

/** With no noise to stop at, a run would go on long after the image stops changing. */
const MOST_STEPS = 500;

export interface ScanInput {
  size: number;
  /** At most this many are used. */
  views: number;
  /** The deviation of the added noise, as a share of the largest measurement. */
  noise: number;
  method: keyof typeof METHODS;
  /** Without one, the phantom is scanned. */
  sinogram?: File;
  geometry?: File;
}

export interface Image extends Pixels {
  /** The value that is drawn as white. */
  top: number;
  /** The distance from the phantom, relative to its norm. */
  error?: number;
}

export interface Measurements {
  sinogram: Image;
  baseline: Image;
  /** How many views the file has. */
  allViews: number;
  warnings: string[];
}

export type ScanUpdate = Measurements | { image: Image };

interface Source {
  projector: Projector;
  sinogram: Float64Array;
  allViews: number;
  warnings: string[];
  truth?: Float64Array;
}

export async function scan(
  input: ScanInput,
  { options, send, report }: Context<ScanUpdate>,
): Promise<Outcome> {
  const {
    projector,
    sinogram: clean,
    truth,
    ...about
  } = await (input.sinogram ? load(input, input.sinogram) : simulate(input));
  const largest = clean.reduce((most, value) => Math.max(most, value), 0);
  const noise = simulateScan({ projector, ellipses: [], noise: input.noise * largest });
  const sinogram = clean.map((value, i) => value + noise[i]);

  const baseline = filteredBackProjection({ projector, sinogram }, { filter: 'shepp-logan' });
  const top = truth ? SOFT_TISSUE_WINDOW : baseline.toSorted()[Math.floor(0.998 * baseline.length)];
  const toImage = (values: Float64Array): Image => ({
    ...{ width: input.size, height: input.size, values, top },
    error: truth && relativeError(values, truth),
  });
  send({
    sinogram: { width: projector.detectorCount, height: projector.views, values: sinogram, top: largest },
    baseline: toImage(baseline),
    ...about,
  });

  const { x, status, message, stages } = await reconstruct(
    { projector, sinogram },
    {
      ...options,
      maxIterations: MOST_STEPS,
      method: METHODS[input.method](),
      async onProgress(progress) {
        report(progress);
        send({ image: toImage(await progress.x()) });
      },
    },
  );
  send({ image: toImage(x) });
  return { status, message, stages };
}

/** The phantom's skull is 1, and its brain from 0.2 to 0.4. */
const SOFT_TISSUE_WINDOW = 0.6;

const halfTurn = (views: number): number[] => Array.from({ length: views }, (_, k) => (k * Math.PI) / views);

function simulate({ size, views }: ScanInput): Source {
  const projector = parallelBeam({ size, angles: halfTurn(views) });
  const [sinogram, truth] = [simulateScan({ projector }), phantom({ size })];
  return { projector, sinogram, truth, allViews: Infinity, warnings: [] };
}

async function load({ size, views, geometry }: ScanInput, file: File): Promise<Source> {
  const sinogram = await named(file, readMatrix);
  const { rows, cols } = sinogram;
  const { projector, warnings } = geometry
    ? await named(geometry, (source) => readGeometry(source, { size }))
    : {
        projector: parallelBeam({
          size,
          angles: halfTurn(rows),
          detectorCount: cols,
          pixelSize: cols / size,
        }),
        warnings: [
          'With no geometry file, the rows are taken as parallel views over 180°, about the middle column.',
        ],
      };
  const allViews = projector.views;
  return { ...thinViews({ projector, sinogram }, Math.min(views, allViews)), allViews, warnings };
}

function relativeError(image: Float64Array, truth: Float64Array): number {
  const squares = truth.reduce((sum, value, i) => sum + (value - image[i]) ** 2, 0);
  return Math.sqrt(squares / truth.reduce((sum, value) => sum + value * value, 0));
}
