/** A scanner's geometry as JSON; docs/tomography.md describes the format. */

import { checkSide } from '../applications/tomography/geometry.js';
import { fanBeam, type Projector, parallelBeam } from '../applications/tomography/projector.js';
import { InputError, messageOf, ParseError } from '../common/errors.js';
import {
  checkCount,
  checkFinite,
  checkNumber,
  checkObject,
  checkOptions,
  checkPositive,
  show,
  toFinite,
} from '../common/validate.js';
import { scaledBy, tabulate } from '../common/vectors.js';
import { type Source, unpack } from './text/bytes.js';
import { excerpt, quote } from './text/fields.js';
import { overLimit } from './text/limits.js';
import { toText } from './text/text.js';

const VERSION = 1;
const MOST_VIEWS = 2 ** 20;
/** Room for a list of 100,000 angles. `JSON.parse` may take 50 times as much. */
const MOST_BYTES = 2 ** 22;
const MOST_WARNINGS = 10;

const NAMES = [
  'version',
  'type',
  'angles',
  'anglesDeg',
  'detectorCount',
  'detectorSpacing',
  'rotationCenter',
  'sourceToOrigin',
  'sourceToDetector',
  'size',
  'pixelSize',
  'image',
] as const;
type Fields = Partial<Record<(typeof NAMES)[number], unknown>>;

/** What `readGeometry` gives. */
export interface ScanGeometry {
  /** For `reconstruct`. */
  projector: Projector;
  /** What was assumed or passed over, a sentence each. */
  warnings: string[];
}

/** Reads a geometry file. `size` gives the same field of view at another count of pixels. */
export async function readGeometry(source: Source, options: { size?: number } = {}): Promise<ScanGeometry> {
  checkOptions(options, ['size']);
  if (options.size !== undefined) checkSide(options.size);
  const contents = await unpack(source);
  if (contents.length > MOST_BYTES) throw new ParseError(overLimit('bytes in the geometry', MOST_BYTES));
  const json = parseJson([...toText(contents)].join(''));
  const warnings: string[] = [];
  try {
    const fields = knownFields(json, 'the geometry', warnings);
    return { projector: toProjector(fields, warnings, options.size), warnings };
  } catch (error) {
    throw error instanceof InputError ? new ParseError(excerpt(error.message, 200)) : error;
  }
}

function parseJson(text: string): unknown {
  if (text.trim() === '') throw new ParseError('the file is empty');
  try {
    // JSON does not count a byte-order mark as a blank.
    return JSON.parse(text.replace(/^\uFEFF/, ' '));
  } catch (error) {
    const message = messageOf(error);
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position ? text.slice(0, Number(position)).split(/\r\n?|\n/).length : undefined;
    const cause = excerpt(message.replace(/\s+/g, ' '), 200);
    throw new ParseError(`the geometry is not valid JSON: ${cause}`, line);
  }
}

/** Names may differ in case, underscores, the spelling of centre, and a closing "Mm". Other fields are notes. */
function knownFields(record: unknown, what: string, warnings: string[]): Fields {
  checkObject(what, record);
  const plain = (name: string): string =>
    name.toLowerCase().replace(/[_ -]/g, '').replace('centre', 'center').replace(/mm$/, '');
  const names = new Map(NAMES.map((name) => [plain(name), name]));
  const fields: Fields = {};
  for (const [key, value] of Object.entries(record as object)) {
    const name = names.get(plain(key));
    if (name && name in fields) throw new InputError(name, 'is given twice');
    if (name) fields[name] = value ?? undefined;
    else if (typeof value === 'number' && warnings.length < MOST_WARNINGS)
      warnings.push(`the field ${quote(key)} is unknown, and is ignored`);
  }
  return fields;
}

function toProjector(fields: Fields, warnings: string[], wantedSize?: number): Projector {
  const { version = VERSION, sourceToOrigin, sourceToDetector } = fields;
  checkNumber('version', version, `${VERSION} for this release`, (number) => number === VERSION);
  const isFan = isFanBeam(fields);
  const detectorCount = checkCount('detectorCount', fields.detectorCount, 1);
  let { detectorSpacing: spacing = 1 } = fields;
  // Words may stand for a spacing that nobody knows. With parallel rays and no pixel size, it is only a unit.
  const image = imageOf(fields, warnings);
  if (typeof spacing === 'string' && !/^\s*[\d.]/.test(spacing) && !isFan && image.pixelSize === undefined) {
    warnings.push(`detectorSpacing is ${quote(spacing)}, so it is taken as 1`);
    spacing = 1;
  }
  const detectorSpacing = checkPositive('detectorSpacing', spacing);
  const fan = isFan && {
    sourceToOrigin: checkPositive('sourceToOrigin', sourceToOrigin),
    sourceToDetector: checkPositive('sourceToDetector', sourceToDetector),
  };

  const ownSize = checkCount('size', image.size ?? detectorCount, 1);
  const seen = detectorCount * detectorSpacing * (fan ? fan.sourceToOrigin / fan.sourceToDetector : 1);
  const ownPixel = checkPositive('pixelSize', image.pixelSize ?? seen / ownSize);
  const size = wantedSize ?? ownSize;
  const beam = {
    size,
    pixelSize: ownPixel * (ownSize / size),
    angles: anglesOf(fields),
    detectorCount,
    detectorSpacing,
    rotationCenter: fields.rotationCenter as number | undefined,
  };
  return fan ? fanBeam({ ...beam, ...fan }) : parallelBeam(beam);
}

function isFanBeam({ type, sourceToOrigin, sourceToDetector }: Fields): boolean {
  const hasSource = (sourceToOrigin ?? sourceToDetector) !== undefined;
  if (type === undefined) return hasSource;
  const kind = typeof type === 'string' ? /^\s*(fan|parallel)/i.exec(type)?.[1].toLowerCase() : undefined;
  if (!kind || /curved|arc\b|equiangular/i.test(String(type)))
    throw new InputError('type', `must be 'parallel', or 'fan' with a flat detector, but is ${show(type)}`);
  if (kind === 'parallel' && hasSource)
    throw new InputError('type', "is 'parallel', but a source's distance is given");
  return kind === 'fan';
}

/** The size may also stand as `image: { shape: [n, n], pixelSize }`. */
function imageOf({ size, pixelSize, image }: Fields, warnings: string[]): Pick<Fields, 'size' | 'pixelSize'> {
  if (typeof image !== 'object') return { size, pixelSize };
  const inner = knownFields(image, 'image', warnings);
  const { shape } = image as { shape?: unknown };
  const [height, width] = shape === undefined ? [] : toFinite('image.shape', shape, 2);
  if (height !== width) throw new InputError('image.shape', `must be square, but is ${height} x ${width}`);
  return { size: size ?? inner.size ?? width, pixelSize: pixelSize ?? inner.pixelSize };
}

function anglesOf({ angles, anglesDeg }: Fields): Float64Array {
  if ((angles === undefined) === (anglesDeg === undefined))
    throw new InputError('anglesDeg', 'must be given, or else angles in radians, but not both');
  const [field, given, unit] =
    angles === undefined ? ['anglesDeg', anglesDeg, Math.PI / 180] : ['angles', angles, 1];
  if (typeof given !== 'object' || Array.isArray(given)) return scaledBy(toFinite(field, given), unit);
  checkOptions(given as object, ['start', 'step', 'count'], `fields of ${field}`);
  const range = { start: 0, ...given } as Record<string, unknown>;
  const [start, step] = ['start', 'step'].map((name) => checkFinite(`${field}.${name}`, range[name]));
  const count = checkCount(`${field}.count`, range.count, 1, MOST_VIEWS);
  return tabulate(count, (view) => (start + view * step) * unit);
}
