/** Files whose shape would make a careless reader take quadratic time, overflow a stack or fill the heap. */

import { readGeometry, readLibsvm, readMatrix, readModel } from '../src/io/index.js';
import { inPieces } from '../src/io/text/fields.js';

export const READERS = { readModel, readMatrix, readLibsvm, readGeometry };
export type Reader = keyof typeof READERS;

interface Sample {
  reader: Reader;
  shape: string;
  /** Of about this many characters. */
  write(length: number): string;
}

/** The middle is repeated, and each `?` in it counts up. */
const SHAPES: readonly [Reader, shape: string, before: string, middle: string, after: string][] = [
  ['readModel', 'an LP row on one line', 'min\nst\n', '+2x?', '>=1\nend'],
  ['readModel', 'a right side on one line', 'min\nx\nst\nx>=', '+1x', '\nend'],
  ['readModel', 'a run of signs', 'min\n', '-', 'x\nend'],
  ['readModel', 'a run of brackets', 'min\nx', '[', '\nend'],
  ['readModel', 'a long name', 'min\nx', '€', '\nend'],
  ['readModel', 'blanks after a keyword', 'min\nx\nsubject', ' ', 'x'],
  ['readModel', 'an LP file of one-term rows', 'min\nst\n', 'gen?>=1\n', 'end'],
  ['readModel', 'a warning on each line', 'ROWS\n', ' N r?\n', 'ENDATA'],
  ['readModel', 'many sets of right sides', 'ROWS\n L r\nRHS\n', ' s? r 1\n', 'ENDATA'],
  ['readModel', 'an MPS line of many fields', 'ROWS\n', ' N', '\nENDATA'],
  ['readModel', 'blanks in an MPS line', 'ROWS\n N', ' ', 'a b\nENDATA'],
  ['readModel', 'blank lines', '', '\r', ''],
  ['readMatrix', 'a CSV row on one line', '', '?,', '1'],
  ['readMatrix', 'a run of digits', '1,', '1', 'x'],
  ['readMatrix', 'a run of digits and points', '1;2\n1;', '1.', 'x'],
  ['readMatrix', 'a run of separators', '1', ',', '1'],
  ['readMatrix', 'a run of blanks', '1', ' ', 'x'],
  ['readMatrix', 'a run of quotation marks', '1,', '"', ''],
  ['readMatrix', 'remarks in quotes', '"', ' # ', '",1'],
  ['readMatrix', 'titles and no numbers', '', 'a title, no. ?x\n', ''],
  ['readMatrix', 'a run of percent signs', '', '% ', ''],
  ['readMatrix', 'a long entry', '%%MatrixMarket matrix array real general\n1 1\n', '9', 'x'],
  ['readLibsvm', 'a sample on one line', '1 30000000:1', ' 1?:1', ''],
  ['readLibsvm', 'a long index', '1 ', '9', ':1'],
  ['readGeometry', 'deep nesting', '{"angles":', '[', ''],
  ['readGeometry', 'many unknown fields', '{"angles":[0],"detectorCount":1,', '"f?":1,', '"__proto__":{}}'],
];

export const awkwardFiles: readonly Sample[] = SHAPES.map(([reader, shape, before, middle, after]) => ({
  reader,
  shape,
  write(length) {
    if (!middle.includes('?')) return before + middle.repeat(length / middle.length) + after;
    const count = Math.floor(length / (middle.length + 5));
    return before + inPieces(count, (k) => middle.replace('?', String(k))).join('') + after;
  },
}));
