/** The command keeps the names of tables, and tells each warning once. */
import { expect, it } from 'vitest';
import { halfspace, scratchFolder } from './command.js';

const file = scratchFolder();
const A = file('A.csv', 'metal,pipe,maker,wire\niron,2,Acme,0\nzinc,0,Bolt,4\n');
const warningsOf = (stderr) => [...stderr.matchAll(/^warning: (.*)$/gm)].map(([, text]) => text);
const near = (...values) => values.map((value) => expect.closeTo(value, 2));

function solveWith(matrix, side, ...flags) {
  const { status, stdout, stderr } = halfspace(
    'solve',
    matrix,
    '--rhs',
    file('b.csv', side),
    '--relation',
    'eq',
    '--json',
    ...flags,
  );
  return { code: status, stderr, result: stdout && JSON.parse(stdout) };
}

it('matches rows by name, and puts names and warnings in the result', () => {
  const { result, stderr } = solveWith(A, 'Stock;\nmetal;t\nzinc;(80)\niron;1.000,5\n');
  expect(result).toMatchObject({
    x: near(500.25, -20),
    rowNames: ['iron', 'zinc'],
    columnNames: ['pipe', 'wire'],
    warnings: [/A\.csv: .*'maker'/, /b\.csv: .*'Stock;'/, /b\.csv: .*negative/].map((text) =>
      expect.stringMatching(text),
    ),
  });
  expect(warningsOf(stderr)).toEqual(result.warnings);
});

it('names variables and conflicts in its summary', () => {
  expect(halfspace('solve', A, '--rhs', file('plain.csv', '2\n4')).stdout).toMatch(/x +pipe = .*, wire = /);
  const clash = [file('ids.csv', 'id,a\n17,1\n12,-1'), '--rhs', file('ids-b.csv', 'id,b\n12,-5\n17,3')];
  expect(halfspace('solve', ...clash)).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/conflict +row 17 <= 3\n +row 12 <= -5/),
  });
});

it('refuses names that do not match, unless it is told to ignore them', () => {
  const side = 'name,b\niron,2\nlead,8';
  expect(solveWith(A, side)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/error: .*b\.csv: .*'zinc'.*'lead'.*--by-position/),
  });
  expect(solveWith(A, side, '--by-position').result.x).toEqual(near(1, 2));
});

it('refuses an empty cell, or fills it', () => {
  const side = 'name,b\niron,\nzinc,8';
  expect(solveWith(A, side)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/line 2: .*'iron'.*--empty/),
  });
  expect(solveWith(A, side, '--empty', '-6').result.x).toEqual(near(-3, 2));
  expect(solveWith(A, side, '--empty', 'none')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/skip-row/),
  });
});

it('skips a row in both tables, so that the others stay paired', () => {
  const gaps = file('gaps.csv', 'a,b\n1,\n1,0\n0,1\n2,0');
  const { result } = solveWith(gaps, 'b\n99\n""\n5\n6', '--empty', 'skip-row');
  expect(result).toMatchObject({
    x: near(3, 5),
    warnings: [expect.stringMatching(/skipped.*row 0, row 1\./)],
  });
});

it('takes the decimal mark from a flag', () => {
  const side = 'name,b\niron,"1,200"\nzinc,8';
  expect(solveWith(A, side)).toMatchObject({ code: 1, stderr: expect.stringMatching(/--decimal/) });
  expect(solveWith(A, side, '--decimal', '.').result.x).toEqual(near(600, 2));
});

it.each([[[]], [['--feasible']]])('says that an integer model was relaxed, with %j', (flags) => {
  const model = file('thirds.lp', 'max\n n\nst\n 3 n = 2\ngeneral\n n\nend');
  const { stdout, stderr } = halfspace('solve', model, ...flags);
  expect(stdout).toMatch(/continuous relaxation.*not whole \(n = 0\.666.*\n +model +relaxed/s);
  expect(warningsOf(stderr)).toEqual([
    expect.stringMatching(/^Integer columns/),
    expect.stringMatching(/not whole/),
  ]);
  expect(JSON.parse(halfspace('solve', model, ...flags, '--json').stdout).warnings).toEqual(
    warningsOf(stderr),
  );
});
