import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Row, Table } from '../../src/benchmark/measure.js';
import { formatNpy } from '../../src/io/tables/npy.js';
import { inPieces } from '../../src/io/text/fields.js';
import { awkwardFiles, type Reader } from '../awkward-files.js';
import { inChild } from '../child.js';
import type { Reading } from '../read-file.js';

/** The largest of the public files, the prostate case, unpacks to this. */
const LARGEST_BYTES = 36e6;
/** Just within the limit. */
const GEOMETRY_BYTES = 3.8e6;
const PER_ROW = 20;
const COLS = 10_000;

type Parts = (string | Uint8Array)[];

const columnOf = (i: number, k: number): number => 1 + ((i * 7) % (COLS / PER_ROW)) + (k * COLS) / PER_ROW;
const entryOf = (i: number, k: number): number => (100_003 + ((i * 7919 + k * 104_729) % 899_981)) / 1e6;

function eachRow(
  rows: number,
  term: (i: number, j: number, value: number) => string,
  frame = ['', ''],
): string[] {
  return inPieces(rows, (i) => {
    const terms = Array.from({ length: PER_ROW }, (_, k) => term(i + 1, columnOf(i, k), entryOf(i, k)));
    return frame[0] + terms.join('') + frame[1];
  });
}

/** Each writes one matrix, and says roughly how many bytes an entry takes. */
const FORMATS: [name: string, Reader, entryBytes: number, write: (rows: number) => Parts][] = [
  [
    'MPS',
    'readModel',
    24,
    (rows) => [
      'ROWS\n',
      ...inPieces(rows, (i) => ` L r${i + 1}\n`),
      'COLUMNS\n',
      ...eachRow(rows, (i, j, value) => ` x${j} r${i} ${value}\n`),
      'ENDATA\n',
    ],
  ],
  [
    'LP',
    'readModel',
    17,
    (rows) => ['min\nst\n', ...eachRow(rows, (_, j, value) => ` + ${value} x${j}`, ['', ' <= 1\n']), 'end\n'],
  ],
  [
    'Matrix Market',
    'readMatrix',
    20,
    (rows) => [
      `%%MatrixMarket matrix coordinate real general\n${rows} ${COLS} ${rows * PER_ROW}\n`,
      ...eachRow(rows, (i, j, value) => `${i} ${j} ${value}\n`),
    ],
  ],
  ['CSV', 'readMatrix', 8.8, (rows) => eachRow(rows, (_, __, value) => `,${value}`, ['1', '\n'])],
  ['LIBSVM', 'readLibsvm', 13.8, (rows) => eachRow(rows, (_, j, value) => ` ${j}:${value}`, ['1', '\n'])],
  [
    '.npy',
    'readMatrix',
    8,
    (rows) => [formatNpy({ rows, cols: PER_ROW, values: new Float64Array(rows * PER_ROW).fill(1) })],
  ],
];

/** Whether time and memory grow in step with a file: ordinary files up to ten times the largest public one, and awkward ones. */
export async function readersSuite(): Promise<Table[]> {
  const folder = mkdtempSync(join(tmpdir(), 'halfspace-'));
  const path = join(folder, 'file');

  function measure(reader: Reader, parts: Parts): Reading & { bytes: number } {
    writeFileSync(path, '');
    for (const part of parts) appendFileSync(path, part);
    const reading = inChild<Reading>('readFile', [reader, path]);
    if (typeof reading === 'string') throw new Error(`${reader}: ${reading}`);
    return { ...reading, bytes: statSync(path).size };
  }

  function compare(reader: Reader, bytes: number, write: (bytes: number) => Parts): Row {
    const [small, large] = [bytes / 10, bytes].map((size) => measure(reader, write(size)));
    return {
      MB: large.bytes / 1e6,
      seconds: large.seconds,
      'time a byte, over that at a tenth': large.seconds / large.bytes / (small.seconds / small.bytes),
      'memory over size': large.peakBytes / large.bytes,
      'the same at a tenth': small.peakBytes / small.bytes,
      outcome: large.refusal ? 'refused' : 'read',
    };
  }

  try {
    const ordinary = FORMATS.map(([format, reader, entryBytes, write]) => ({
      format,
      ...compare(reader, 10 * LARGEST_BYTES, (bytes) => write(Math.ceil(bytes / entryBytes / PER_ROW))),
    }));
    const awkward = awkwardFiles.map(({ reader, shape, write }) => ({
      shape,
      ...compare(reader, reader === 'readGeometry' ? GEOMETRY_BYTES : LARGEST_BYTES, (bytes) => [
        write(bytes),
      ]),
    }));
    const notes = [
      'Each file is read once, in a new process. Memory is the rise of its peak, beyond the file itself.',
    ];
    return [
      { title: 'Readers on large files', rows: ordinary, notes },
      { title: 'Readers on awkward files', rows: awkward, notes: [] },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
