/** .npy, CSV and geometry files. */
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { fanBeam, parallelBeam } from '../../src/applications/tomography/index.js';
import { ParseError } from '../../src/index.js';
import { readGeometry, readMatrix } from '../../src/io/index.js';
import { formatNpy } from '../../src/io/tables/npy.js';
import { expectNear, randomVector, toRows } from '../support/numbers.js';

async function expectRefusal(reading, message) {
  await expect(reading).rejects.toThrow(ParseError);
  await expect(reading).rejects.toThrow(message);
}

describe('.npy', () => {
  function npy(descr, shape, hex, { order = 'False', version = 1 } = {}) {
    const header = `{'descr': ${descr}, 'fortran_order': ${order}, 'shape': (${shape}), }\n`;
    const length = version === 1 ? [header.length, 0] : [header.length, 0, 0, 0];
    return Buffer.concat([
      Buffer.from('\x93NUMPY', 'latin1'),
      Buffer.from([version, 0, ...length]),
      Buffer.from(header),
      Buffer.from(hex, 'hex'),
    ]);
  }

  it.each([
    ["'<f4'", '0000c03f000000c0', [1.5, -2]],
    ["'>f8'", '3ff8000000000000c000000000000000', [1.5, -2]],
    ["'<f16'", '00000000000000c0ff3f5a5a5a5a0000000000000000008000c0000000000000', [1.5, -2]],
    ["'<f16'", '0000000000000000000000000080ff3f000000000000000000000000000000c0', [1.5, -2]],
    ["'<f2'", '003e0180', [1.5, -(2 ** -24)]],
    ["'>i2'", '0102fffe', [258, -2]],
    ["'<u2'", '0201feff', [258, 65534]],
    ["'<i8'", '0100000001000000ffffffffffffffff', [2 ** 32 + 1, -1]],
    ["'<u4'", '01000000ffffffff', [1, 2 ** 32 - 1]],
    ["'|i1'", '01ff', [1, -1]],
    ["'|b1'", '0100', [1, 0]],
  ])('reads %s', async (descr, hex, row) =>
    expect(toRows(await readMatrix(npy(descr, '1, 2', hex)))).toEqual([row]),
  );

  it('reads both orders, later versions, vectors, single slices and gzip', async () => {
    const read = async (shape, options) =>
      toRows(await readMatrix(gzipSync(npy("'|u1'", shape, '010203040506', options)))).join(' ');
    expect(await read('2, 3', { version: 3 })).toBe('1,2,3 4,5,6');
    expect(await read('2L, 3L', { order: 'True' })).toBe('1,3,5 2,4,6');
    expect(await read('2, 1, 3')).toBe('1,2,3 4,5,6');
    expect(await read('6,')).toBe('1 2 3 4 5 6');
  });

  it('reads what it writes', async () => {
    const matrix = { rows: 3, cols: 5, values: randomVector(15, 1).map((entry) => entry / 3) };
    expect(await readMatrix(formatNpy(matrix))).toMatchObject(matrix);
  });

  it.each([
    [npy("'<f4'", '10000, 10000', '00'), /cut short/],
    [npy("'|u1'", '1,', '0000'), /data after/],
    [npy("'|u1'", '1,', '00').subarray(0, 30), /within its header/],
    [npy("'<f16'", '1,', 'ff'.repeat(16)), /longdouble/],
    [npy("'<c8'", '1,', '00'), /type '<c8'/],
    [npy("[('a', '<f4')]", '1,', '00'), /records/],
    [npy("'|u1'", '2, 2, 2', '00'), /2 x 2 x 2.*slice/],
    [npy("'<f4'", '1, 2', '000000000000c07f'), /entry \[0, 1\] is NaN/],
    [Buffer.from('PK\x03\x04\x14\x00'), /zip archive/],
  ])('refuses a bad file %#', (bytes, message) => expectRefusal(readMatrix(bytes), message));
});

describe('CSV', () => {
  it.each([
    '1.5,-2\n300,0.25',
    '# from savetxt\n 1.5e0  -2\n 3e2   .25 \n',
    '\uFEFFsep=;\r\nScan 12;;\r\n\r\nleft;right;\r\n1,5;-2;\r\n;;\r\n300;0,25;\r\n',
    'Scan 12, slice 3\n"a, b"\t"c"\n1,5\t−2\n300\t0,25',
    '"1,5","-2"\n"300","0,25"',
    '1.5 -2\t\n300 0.25\t',
    '\t1.5 -2 # a, b\n300 0.25',
    ',0,1\n0,1.5,-2\n1,300,0.25',
    'date,A,B\n2020-01-02,1.5,-2\n2020-01-03,300,0.25',
    'Date,A,B\n43832,1.5,-2\n43833,300,0.25',
    'Tag;A;B\n02.01.2020;1,5;-2\n03.01.2020;300;0,25',
    'A,site,B,note\n1.5,north,-2,checked\n300,south,0.25,',
    '"V1" "V2"\n"1" 1.5 -2\n"2" 300 0.25',
    '"two\nlines, ""quoted"" # so",1.5,-2\nother,300,0.25',
    'a\tb,1.5,-2\nc,300,0.25',
    'A 5" disc\n１．５,-2\n300,0.25\x1a',
    'place,true,2020\nnorth,1.5,-2\ntotal,300,0.25',
    'Country;1990;2000\nx;1,5;-2\ny;300;0,25',
    'Output by year\n,2020,2021\n0,1.5,-2\n1,300,0.25',
    'item,1,2\nbolt,1.5,-2\nnut,300,0.25',
    ',1,2\nbolt,1.5,-2\nnut,300,0.25',
    'ï»¿1.5,–2\n\u200e300,0.25',
    '\u200e1.5 –2\n300 0.25',
    '400 nm,500 nm\n1.5,-2\n300,0.25',
    '########\n#1,2\n1.5,-2\n300,0.25',
    '#Saved, 2024-01-02\na,1.5,-2\nb,300,0.25',
    'Details,Values,,\nplace,code,2024,2023\nnorth,N,1.5,-2\nsouth,S,300,0.25',
    'one; two,1.5,-2\nthree,300,0.25',
    'Dose 0,5;Dose 1,5\n1,5;-2\n300;0,25',
    '1st,1.5,-2\n"#2",300,0.25',
    '```csv\n1.5,-2\n300,0.25\n```',
  ])('reads %j', async (text) => expect(toRows(await readMatrix(text)).join(' ')).toBe('1.5,-2 300,0.25'));

  it.each([
    ['1,2\n3', /line 2: this row has 1 cells, but the first has 2/],
    ['1,2,3\n4,,6', /line 2: column 2 is empty/],
    [',2,3\n4,5,6', /line 1: column 1 is empty/],
    ['1,2\n3,x', /line 2: 'x' is not a number/],
    ['1x,2\n3,4', /line 2: column 1 holds the number '3' here, but words/],
    ['1x 2 3\n3 4 5', /line 1: '1x' is not a number/],
    ['nan,nan\n3,4', /line 1: 'nan' is not a number/],
    ['#DIV/0!,2\n3,4', /line 1: '#DIV\/0!' is not a number/],
    ['1;2\n#NV;4', /line 2: '#NV' is not a number/],
    ['NA,NA,2\n1,3,4', /line 1: 'NA' is not a number/],
    [',1,2\n4,5,6', /line 1: column 1 is empty/],
    [',,3\n1,2,3', /line 1: column 1 is empty/],
    ['n/a\n3', /line 1: 'n\/a' is not a number/],
    ['1,5;2.5', /decimal ','/],
    ['1,234\t5', /line 1: .*decimals or thousands/],
    ['"12,34.5",2', /separator of thousands/],
    ['1.234;5\n6;7', /line 1: .*decimals or thousands/],
    ['a,b,c\n1,2,\n3,4,', /line 2: column 3 is empty/],
    ['b\n1\n""\n2', /line 3: column 1 is empty/],
    ['b\nabout 1.5\n2\n3', /line 2: 'about 1.5' is not a number/],
    ['day,a,b\nMon,1.5,(-2)\nTue,3,4', /line 2: '\(-2\)' is not a number/],
    ['day,a,b\nMon,about 1.5,2\nTue,3,4', /line 3: column 2 holds the number/],
    ['a,b\n1,5 kg\n2,6 kg', /line 2: '5 kg' is not a number/],
    ['a,b\n1,TRUE\n2,FALSE', /line 2: 'TRUE' is not a number/],
    ['a,1,2\nb,3,4\nTotal,4,6', /line 3: the last row adds up the others/],
    ['1,2\n"3,4\n5,6', /line 2: a quotation mark is never closed/],
    ['north,1,2,3\nsouth,4,5,6', /line 1: this may be a heading or a row of data/],
    ['1.5 kg\n2\n3', /line 1: '1.5 kg' is not a number/],
    ['1.5 kg 2 kg\n3 4', /line 1: 'kg' is not a number/],
    ['1/2 1/3 1\n1 2 3', /line 1: '1\/2' is not a number/],
    ['1.0-100\n2', /line 1: '1.0-100' is not a number/],
    ['(1+2j),3\n(2+0j),4', /line 1: '\(1\+2j\)' is not a number/],
    ['mass,a\n5kg,1\n6kg,2', /line 2: '5kg' is not a number/],
    ['TRUE,1\nFALSE,2', /line 1: 'TRUE' is not a number/],
    ['1,2\n########,4', /line 2: '########' is not a number/],
    ['a,5,2\n#1,3,4', /line 2: this may be a comment or a row/],
    ['Dear reader,\nhello', /no row of numbers/],
  ])('refuses %j', (text, message) => expectRefusal(readMatrix(text), message));

  it.each([
    ['Land,1990,2000,2010\nx,4,5,6', '4,5,6'],
    ['a,1,2,3\nb,4,5,6', '1,2,3 4,5,6'],
    ['row 1,1,2,3\nrow 2,4,5,6', '1,2,3 4,5,6'],
    ['place,x,y,z\nnorth,1,2,3\nsouth,4,5,6', '1,2,3 4,5,6'],
    ['0,1,2\n4,5,6', '0,1,2 4,5,6'],
  ])('tells a numbered heading from data in %j', async (text, rows) =>
    expect(toRows(await readMatrix(text)).join(' ')).toBe(rows),
  );

  it('fills empty cells or skips their rows, on request', async () => {
    const read = async (empty) => toRows(await readMatrix('a,b\n1,\n2,3\n,4', { empty })).join(' ');
    expect([await read(-1), await read('skip-row')]).toEqual(['1,-1 2,3 -1,4', '2,3']);
    await expect(read(Number.NaN)).rejects.toThrow(/empty must be a finite number/);
  });
});

describe('geometry', () => {
  const file = {
    version: 1,
    type: 'fan',
    anglesDeg: { step: 30, count: 5 },
    detectorCount: 12,
    detectorSpacing: 2,
    sourceToOrigin: 50,
    sourceToDetector: 100,
  };
  const angles = [0, 1, 2, 3, 4].map((k) => (k * Math.PI) / 6);
  const beam = {
    size: 12,
    angles,
    detectorCount: 12,
    detectorSpacing: 2,
    sourceToOrigin: 50,
    sourceToDetector: 100,
  };

  it.each([
    [file, {}, fanBeam(beam)],
    [file, { size: 4 }, fanBeam({ ...beam, size: 4, pixelSize: 3 })],
    [
      { ...file, image: { shape: [6, 6], pixelSizeMm: 0.5 } },
      {},
      fanBeam({ ...beam, size: 6, pixelSize: 0.5 }),
    ],
    [
      { angles, detector_count: 9, rotationCentre: 3, note: 'any' },
      {},
      parallelBeam({ size: 9, angles, rotationCenter: 3 }),
    ],
  ])('gives the projector %#', async (json, options, expected) => {
    const { projector, warnings } = await readGeometry(JSON.stringify(json), options);
    const image = randomVector(expected.cols, 1);
    expectNear(projector.times(image), expected.times(image), 1e-12);
    expect(warnings).toEqual([]);
  });

  it('warns of a number that it ignores', async () => {
    expect((await readGeometry(JSON.stringify({ ...file, center: 4 }))).warnings).toEqual([
      expect.stringMatching(/'center'/),
    ]);
  });

  it.each([
    [{ version: 2 }, /version must be 1/],
    [{ type: 'cone' }, /type must be/],
    [{ type: 'parallel' }, /source's distance/],
    [{ sourceToDetector: undefined }, /sourceToDetector must be/],
    [{ detectorSpacing: 'unknown' }, /detectorSpacing must be/],
    [{ angles }, /not both/],
    [{ anglesDeg: { step: 1, count: 1e9 } }, /anglesDeg.count/],
    [{ image: { shape: [4, 5] } }, /square/],
  ])('refuses %j', (change, message) =>
    expectRefusal(readGeometry(JSON.stringify({ ...file, ...change })), message),
  );

  it('refuses what is not a JSON object', async () => {
    await expectRefusal(readGeometry('{\n"type": "fan",\n}'), /line 3: .*not valid JSON/);
    await expectRefusal(readGeometry('[1]'), /must be an object/);
  });
});
