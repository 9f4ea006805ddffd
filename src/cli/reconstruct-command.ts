import { Command, Option } from 'commander';
import {
  acceleratedSirt,
  filteredBackProjection,
  reconstruct,
  type Scan,
  sart,
  sirt,
  superiorized,
  thinViews,
} from '../applications/tomography/index.js';
import { HalfspaceError } from '../common/errors.js';
import { type MatrixOptions, readGeometry } from '../io/index.js';
import { formatResult, formatTable, RESULT_FORMATS, type ResultFormat } from '../io/result.js';
import { surrogateBasic, surrogateSequential } from '../methods/projection/sequential-cuts.js';
import type { Method, SolveOptions } from '../solver/contracts.js';
import type { Result } from '../solver/result.js';
import { checkWritable, readFileWith } from './files.js';
import { deliver, warn } from './output.js';
import { formatPng } from './png.js';
import { addRunFlags, type RunFlags, runWith, toNumber } from './running.js';
import { toImageSummary } from './summary.js';
import { addTableFlags, readTable } from './tables.js';

interface Flags extends RunFlags, MatrixOptions {
  geometry?: string;
  size?: number;
  views?: number;
  method?: string;
  superiorize?: boolean;
  noise?: number;
  band?: number;
}

const FORMATS = ['png', ...RESULT_FORMATS];
const METHODS: readonly Method[] = [
  acceleratedSirt(),
  sirt(),
  sart(),
  surrogateBasic(),
  surrogateSequential(),
];

export function reconstructCommand(): Command {
  const command = new Command('reconstruct')
    .description('reconstruct a CT image from a sinogram in .npy or CSV, with a row for each view')
    .argument('<sinogram>')
    .argument('[geometry]', 'the same as --geometry')
    .option('--geometry <file>', "the scanner's geometry, as JSON")
    .option('--size <pixels>', "the image's side, over the same field of view", toNumber)
    .option('--views <count>', 'use only so many, evenly spread', toNumber)
    .addOption(
      new Option('--method <id>', 'fbp is filtered back-projection (default: accelerated-sirt)').choices([
        ...METHODS.map(({ id }) => id),
        'fbp',
      ]),
    )
    .option('--superiorize', 'steer towards low total variation')
    .option('--noise <sigma>', "the noise's standard deviation; 0 never stops for noise", toNumber)
    .option('--band <width>', 'how far a ray may lie from its measurement', toNumber);
  return addRunFlags(addTableFlags(command), '1e-4', FORMATS).action(run);
}

async function run(path: string, geometryPath: string | undefined, flags: Flags): Promise<void> {
  const { geometry = geometryPath, out, json, size, views, noise, band } = flags;
  if (geometry === undefined) throw new HalfspaceError('a sinogram needs its geometry: add --geometry FILE');
  if (out === undefined && !json)
    throw new HalfspaceError('say where the image goes: add --out FILE or --json');
  if (flags.empty === 'skip-row')
    throw new HalfspaceError('a sinogram needs a row for each view, so --empty must be a number');
  for (const file of out ?? []) await checkWritable(file, FORMATS, [path, geometry]);
  const { projector, warnings: ofGeometry } = await readFileWith(geometry, (bytes) =>
    readGeometry(bytes, { size }),
  );
  warn(...ofGeometry);
  const whole = { projector, sinogram: await readTable(path, flags) };
  const warnings = [...ofGeometry, ...whole.sinogram.warnings];
  const scan = views === undefined ? whole : thinViews(whole, views);

  const method = METHODS.find(({ id }) => id === flags.method);
  const iterate = (options: SolveOptions): Promise<Result> => {
    const chosen = flags.superiorize ? superiorized(method ?? acceleratedSirt()) : method;
    return reconstruct({ ...scan, noise, band }, { ...options, method: chosen });
  };
  const result: Pick<Result, 'message' | 'x'> & Partial<Result> =
    flags.method === 'fbp' ? invert(scan, flags) : await runWith(flags, iterate);
  warn(...(result.warnings ?? []));
  const side = projector.size;
  const report = { ...result, size: side };
  const format = (name: string): Blob => {
    if (name === 'png') return formatPng(result.x, side);
    if (name === 'json') return formatResult(report, { model: { warnings } });
    return formatTable({ rows: side, cols: side, values: result.x }, name as Exclude<ResultFormat, 'json'>);
  };
  await deliver({ status: result.status, summary: toImageSummary(report), format }, flags);
}

/** Nothing is checked, so there is no status. */
function invert(scan: Scan, flags: Flags): { message: string; x: Float64Array } {
  const idle = (['superiorize', 'noise', 'band'] as const).find((name) => flags[name] !== undefined);
  if (idle) throw new HalfspaceError(`--${idle} goes with an iterative method, not with fbp`);
  return { message: 'Filtered and back-projected.', x: filteredBackProjection(scan) };
}
