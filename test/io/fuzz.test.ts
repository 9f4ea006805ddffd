/** Seeded: random contents read back as written, and damaged files end in a result or our own error. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import loadHighs from 'highs';
import { expect, it } from 'vitest';
import { solveWithHighs } from '../../bench/highs.js';
import { ParseError } from '../../src/index.js';
import { readGeometry, readLibsvm, readMatrix, readModel } from '../../src/io/index.js';
import { formatNpy } from '../../src/io/tables/npy.js';
import { toRows } from '../support/numbers.js';

const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const ordered = (number) => exactly(number, 2).map((pair) => pair.sort((a, b) => a - b));

/** Three rows and three columns. */
const models = (number) =>
  fc.record({
    sense: fc.constantFrom('min', 'max'),
    cost: exactly(number, 3),
    offset: number,
    A: exactly(exactly(fc.oneof(number, fc.constant(0)), 3), 3),
    sides: exactly(fc.tuple(fc.constantFrom('<=', '>=', '='), number), 3),
    bounds: exactly(ordered(number), 3),
    blank: fc.constantFrom(' ', '\t', '\n ', ' \\ note\n '),
  });

function toLp({ sense, cost, offset, A, sides, bounds, blank }) {
  const signed = (value) => `${value < 0 ? '-' : '+'} ${Math.abs(value)}`;
  const sum = (row) => row.map((value, j) => `${signed(value)} x${j}`).join(blank);
  return [
    ...[sense, ` obj: ${sum(cost)}${blank}${signed(offset)}`, 'st'],
    ...A.map((row, i) => ` ${sum(row)}${blank}${sides[i].join(' ')}`),
    ...['bounds', ...bounds.map(([lower, upper], j) => ` ${lower} <= x${j} <= ${upper}`), 'end'],
  ].join('\n');
}

function toMps({ sense, cost, offset, A, sides, bounds }) {
  const types = { '<=': 'L', '>=': 'G', '=': 'E' };
  return [
    ...[
      `OBJSENSE ${sense}`,
      'ROWS',
      ' N obj',
      ...sides.map(([kind], i) => ` ${types[kind]} r${i}`),
      'COLUMNS',
    ],
    ...cost.flatMap((value, j) => [` x${j} obj ${value}`, ...A.map((row, i) => ` x${j} r${i} ${row[j]}`)]),
    ...['RHS', ` b obj ${-offset}`, ...sides.map(([, value], i) => ` b r${i} ${value}`), 'BOUNDS'],
    ...bounds.flatMap(([lower, upper], j) => [` LO b x${j} ${lower}`, ` UP b x${j} ${upper}`]),
    'ENDATA',
  ].join('\n');
}

const double = fc.double({ min: -1e19, max: 1e19, noNaN: true }).map((value) => value + 0);

it.each([
  ['LP', toLp],
  ['MPS', toMps],
])('a model in %s reads back', (_, write) => {
  const property = fc.asyncProperty(models(double), async (given) => {
    const { A, sense, cost, offset, lower, upper, xLower, xUpper } = await readModel(write(given));
    const sides = given.sides.map(([kind, b]) => [
      kind === '<=' ? -Infinity : b,
      kind === '>=' ? Infinity : b,
    ]);
    const pairs = (low, high) => [...low].map((bound, k) => [bound, high[k]]);
    expect(given).toMatchObject({
      sense,
      offset,
      cost: [...cost],
      A: toRows(A),
      bounds: pairs(xLower, xUpper),
    });
    expect(pairs(lower, upper)).toEqual(sides);
  });
  return fc.assert(property, { seed: 1, numRuns: 200 });
});

it("HiGHS's own LP reader finds the same optimum", async () => {
  const highs = await loadHighs();
  let optima = 0;
  const property = fc.asyncProperty(models(fc.integer({ min: -20, max: 20 })), async (given) => {
    const text = toLp(given);
    const [model, theirs] = [await readModel(text), highs.solve(text)];
    const sign = model.sense === 'max' ? -1 : 1;
    const ours = solveWithHighs(highs, { ...model, cost: model.cost.map((c) => sign * c) }, {});
    expect(ours.status).toBe(theirs.Status.toLowerCase());
    if (ours.status !== 'optimal') return;
    optima++;
    expect(sign * ours.objective + model.offset).toBeCloseTo(theirs.ObjectiveValue, 3);
  });
  await fc.assert(property, { seed: 2, numRuns: 150 });
  expect(optima).toBeGreaterThan(10);
});

it('sparse rows read back from LIBSVM and Matrix Market, in any order', () => {
  const row = fc.uniqueArray(fc.tuple(fc.nat(4), double), { selector: ([j]) => j, maxLength: 5 });
  const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
    const dense = rows.map((entries) => Object.assign(Array(5).fill(0), Object.fromEntries(entries)));
    const samples = rows.map((entries, i) =>
      [i, ...entries.map(([j, value]) => `${j + 1}:${value}`)].join(' '),
    );
    const triplets = rows.flatMap((entries, i) =>
      entries.map(([j, value]) => `${i + 1} ${j + 1} ${value}\n`),
    );
    const header = `%%MatrixMarket matrix coordinate real general\n${rows.length} 5 ${triplets.length}\n`;
    expect(toRows((await readLibsvm(samples.join('\n'), { cols: 5 })).A)).toEqual(dense);
    expect(toRows(await readMatrix(header + triplets.reverse().join('')))).toEqual(dense);
  });
  return fc.assert(property, { seed: 3, numRuns: 200 });
});

const fixture = (name) => readFileSync(`test/fixtures/${name}`);
const INSERTS = [
  ...' \n\r\t\0\xff-+.,;:09e$*%#"[]^<>=\\/(',
  ...['', 'inf', 'nan', '1e999', '99999999999', '__proto__', 'end', 'ENDATA', 'free', 'null'],
];

it.each([
  ['MPS', readModel, fixture('diet.mps')],
  ['LP', readModel, fixture('diet.lp')],
  ['quadratic LP', readModel, 'max\n x[1] + [ - x[1] ^ 2 + y * x[1] ] / 2\nst\n y <= 2 x[1]\nbin\n y\nend'],
  ['Matrix Market', readMatrix, fixture('small.mtx')],
  ['a symmetric array', readMatrix, '%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n'],
  ['CSV', readMatrix, 'Title\nname;a;b\n"x; y";1,5;2\nz;3;4,25\n'],
  ['.npy', readMatrix, formatNpy({ rows: 2, cols: 2, values: Float64Array.of(1, 2, 3, 4) })],
  ['LIBSVM', readLibsvm, '+1 1:0.5 3:-2 # first\n-1 qid:3 2:1e1\n'],
  ['geometry', readGeometry, '{"anglesDeg":{"step":9,"count":5},"detectorCount":8,"image":{"shape":[4,4]}}'],
  ['gzip', readModel, gzipSync(fixture('diet.lp')), 200],
])('damaged %s ends in a result or a ParseError', async (_, read, sample, numRuns = 1500) => {
  const text = Buffer.from(sample).toString('latin1');
  const place = fc.nat(text.length);
  const insert = fc.oneof(
    fc.constantFrom(...INSERTS),
    place.map((at) => text.slice(at, at + 20)),
  );
  const edits = fc.array(fc.tuple(place, fc.nat(4), insert), { maxLength: 4 });
  const outcomes = new Set();
  const property = fc.asyncProperty(edits, async (changes) => {
    const edited = changes.reduce(
      (old, [at, cut, added]) => old.slice(0, at) + added + old.slice(at + cut),
      text,
    );
    const outcome = await read(Buffer.from(edited, 'latin1')).catch((error) => error);
    outcomes.add(outcome instanceof Error);
    if (outcome instanceof Error) return void expect(outcome).toBeInstanceOf(ParseError);
    const { A = outcome, Q, cost, labels, lower, upper, xLower, xUpper } = outcome;
    const joined = (...arrays) => arrays.flatMap((array) => [...(array ?? [])]);
    expect(joined(A.values, Q?.values, cost, labels).every(Number.isFinite)).toBe(true);
    expect(joined(lower, upper, xLower, xUpper).some(Number.isNaN)).toBe(false);
  });
  await fc.assert(property, { seed: 4, numRuns });
  expect(outcomes.size).toBe(2);
});
