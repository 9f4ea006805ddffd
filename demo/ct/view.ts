import './style.css';
import { acceptDrops, button, choice, filePicker, slider } from '../shell/controls.js';
import { div, element } from '../shell/dom.js';
import { counted } from '../shell/format.js';
import { Picture } from '../shell/picture.js';
import { Plot } from '../shell/plot.js';
import type { Outcome } from '../shell/protocol.js';
import { optionsText, type Shown, View } from '../shell/view.js';
import type { Image, Measurements, ScanInput, ScanUpdate } from './job.js';

const METHODS: Record<ScanInput['method'], string> = {
  'superiorized(sart())': 'SART, superiorized',
  'acceleratedSirt()': 'Accelerated SIRT',
  'sart()': 'SART',
  'sirt()': 'SIRT',
  'surrogateSequential()': 'Surrogate constraints',
};
const PHANTOM = { views: 40, mostViews: 360, noise: 1 };
const OWN_VIEWS = 180;

export function ctView(): Shown {
  const views = slider('views', 'Views', { min: 4, max: PHANTOM.mostViews, value: PHANTOM.views });
  const noise = slider('noise', 'Added noise', {
    min: 0,
    max: 5,
    step: 0.25,
    value: PHANTOM.noise,
    unit: '%',
  });
  const method = choice('method', 'Method', METHODS, 'superiorized(sart())');
  const size = choice(
    'size',
    'Image',
    { 64: '64 × 64', 128: '128 × 128', 256: '256 × 256', 512: '512 × 512' } as Record<string, string>,
    '256',
  );
  const pictures = {
    sinogram: new Picture('sinogram', 'What the scanner measures'),
    baseline: new Picture('baseline', 'Filtered back-projection'),
    image: new Picture('image', 'halfspace'),
  };
  const source = element('small', { className: 'source' });
  let files: Pick<ScanInput, 'sinogram' | 'geometry'> = {};
  /** A geometry that has served a sinogram is not kept for the next. */
  let fitted: File | undefined;

  function use(given: File[]): void {
    const isGeometry = ({ name }: File): boolean => /\.json(\.gz)?$/i.test(name);
    const [sinogram, geometry] = [given.find((file) => !isGeometry(file)), given.find(isGeometry)];
    const waiting = files.geometry === fitted ? undefined : files.geometry;
    files = { sinogram: sinogram ?? files.sinogram, geometry: geometry ?? waiting };
    if (sinogram) restart(OWN_VIEWS, 0, 'acceleratedSirt()');
    else view.run();
  }

  function restart(count: number, percent: number, wanted: ScanInput['method']): void {
    views.input.max = String(PHANTOM.mostViews);
    [views.value, noise.value, method.value] = [count, percent, wanted];
    view.run();
  }

  const reset = button('phantom', 'Back to the phantom', () => {
    files = {};
    restart(PHANTOM.views, PHANTOM.noise, 'superiorized(sart())');
  });

  function showSource(warnings: string[] = []): void {
    const names = [files.sinogram, files.geometry].flatMap((file) => file?.name ?? []);
    const waits = files.geometry && !files.sinogram ? ['It waits for its sinogram.'] : [];
    source.replaceChildren(...[names.join(', '), ...waits, ...warnings].map((line) => div('', line)));
    source.hidden = reset.hidden = names.length === 0;
  }

  function draw(picture: Picture, image: Image): void {
    const { error, top } = image;
    picture.draw(image, top, error === undefined ? '' : `${(100 * error).toFixed(1)}% error`);
  }

  function showScan({ sinogram, baseline, allViews, warnings }: Measurements): void {
    pictures.sinogram.draw(
      sinogram,
      sinogram.top,
      `${counted(sinogram.height, 'view')} of ${counted(sinogram.width, 'ray')}`,
    );
    draw(pictures.baseline, baseline);
    views.input.max = String(allViews < Infinity ? allViews : PHANTOM.mostViews);
    views.value = views.input.valueAsNumber;
    showSource(warnings);
    if (files.sinogram) fitted = files.geometry;
  }

  const view = new View<ScanInput, ScanUpdate, Outcome>({
    job: 'scan',
    title: 'A sharp image from a few noisy X-rays',
    lead: 'Each ray is one constraint on the pixels. Fewer views mean less dose, and streaks for the classical formula.',
    controls: [
      ...[views, noise, method, size].map((control) => control.element),
      filePicker(
        'files',
        'Drop your own sinogram',
        '.npy or CSV, a row for each view, and its geometry as JSON',
        use,
      ),
      source,
      reset,
    ],
    figures: Object.values(pictures).map((picture) => picture.element),
    plot: new Plot({ title: 'Misfit to the measurements', xLabel: 'steps', floor: 1e-6 }),
    input: () => ({
      ...files,
      size: Number(size.value),
      views: views.value,
      noise: noise.value / 100,
      method: method.value,
    }),
    code,
    onStart: showSource,
    onUpdate(update) {
      if ('image' in update) draw(pictures.image, update.image);
      else showScan(update);
    },
    onEnd(outcome) {
      if (!outcome) for (const picture of Object.values(pictures)) picture.clear();
    },
  });
  acceptDrops(view.element, use);
  return view;
}

function code({ size, views, noise, method, sinogram, geometry }: ScanInput, backend: string): string {
  const fromCore = method.startsWith('surrogate');
  const names = [...(fromCore ? [] : (method.match(/\w+/g) ?? [])), 'reconstruct'];
  const imports = (more: string): string =>
    `${fromCore ? "import { surrogateSequential } from 'halfspace';\n" : ''}import { ${more}, ${names.join(', ')} }\n  from 'halfspace/tomography';`;
  const solving = `const { x, status } = await reconstruct(scan${optionsText(`method: ${method}`, backend)});`;
  if (!sinogram) {
    return `${imports('parallelBeam, simulateScan')}

const angles = Array.from({ length: ${views} }, (_, k) => (k * Math.PI) / ${views});
const projector = parallelBeam({ size: ${size}, angles });
const largest = simulateScan({ projector }).reduce((a, b) => Math.max(a, b));
const scan = { projector, sinogram: simulateScan({ projector, noise: ${noise} * largest }) };
${solving}`;
  }
  const projector = geometry
    ? `const { projector } = await readGeometry(geometryFile, { size: ${size} });`
    : `const { rows, cols } = sinogram;
const angles = Array.from({ length: rows }, (_, k) => (k * Math.PI) / rows);
const projector = parallelBeam({ size: ${size}, angles, detectorCount: cols, pixelSize: cols / ${size} });`;
  return `import { ${geometry ? 'readGeometry, ' : ''}readMatrix } from 'halfspace/io';
${imports(geometry ? 'thinViews' : 'parallelBeam, thinViews')}

const sinogram = await readMatrix(sinogramFile);
${projector}
const scan = thinViews({ projector, sinogram }, Math.min(${views}, projector.views));
${solving}`;
}
