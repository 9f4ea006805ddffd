import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, describe, expect, it } from 'vitest';
import { distance } from '../bench/system.js';
import { dataPath, readData } from '../scripts/data.js';
import { parallelBeam, simulateScan } from '../src/applications/tomography/index.js';
import { readMatrix, readModel } from '../src/io/index.js';
import { formatNpy } from '../src/io/npy.js';
import { BACKENDS } from './support/backends.js';
import { describeWithData } from './support/data.js';
import { toRows } from './support/numbers.js';

const DIET = 'test/fixtures/diet.mps';
const CLASH = 'test/fixtures/clash.mps';
const MATRIX = ['test/fixtures/small.mtx', '--rhs', 'test/fixtures/small-rhs.mtx'];
const folder = mkdtempSync(join(tmpdir(), 'halfspace-'));
afterAll(() => rmSync(folder, { recursive: true }));

const halfspace = (...args) =>
  spawnSync(process.execPath, ['dist/cli.js', ...args], { encoding: 'utf8', timeout: 120_000 });

it('prints a summary, with progress on standard error', () => {
  const { status, stdout, stderr } = halfspace('solve', DIET, '--feasible');
  expect([status, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/^Solved.*BEANS = /s),
    expect.stringMatching(/iteration \d+, residual/),
  ]);
});

it('solves a matrix with its right side, and writes what it prints', () => {
  const out = join(folder, 'result.json');
  const { stdout } = halfspace(
    'solve',
    ...MATRIX,
    '--relation',
    'eq',
    '--method',
    'cimmino',
    '--json',
    '--out',
    out,
  );
  const { x, ...result } = JSON.parse(stdout);
  expect(result).toMatchObject({ version: 1, status: 'solved', stages: [{ method: 'cimmino' }] });
  expect([1.5 * x[0] - 2 * x[2], 10 * x[1] + 0.25 * x[2]]).toEqual([
    expect.closeTo(-1, 4),
    expect.closeTo(3.5, 4),
  ]);
  expect(readFileSync(out, 'utf8')).toBe(stdout);
});

it('exits with 2 on a proof, and with 3 on no answer', () => {
  const file = join(folder, 'empty-row.mps');
  writeFileSync(file, 'ROWS\n G r\nCOLUMNS\nRHS\n r 1\nENDATA\n');
  expect(halfspace('solve', file).status).toBe(2);
  expect(halfspace('solve', DIET, '--feasible', '--max-iterations', '0').status).toBe(3);
});

it("optimises a model's objective", () => {
  const { status, stdout } = halfspace('solve', DIET, '--json');
  const { objective, dualObjective, duals, rowNames } = JSON.parse(stdout);
  expect([status, dualObjective, duals.length]).toEqual([0, expect.closeTo(objective, 4), rowNames.length]);
  expect(halfspace('solve', DIET).stdout).toMatch(/objective +\S+\n/);
  expect(JSON.parse(halfspace('solve', DIET, '--feasible', '--json').stdout).objective).toBeUndefined();
});

it('prints a conflict by name, and on request shows that each member is needed', () => {
  const conflict = /conflict +row BUDGET <= 10\n +row DEMAND >= 7\n +variable WOOD >= 4\n/;
  expect(halfspace('solve', CLASH)).toMatchObject({ status: 2, stdout: expect.stringMatching(conflict) });
  expect(halfspace('solve', CLASH, '--irreducible').stdout).toMatch(/WOOD >= 4\n +\(each one is needed\)/);
});

it('finds the least violation', () => {
  const { status, stdout } = halfspace('solve', CLASH, '--least-violation', '--json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    2,
    { status: 'least-violation', objective: expect.closeTo(0.25, 5) },
  ]);
});

it('prints the ray of an unbounded model', () => {
  const file = join(folder, 'unbounded.mps');
  writeFileSync(file, 'ROWS\n N c\n G r\nCOLUMNS\n x c -1 r 1\nRHS\n r 1\nENDATA\n');
  expect(halfspace('solve', file)).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/^Unbounded.*ray +x = /s),
  });
});

it.each([
  [[DIET, '--method', 'cimmino'], /cannot optimise; add --feasible/],
  [['absent.mps'], /absent.mps: no such file/],
  [['package.json'], /package.json: line 1: this is not an MPS file/],
  [[MATRIX[0]], /--rhs/],
  [[MATRIX[0], '--rhs', MATRIX[0]], /expected a vector of 2 entries/],
  [[...MATRIX, '--tolerance', 'tight'], /must be a number/],
  [[...MATRIX, '--tolerance', '-1'], /tolerance must be/],
  [[...MATRIX, '--method', 'guess'], /surrogate-basic/],
  [[...MATRIX, '--out', 'absent/result.json'], /absent\/result.json: no such file/],
])('exits with 1 and the cause on %j', (args, complaint) => {
  const { status, stdout, stderr } = halfspace('solve', ...args);
  expect([status, stdout, stderr]).toEqual([1, '', expect.stringMatching(complaint)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});

it('lists the methods and the machine', () => {
  expect(halfspace('methods').stdout).toMatch(
    /surrogate-basic +linearSystem +cpu, webgpu\n +use +The first.*\n +needs +Products.*\n +source +K. Yang/,
  );
  expect(halfspace('info').stdout).toMatch(/cpu +\d+ cores\nwebgpu +\S/);
});

describeWithData('afiro', () => {
  it.each(BACKENDS)('is met to 1e-9 on %s', async (backend) => {
    const file = 'netlib/afiro.mps';
    const { status, stdout } = halfspace(
      'solve',
      dataPath(file),
      '--feasible',
      '--backend',
      backend,
      '--tolerance',
      '1e-9',
      '--json',
    );
    const { x, stages } = JSON.parse(stdout);
    expect([status, stages[0].backend]).toEqual([0, backend]);
    expect(distance(await readModel(readData(file)), x)).toBeLessThanOrEqual(1e-9);
  });
});

describe('reconstruct', () => {
  const ellipses = [{ value: 2, a: 0.4, b: 0.3, x: 0.3, y: 0.4 }];
  const projector = parallelBeam({
    size: 32,
    angles: Array.from({ length: 30 }, (_, k) => (k * Math.PI) / 30),
  });
  const values = simulateScan({ projector, ellipses, noise: 0.2 });
  const [npy, csv, geometry] = ['scan.npy', 'scan.csv', 'scan.json'].map((name) => join(folder, name));
  writeFileSync(npy, formatNpy({ rows: 30, cols: 32, values }));
  writeFileSync(csv, toRows({ rows: 30, cols: 32, values }).join('\n'));
  writeFileSync(
    geometry,
    JSON.stringify({ version: 1, anglesDeg: { step: 6, count: 30 }, detectorCount: 32 }),
  );

  it('writes the image that it prints, from .npy and CSV alike', async () => {
    const out = join(folder, 'image.npy');
    const printed = JSON.parse(halfspace('reconstruct', npy, geometry, '--json').stdout);
    expect(printed).toMatchObject({ version: 1, status: 'noise-level', size: 32 });
    expect(halfspace('reconstruct', csv, '--geometry', geometry, '--out', out).status).toBe(0);
    expect([...(await readMatrix(readFileSync(out))).values]).toEqual(printed.x);
  });

  it.each([
    ['--method', 'fbp'],
    ['--method', 'sart', '--superiorize', '--views', '15'],
  ])('writes an upright PNG with %s %s', (...flags) => {
    const out = join(folder, 'image.PNG');
    expect(halfspace('reconstruct', npy, geometry, '--size', '16', '--out', out, ...flags).status).toBe(0);
    const { width, data } = PNG.sync.read(readFileSync(out));
    const isBright = (r, c) => data[4 * (r * width + c)] > 128;
    expect([width, isBright(4, 10), isBright(11, 10), isBright(4, 5)]).toEqual([16, true, false, false]);
  });

  it.each([
    [[npy, '--json'], /needs its geometry/],
    [[npy, geometry], /--out FILE or --json/],
    [[npy, geometry, '--out', 'image.jpg'], /image.jpg: .*\.png or \.npy/],
    [[npy, csv, '--json'], /scan.csv: the geometry is not valid JSON/],
    [
      ['test/fixtures/small.mtx', geometry, '--json'],
      /sinogram is 2 x 3, but must have a row for each of 30/,
    ],
  ])('names what is wrong %#', (args, message) => {
    expect(halfspace('reconstruct', ...args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  });
});
