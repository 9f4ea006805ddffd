import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { dataPath, readData } from '../../scripts/data.js';
import { distance } from '../../src/benchmark/system.js';
import { readModel } from '../../src/io/index.js';
import { BACKENDS } from '../support/backends.js';
import { describeWithData } from '../support/data.js';
import { halfspace, scratchFolder } from './command.js';

const DIET = 'test/fixtures/diet.mps';
const CLASH = 'test/fixtures/clash.mps';
const MATRIX = ['test/fixtures/small.mtx', '--rhs', 'test/fixtures/small-rhs.mtx'];
const file = scratchFolder();

it('prints a summary, with progress on standard error', () => {
  const { status, stdout, stderr } = halfspace('solve', DIET, '--feasible');
  expect([status, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/^Solved.*BEANS = /s),
    expect.stringMatching(/iteration \d+, residual/),
  ]);
});

it('gives a vertex with --vertex', () => {
  const model = file('tie.lp');
  writeFileSync(model, 'Maximize\n x + y\nSubject To\n x + y <= 3\nEnd\n');
  expect(JSON.parse(halfspace('solve', model, '--vertex', '--json').stdout).x.toSorted()).toEqual([0, 3]);
});

it('solves a matrix with its right side, and writes what it prints', () => {
  const out = file('result.json');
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
  const model = file('empty-row.mps', 'ROWS\n G r\nCOLUMNS\nRHS\n r 1\nENDATA\n');
  expect(halfspace('solve', model).status).toBe(2);
  expect(halfspace('solve', DIET, '--feasible', '--max-iterations', '0').status).toBe(3);
});

it("optimises a model's objective", () => {
  const { status, stdout } = halfspace('solve', DIET, '--json');
  const { objective, dualObjective, duals, rowNames } = JSON.parse(stdout);
  expect([status, dualObjective, duals.length]).toEqual([0, expect.closeTo(objective, 4), rowNames.length]);
  expect(halfspace('solve', DIET).stdout).toMatch(/objective +\S+\n/);
  expect(JSON.parse(halfspace('solve', DIET, '--feasible', '--json').stdout).objective).toBeUndefined();
});

it('solves the quadratic objective of an LP file, whatever its name', () => {
  const model = file('MODEL.TXT', 'max\n 4 x + [ - 2 x ^ 2 - 2 y ^ 2 ] / 2\nst\n x - y <= 1\nend');
  expect(JSON.parse(halfspace('solve', model, '--json').stdout).objective).toBeCloseTo(3.5, 5);
});

it('takes a matrix and its right side from a spreadsheet', () => {
  const A = file('A.CSV', Buffer.from('\uFEFFa;b\r\n2;0\r\n0;0,5\r\n', 'utf16le'));
  const b = file('b.csv', 'Needs\nname;b\nfirst;3,0\nsecond;1\n');
  const { x } = JSON.parse(halfspace('solve', A, '--rhs', b, '--relation', 'eq', '--json').stdout);
  expect(x).toEqual([expect.closeTo(1.5, 5), expect.closeTo(2, 5)]);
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
  const model = file('unbounded.mps', 'ROWS\n N c\n G r\nCOLUMNS\n x c -1 r 1\nRHS\n r 1\nENDATA\n');
  expect(halfspace('solve', model)).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/^Unbounded.*ray +x = /s),
  });
});

it.each([
  [[DIET, '--method', 'cimmino'], /cannot optimise; add --feasible/],
  [['absent.mps'], /absent.mps: no such file/],
  [['package.json'], /package.json: line 1: a model starts with NAME/],
  [[MATRIX[0]], /--rhs/],
  [[file('cut.mps', 'NAME\nROWS\n N 1\n L 2\nCOLUMNS\n 1 2 3\n')], /line 6: the file is cut short/],
  [[MATRIX[0], '--rhs', MATRIX[0]], /expected a vector of 2 entries/],
  [[...MATRIX, '--tolerance', 'tight'], /must be a number/],
  [[...MATRIX, '--tolerance', '-1'], /tolerance must be/],
  [[...MATRIX, '--method', 'guess'], /surrogate-basic/],
  [['test'], /test: this is a folder/],
  [[DIET, '--rhs', MATRIX[2]], /--rhs and --relation go with a matrix/],
  [[MATRIX[0], '--rhs', file('commas.csv', '1,5\n2,5\n')], /is 2 x 2; if its commas mark decimals/],
  [
    [file('saddle.lp', 'min\n [ x * y ] / 2\nst\n x + y <= 1\nend')],
    /quadratic program is not convex.*--feasible/,
  ],
  [[file('crossed.lp', 'min\n x\nbounds\n x <= -1\nend')], /lower bound lies above its upper bound: x\./],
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
    const name = 'netlib/afiro.mps';
    const { status, stdout } = halfspace(
      'solve',
      dataPath(name),
      '--feasible',
      '--backend',
      backend,
      '--tolerance',
      '1e-9',
      '--json',
    );
    const { x, stages } = JSON.parse(stdout);
    expect([status, new Set(stages.map((stage) => stage.backend))]).toEqual([0, new Set([backend])]);
    expect(distance(await readModel(readData(name)), x)).toBeLessThanOrEqual(1e-9);
  });
});
