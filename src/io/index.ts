/** Readers. They take a file's text or bytes, gzipped or not, and reject with `ParseError`. */
import type { Model } from './model.js';
import { parseMps } from './mps.js';
import { type Source, toText } from './text.js';

export { readGeometry, type ScanGeometry } from './geometry.js';
export { type LibsvmOptions, readLibsvm, type Samples } from './libsvm.js';
export { readMatrix } from './matrix.js';
export type { Model, Source };

/** Reads a model in fixed or free MPS. Integer columns are relaxed, with a warning. */
export async function readModel(source: Source): Promise<Model> {
  return parseMps(await toText(source));
}
