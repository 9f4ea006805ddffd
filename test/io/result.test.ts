import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { linearProgram, solve } from '../../src/index.js';
import { formatResult, readMatrix, readModel } from '../../src/io/index.js';
import { formatTable } from '../../src/io/result.js';

const double = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.constantFrom(-0, 1.234, 2020),
);
const name = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'=+-@"\',;|#% \t\r\n1.é`') }),
  fc.constantFrom('1', 'NA', 'total', '#N/A', 'a # b', '%%MatrixMarket matrix'),
);

it.each(['json', 'csv', 'npy', 'mtx'])('a result in %s reads back bit for bit', (format) => {
  const property = fc.asyncProperty(
    fc.array(fc.tuple(name, double), { minLength: 1 }),
    fc.boolean(),
    fc.constantFrom('solved', 'aborted'),
    async (entries, isNamed, status) => {
      const x = Float64Array.from(entries, ([, value]) => value);
      const model = isNamed ? { columnNames: entries.map(([text]) => text) } : undefined;
      const file = formatResult({ status, x }, { format, model });
      const read = format === 'json' ? JSON.parse(await file.text()).x : (await readMatrix(file)).values;
      expect([...read]).toEqual([...x]);
    },
  );
  return fc.assert(property, { seed: 1, numRuns: 300 });
});

it.each(['csv', 'npy', 'mtx'])('a table in %s reads back bit for bit', (format) => {
  const tables = fc
    .tuple(
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 4 }),
      fc.array(double, { minLength: 16 }),
    )
    .map(([rows, cols, all]) => ({ rows, cols, values: Float64Array.from(all.slice(0, rows * cols)) }));
  const property = fc.asyncProperty(tables, async (table) => {
    expect(await readMatrix(formatTable(table, format))).toMatchObject(table);
  });
  return fc.assert(property, { seed: 2, numRuns: 100 });
});

it('keeps a vector that is longer than a piece', async () => {
  const x = new Float64Array(40_000).map((_, k) => k / 7);
  expect(JSON.parse(await formatResult({ x }).text()).x.join()).toBe(x.join());
  expect((await readMatrix(formatResult({ x }, { format: 'csv' }))).values.join()).toBe(x.join());
});

it('lets no name become a formula', async () => {
  const columnNames = ['=1+1', '+a', '-a', '@a', '\t=a', 'a",=b', 'a\n=b'];
  const file = formatResult({ x: new Float64Array(7).fill(-1) }, { format: 'csv', model: { columnNames } });
  expect((await file.text()).split(',-1\n')).toEqual([
    `name,x\n"'=1+1"`,
    ...[`"'+a"`, `"'-a"`, `"'@a"`, `"' =a"`, '"a"",=b"', '"a =b"', ''],
  ]);
});

it.each(['infeasible', 'unbounded', 'diverged'])('a result that is %s gives no vector', async (status) => {
  const write = (format) => formatResult({ status, x: Float64Array.of(1), residual: Infinity }, { format });
  expect(await write('csv').text()).toBe(`x (${status})\n`);
  for (const format of ['npy', 'mtx']) expect((await readMatrix(write(format))).rows).toBe(0);
  expect(JSON.parse(await write('json').text())).toEqual({
    version: 1,
    status,
    x: [1],
    residual: null,
    warnings: [],
  });
});

it("holds the result's warnings and the model's, each once", async () => {
  const file = formatResult(
    { x: [1], warnings: ['Both.', 'Own.'] },
    { model: { warnings: ['File.', 'Both.'] } },
  );
  expect(JSON.parse(await file.text()).warnings).toEqual(['File.', 'Both.', 'Own.']);
});

it('a file of version 1 opens whole, with or without warnings, and starts a solve', async () => {
  const stored = JSON.parse(readFileSync('test/fixtures/diet-result-1.json', 'utf8'));
  const { warnings, ...bare } = stored;
  const program = linearProgram(await readModel(readFileSync('test/fixtures/diet.mps')));
  const cold = await solve(program);
  for (const old of [stored, bare]) {
    expect(JSON.parse(await formatResult(old).text())).toEqual({ warnings: [], ...old });
    const warm = await solve(program, { warmStart: old });
    expect([warm.status, warm.objective]).toEqual(['solved', expect.closeTo(stored.objective, 4)]);
    expect(warm.iterations).toBeLessThan(cold.iterations);
  }
});
