/** Readers, which take a file's text or bytes, gzipped or not, and reject with `ParseError`; and the writer of results. */

export { readGeometry, type ScanGeometry } from './geometry.js';
export type { Model } from './models/model.js';
export { readModel } from './models/read-model.js';
export { formatResult, type ResultOptions } from './result.js';
export { type LibsvmOptions, readLibsvm, type Samples } from './tables/libsvm.js';
export { type MatchedRows, type MatchOptions, matchRows } from './tables/match-rows.js';
export { type MatrixNotes, type MatrixOptions, type NamedMatrix, readMatrix } from './tables/read-matrix.js';
export type { Source } from './text/bytes.js';
