import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { awkwardFiles, READERS } from '../../bench/awkward-files.js';
import { ParseError } from '../../src/index.js';
import { readGeometry, readLibsvm, readMatrix, readModel } from '../../src/io/index.js';
import { formatNpy } from '../../src/io/tables/npy.js';
import { Lines } from '../../src/io/text/text.js';

const market = (format, sizes) => `%%MatrixMarket matrix ${format} real general\n${sizes}\n`;
const npy = (rows, cols) => formatNpy({ rows, cols, values: [] });
const megabyte = gzipSync(Buffer.alloc(2 ** 20, '\n'));
const members = (count) => Buffer.concat(Array(count).fill(megabyte));
function stating(size, packed) {
  packed.writeUInt32LE(size, packed.length - 4);
  return packed;
}

it.each([
  [
    () => readMatrix(market('coordinate', '268435456 1 0')),
    /line 2: the count of rows must be .* to 33554432/,
  ],
  [() => readMatrix(market('coordinate', '1 1e12 0')), /the count of columns/],
  [() => readMatrix(market('coordinate', '9 9 1000000000')), /the count of entries/],
  [() => readMatrix(market('array', '100000 100000')), /more entries than the limit/],
  [() => readMatrix(market('array', '16000 16000')), /too small for 256000000 entries/],
  [() => readMatrix(npy(100_000, 100_000)), /more entries than the limit/],
  [() => readMatrix(npy(2 ** 40, 0)), /more rows or columns than the limit/],
  [() => readMatrix(npy(16_000, 16_000)), /cut short/],
  [() => readLibsvm('1 2000000000:1 1:1'), /line 1: feature 2000000000 lies beyond the limit/],
  [() => readLibsvm('1 1:1', { cols: 2 ** 30 }), /cols must be/],
  [() => readGeometry('{"anglesDeg":{"step":1,"count":1e6},"detectorCount":8000}'), /exceeds \d+ rays/],
  [() => readGeometry('{"angles":[0],"detectorCount":8,"size":1e6}'), /size must be/],
  [() => readModel(stating(2 ** 31 + 1, members(11_000))), /limit of 2 GiB/],
  [() => readModel(stating(2 ** 30, members(1100))), /limit for a file so small/],
  [() => readModel(members(70)), /gzip data unpacks to more than 64 MiB/],
])('refuses a claim past the limits, and allocates nothing for it %#', async (read, complaint) => {
  const before = process.memoryUsage().arrayBuffers;
  await expect(read()).rejects.toThrow(complaint);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 27);
});

it('refuses a line that would outgrow a string', () => {
  const piece = 'x'.repeat(2 ** 24);
  expect(() => new Lines(Array(40).fill(piece)).next()).toThrow(
    /line 1: there are more characters in a line/,
  );
});

// At this size, work that grows with the square would take minutes.
it.each(awkwardFiles)('$reader gets through $shape, and is brief about it', async ({ reader, write }) => {
  const outcome = await READERS[reader](write(2 ** 19)).catch((error) => error);
  if (outcome instanceof Error) expect(outcome).toBeInstanceOf(ParseError);
  expect((outcome.message ?? outcome.warnings?.join() ?? '').length).toBeLessThan(1000);
});
