import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import { parallelBeam, simulateScan } from '../../src/applications/tomography/index.js';
import { readMatrix } from '../../src/io/index.js';
import { formatNpy } from '../../src/io/tables/npy.js';
import { toRows } from '../support/numbers.js';
import { halfspace, scratchFolder } from './command.js';

const file = scratchFolder();
const ellipses = [{ value: 2, a: 0.4, b: 0.3, x: 0.3, y: 0.4 }];
const projector = parallelBeam({
  size: 32,
  angles: Array.from({ length: 30 }, (_, k) => (k * Math.PI) / 30),
});
const values = simulateScan({ projector, ellipses, noise: 0.2 });
const [npy, csv, geometry] = ['scan.npy', 'scan.csv', 'scan.json'].map((name) => file(name));
writeFileSync(npy, formatNpy({ rows: 30, cols: 32, values }));
writeFileSync(csv, toRows({ rows: 30, cols: 32, values }).join('\n'));
writeFileSync(geometry, JSON.stringify({ version: 1, anglesDeg: { step: 6, count: 30 }, detectorCount: 32 }));

it('writes the image that it prints, from .npy and CSV alike', async () => {
  const outs = ['image.npy', 'image.csv', 'image.mtx'].map((name) => file(name));
  const printed = JSON.parse(halfspace('reconstruct', npy, geometry, '--json').stdout);
  expect(printed).toMatchObject({ version: 1, status: 'noise-level', size: 32 });
  expect(
    halfspace('reconstruct', csv, '--geometry', geometry, ...outs.flatMap((out) => ['--out', out])).status,
  ).toBe(0);
  for (const out of outs) expect(toRows(await readMatrix(readFileSync(out))).flat()).toEqual(printed.x);
});

it.each([
  ['--method', 'fbp'],
  ['--method', 'sart', '--superiorize', '--views', '15'],
])('writes an upright PNG with %s %s', (...flags) => {
  const out = file('image.PNG');
  expect(halfspace('reconstruct', npy, geometry, '--size', '16', '--out', out, ...flags).status).toBe(0);
  const { width, data } = PNG.sync.read(readFileSync(out));
  const isBright = (r, c) => data[4 * (r * width + c)] > 128;
  expect([width, isBright(4, 10), isBright(11, 10), isBright(4, 5)]).toEqual([16, true, false, false]);
});

it.each([
  [[npy, '--json'], /needs its geometry/],
  [[npy, geometry], /--out FILE or --json/],
  [[npy, geometry, '--out', 'image.jpg'], /image.jpg: .*\.png or \.json/],
  [[npy, geometry, '--out', geometry], /scan.json: this is an input file/],
  [[npy, csv, '--json'], /scan.csv: line 1: the geometry is not valid JSON/],
  [['test/fixtures/small.mtx', geometry, '--json'], /sinogram is 2 x 3, but must have a row for each of 30/],
])('names what is wrong %#', (args, message) => {
  expect(halfspace('reconstruct', ...args)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});
