/** Readers, which take a file's text or bytes, gzipped or not, and reject with `ParseError`; and the writer of results. */
export type { Source } from './bytes.js';
export { readGeometry, type ScanGeometry } from './geometry.js';
export { type LibsvmOptions, readLibsvm, type Samples } from './libsvm.js';
export { type MatchedRows, type MatchOptions, matchRows } from './match-rows.js';
export type { Model } from './model.js';
export { type MatrixNotes, type MatrixOptions, type NamedMatrix, readMatrix } from './read-matrix.js';
export { readModel } from './read-model.js';
export { formatResult, type ResultOptions } from './result.js';
