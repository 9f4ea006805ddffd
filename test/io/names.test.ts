/** A table keeps its names, tells what it passed over or guessed, and meets its right side by name. */
import { describe, expect, it } from 'vitest';
import { dense, InputError, linearSystem, logistic, ParseError, solve } from '../../src/index.js';
import { matchRows, readLibsvm, readMatrix } from '../../src/io/index.js';
import { formatNpy } from '../../src/io/tables/npy.js';
import { toRows } from '../support/numbers.js';

const numbersOf = async (text, options = {}) => toRows(await readMatrix(text, options)).join(' ');

async function expectRefusal(text, message, options = {}) {
  await expect(readMatrix(text, options)).rejects.toThrow(ParseError);
  await expect(readMatrix(text, options)).rejects.toThrow(message);
}

describe('names', () => {
  it.each([
    ['Excel', '\uFEFFmetal,pipe,wire\r\niron,5,7.5\r\nzinc,-2,0\r\n'],
    ['Excel in German', 'sep=;\r\nMetall;pipe;wire\r\niron;5;7,5\r\nzinc;-2;0\r\n'],
    ['a sheet with margins', ',,,,\n,metal,pipe,wire,\n,iron,5,7.5,\n,zinc,-2,0,\n'],
    ['LibreOffice in French', 'métal,pipe,wire\niron,5,"7,5"\nzinc,-2,0\n'],
    ['pandas', ',pipe,wire\niron,5.0,7.5\nzinc,-2.0,0.0\n'],
    ["R's write.csv2", '"";"pipe";"wire"\n"iron";5;7,5\n"zinc";-2;0\n'],
    ["R's write.table", '"pipe" "wire"\n"iron" 5 7.5\n"zinc" -2 0\n'],
    ['a sheet with the names last', 'pipe\twire\tname\n5\t7.5\tiron\n-2\t0\tzinc\n'],
  ])('are read from %s, with no warning', async (_, text) => {
    expect(await readMatrix(text)).toMatchObject({
      values: Float64Array.of(5, 7.5, -2, 0),
      rowNames: ['iron', 'zinc'],
      columnNames: ['pipe', 'wire'],
      warnings: [],
    });
  });

  it.each([
    ['id,a,b\n17,5,6\n12,7,8', ['17', '12']],
    ['Part ID;a;b\n017;5;6\n012;7;8', ['017', '012']],
    ['a,b,partId\n5,6,17\n7,8,12', ['17', '12']],
    ['id,a,b\nK1,5,6\n12,7,8', ['K1', '12']],
    ['Nr.;a;b\n1;5;6\n2;7;8', ['1', '2']],
    ['#,a,b\n1,5,6\n2,7,8', ['1', '2']],
    ['Unnamed: 0,a,b\n0,5,6\n1,7,8', ['0', '1']],
    [',id,a,b\n0,17,5,6\n1,12,7,8', ['17', '12']],
    ['id,name,a,b\n17,iron,5,6\n12,zinc,7,8', ['iron', 'zinc']],
    ['"name" "a" "b"\n"1" "iron" 5 6\n"2" "zinc" 7 8', ['iron', 'zinc']],
    [',metal,a,b\n0,iron,5,6\n1,iron,7,8', ['iron', 'iron']],
    ['mill,part,a,b\nEast,nut,5,6\nEast,bolt,7,8', ['East / nut', 'East / bolt']],
    ['element,a,b\nNa,5,6\n"5"" disc",7,8', ['Na', '5" disc']],
    ['metal,a,b\n,kg,m\niron,5,6\nzinc,7,8', ['iron', 'zinc']],
    ['id,a,b\n,-,-\n17,5,6\n12,7,8', ['17', '12']],
    ['Stock\nmetal,a,b\niron,5,6\nzinc,7,8', ['iron', 'zinc']],
    [',all,all\n,a,b\nmetal,,\niron,5,6\nzinc,7,8', ['iron', 'zinc']],
    ['a,b,note\n5,6,\n7,8,checked', undefined],
  ])('are no data in %j', async (text, rowNames) => {
    const table = await readMatrix(text);
    expect([toRows(table).join(' '), table.rowNames, table.columnNames]).toEqual([
      '5,6 7,8',
      rowNames,
      ['a', 'b'],
    ]);
  });

  it.each([
    'id,iq\n0.5,6\n7,8',
    'index,b\n0.5,6\n7,8',
    'acid,b\n0.5,6\n7,8',
    'Date,2024-01-02,\n0.5,6\n7,8',
    'id,0.5,6\nmy,7,8',
  ])('do not take the measurements of %j', async (text) => expect(await numbersOf(text)).toBe('0.5,6 7,8'));

  it('leave the matrix fit to be passed on', async () => {
    const A = dense({ ...(await readMatrix('name,a\niron,2')) });
    expect((await solve(linearSystem({ A, upper: 1 }))).warnings).toEqual([]);
  });
});

describe('warnings', () => {
  const market = '%%MatrixMarket matrix coordinate real general\n1 1 2\n1 1 2\n1 1 3';
  const bigInteger = Buffer.from(
    Buffer.from(formatNpy({ rows: 1, cols: 1, values: [1] }))
      .toString('latin1')
      .replace('<f8', '<i8'),
    'latin1',
  );

  it.each([
    ['name,a,maker,b\niron,1,Acme,2', /passed over: column 3 \('maker'\)/],
    ['a,site,b\n1,north,2\n3,south,4', /names of the rows were taken.*column 2 \('site'\)/],
    ['id,a\n17,5', /taken for the names.*column 1 \('id'\)/],
    ['year,a\n2020,5\n2021,6', /may name the rows.*column 1 \('year'\)/],
    ['Stock list,\nname,a\niron,1', /passed over: line 1 \('Stock list,'\)/],
    ['iron,\nzinc,5', /passed over: line 1 \('iron,'\)/],
    ['name,a\niron,ask\nzinc,5', /passed over: line 2 \('iron,ask'\)/],
    ['1,2\n# 5,6\n3,4', /Comments.*line 2/],
    ['a,b\n1,2\n,\n3,4', /nothing in them.*line 3/],
    ['a\n1\n\n3', /Blank lines.*line 3/],
    ['name,10,20\niron,1,2', /taken for the heading: line 1/],
    ['0,1,2\n5,6,7', /may be a heading.*line 1/],
    ['name,a\niron,1\niron,2', /same name: 'iron'/],
    ['a,a\n1,2', /same name: 'a'/],
    ['a,b,Total\n1,2,3', /total.*column 3/],
    ['1,000\n2,500', /may lie within a number: line 1/],
    ['1,250\n2,500', /may lie within a number: line 1/],
    ['1.250\t8', /may mark thousands: line 1 \('1.250'\)/],
    ['1,250;8', /may mark thousands: line 1 \('1,250'\)/],
    ['"1,250",8.5', /separator of thousands.*line 1 \('1,250'\)/],
    ['(80),1', /negative: line 1/],
    [market, /added up \(1\)/],
    [`Saved today\n${market.replace('1 1 2\n1 1 2', '1 1 1')}`, /above the banner.*Saved today/],
    [bigInteger, /rounded/],
  ])('tell of case %#: %j', async (text, warning) =>
    expect((await readMatrix(text)).warnings).toEqual([expect.stringMatching(warning)]),
  );

  it('tell of the query ids of LIBSVM, whose samples can still be spread', async () => {
    const samples = await readLibsvm('1 qid:3 1:2\n-1 qid:3 1:1');
    expect(samples.warnings).toEqual([expect.stringMatching(/qid.*line 1 and 1 more/)]);
    expect(() => logistic({ ...samples, ridge: 1 })).not.toThrow();
  });
});

describe('an empty first row', () => {
  it.each([
    ['name,stock\niron,\nzinc,5', '9 5'],
    ['metal;stock\niron;\ntin;\nzinc;5,5', '9 9 5.5'],
    ['Stock\t\nmetal\tstock\niron\t\nzinc\t5', '9 5'],
    ['name,a,b,c\niron,,,\nzinc,1,2,3\ntin,4,5,6', '9,9,9 1,2,3 4,5,6'],
    ['name,unit,stock\niron,kg,\nzinc,t,5', '9 5'],
    [',0\niron,\nzinc,5', '9 5'],
    ['state,stock\nID,\nOR,5', '9 5'],
    ['id,stock\nK1,\n12,5', '9 5'],
    ['stock\n""\n5', '9 5'],
    ['"","x"\n"iron",NA\n"zinc",5', '9 5'],
    ['name,stock\niron, $ -  \nzinc,5', '9 5'],
  ])('is refused, or filled on request, in %j', async (text, filled) => {
    await expectRefusal(text, /line [23]: .*--empty/);
    expect(await numbersOf(text, { empty: 9 })).toBe(filled);
  });

  it('is named when it is refused, filled or skipped', async () => {
    const text = 'name,stock\niron,\nzinc,5';
    await expectRefusal(text, /under 'stock' in row 'iron'/);
    expect((await readMatrix(text, { empty: 0 })).warnings).toEqual([
      "Empty cells were read as 0: line 2 ('iron').",
    ]);
    expect(await readMatrix(text, { empty: 'skip-row' })).toMatchObject({
      rowNames: ['zinc'],
      warnings: [expect.stringMatching(/skipped: line 2 \('iron'\)/)],
    });
  });

  it('is not confused with a row whose only number could be a year', async () =>
    expect(await numbersOf('name,unit,note,stock\niron,kg,old,2000\nzinc,t,new,5')).toBe('2000 5'));
});

describe('numbers', () => {
  const values = [1250, -1234567.25, 0.5, 80];

  it.each(['en-US', 'en-IN', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE', 'pt-BR', 'pl-PL'])(
    'are read as %s writes them',
    async (locale) => {
      const cells = values.map((value) => value.toLocaleString(locale));
      const quoted = cells.map((cell) => (cell.includes(',') ? `"${cell}"` : cell));
      for (const text of [`a;b;c;d\n${cells.join(';')}`, cells.join('\t'), `a,b,c,d\n${quoted.join()}`])
        expect([...(await readMatrix(text)).values]).toEqual(values);
    },
  );

  it.each([
    ['a,b\n (80) ,"(1,234.50)"', '-80,-1234.5'],
    ['a,b\n" $ (1,080.00)",($2.50)', '-1080,-2.5'],
    ['a;b\n(1.080,00 €);-2,50 €', '-1080,-2.5'],
    ['1.001;1.234.567', '1001,1234567'],
    ['80-;1.250,5-', '-80,-1250.5'],
    ['1 250;3', '1250,3'],
    ['stock\n1250,5\n80\n7', '1250.5 80 7'],
    ['1\u00a0250\n80', '1250 80'],
    ['1\u202f250,5\n80,25', '1250.5 80.25'],
    ['1 250\n3 400', '1,250 3,400'],
  ])('are read from %j', async (text, rows) => expect(await numbersOf(text)).toBe(rows));

  it.each([
    ['a,b\n"1,250",8', /line 2: .*decimals or thousands.*--decimal/],
    ['a;b\n(1.250);8', /line 2: .*decimals or thousands/],
    ['1,250\t2.500', /decimals or thousands/],
    ['1,234.5;2,5', /needs a decimal ','/],
    ['1;1,23,4', /before each three digits/],
    ['1,5 200,5', /one number or two/],
    ['$5,€6', /earlier numbers are in \$/],
  ])('are not guessed in %j', (text, message) => expectRefusal(text, message));

  it('follow the option decimal', async () => {
    expect(await readMatrix('1,250\t2.500', { decimal: '.' })).toMatchObject({
      values: Float64Array.of(1250, 2.5),
      warnings: [],
    });
    expect(await numbersOf('1,250\t2.500', { decimal: ',' })).toBe('1.25,2500');
    await expectRefusal('1.5;2', /the option decimal gives/, { decimal: ',' });
    await expect(readMatrix('1', { decimal: ';' })).rejects.toThrow(InputError);
  });

  it('of a skipped row do not change those that take their place', async () =>
    expect(await numbersOf('a;b\n1.250;\n3;0,5', { empty: 'skip-row' })).toBe('3,0.5'));
});

describe('matchRows', () => {
  const NAMED = 'metal,a,b\niron,5,6\nzinc,7,8\ntin,9,9';
  const WITH_IDS = 'id,name,a\n17,iron,5\n12,zinc,7\n30,tin,9';
  const COUNTED = ',a\n0,5\n1,7\n2,9';
  const match = async (A, b, options = {}) => matchRows(await readMatrix(A), await readMatrix(b), options);

  it.each([
    [NAMED, 'name,b\ntin,30\niron,10\nzinc,20'],
    [NAMED, 'zinc;tin;iron\n20;30;10'],
    [NAMED, ',metal,b\n0,tin,30\n1,iron,10\n2,zinc,20'],
    [NAMED, 'b,metal\n30,tin\n10,iron\n20,zinc'],
    [COUNTED, ',b\n2,30\n0,10\n1,20'],
    [COUNTED, '"","x"\n"1",10\n"2",20\n"3",30'],
    [NAMED, 'name,b\nTin,30\nIRON,10\nzinc,20', /written differently.*'iron' and 'IRON'/],
    [WITH_IDS, 'ID,b\n30,30\n17,10\n12,20', /by the column 'id'/],
    [NAMED, '10\n20\n30', /only the matrix names them/],
    [NAMED, ',0\n0,10\n1,20\n2,30', /only the matrix names them/],
    ['5\n7\n9', 'name,b\ntin,10\niron,20\nzinc,30', /only the right side names them/],
    ['name,a\nx,5\nx,7\ny,9', 'name,b\nx,10\nx,20\ny,30', /same name were paired/],
  ])('orders %j and %j', async (A, b, warning = undefined) =>
    expect(await match(A, b)).toMatchObject({
      values: Float64Array.of(10, 20, 30),
      warnings: warning ? [expect.stringMatching(warning)] : [],
    }),
  );

  it.each([
    [NAMED, 'name,b\niron,1\nzinc,2\nlead,3', /no entry for 'tin'; the matrix has no row 'lead'/],
    [NAMED, 'name,b\niron,1\nzinc,2', /no entry for 'tin'/],
    [NAMED, 'name,b\niron,1\nzinc,2\ntin,3\ntin,4', /it has several rows named 'tin'/],
    ['name,a\nx,5\nx,7\ny,9', 'name,b\nx,1\ny,2\nx,3', /the matrix has several rows named 'x'/],
    [NAMED, 'name,need\nb,1\na,2', /may be transposed/],
    [COUNTED, ',b\n0,1\n1,2\n3,3', /no entry for '2'/],
    [COUNTED, 'id,b\n2,1\n3,2\n1,3', /no entry for '0'/],
    ['id,a\n1,5\n2,7', 'id,b\n0,5\n1,7', /no entry for '2'/],
    [WITH_IDS, 'id,name,b\n17,iron,1\n12,zinc,2\n30,lead,3', /no entry for 'tin'/],
    [NAMED, '1\n2', /expected a vector of 3 entries/],
  ])('refuses %j and %j', async (A, b, message) => {
    await expect(match(A, b)).rejects.toThrow(InputError);
    await expect(match(A, b)).rejects.toThrow(message);
  });

  it('ignores the names on request', async () =>
    expect(await match(NAMED, 'name,b\ntin,1\nx,2\ny,3', { byPosition: true })).toEqual({
      values: Float64Array.of(1, 2, 3),
      rowNames: ['iron', 'zinc', 'tin'],
      warnings: [],
    }));
});
