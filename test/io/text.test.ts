import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/index.js';
import { readMatrix, readModel } from '../../src/io/index.js';
import { Lines } from '../../src/io/text/text.js';

const FORMS = {
  bytes: (text) => Buffer.from(text),
  'an ArrayBuffer': (text) => new TextEncoder().encode(text).buffer,
  'a Blob': (text) => new Blob([text]),
  gzip: (text) => gzipSync(text),
  'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'a string with a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16 LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16 BE with no mark, gzipped': (text) => gzipSync(Buffer.from(text, 'utf16le').swap16()),
  'a Windows code page': (text) => Buffer.from(text.replace('.\n', ' é\n'), 'latin1'),
  'gzip in two members': (text) => Buffer.concat([gzipSync(text.slice(0, 90)), gzipSync(text.slice(90))]),
  "DOS's end mark": (text) => `${text.trim()}\x1a`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replace(/ +/g, '\t'),
  'blank lines and no last line end': (text) => `\n${text.replaceAll('\n', '\n  \n').trim()}`,
};

describe.each([
  ['diet.mps', readModel],
  ['diet.lp', readModel],
  ['small.mtx', readMatrix],
])('%s', (name, read) => {
  const text = readFileSync(`test/fixtures/${name}`, 'utf8');

  it.each(Object.entries(FORMS))('reads the same from %s', async (_, rewrite) => {
    expect(await read(rewrite(text))).toEqual(await read(text));
  });

  it('refuses what is empty, cut short, or no file at all', async () => {
    await expect(read('')).rejects.toThrow(/empty/);
    await expect(read(text.slice(0, text.lastIndexOf('\n', text.length - 2)))).rejects.toThrow(/cut short/);
    await expect(read(gzipSync(text).subarray(0, 40))).rejects.toThrow(/gzip data is damaged or cut short/);
    await expect(read(42)).rejects.toThrow(InputError);
  });
});

it.each([
  ['BZh91AY&SY', /bzip2/],
  ['\xff\xfe\0\0N\0\0\0', /UTF-32/],
  [`${'model.mps'.padEnd(257, '\0')}ustar`, /tar archive/],
])('names a kind of file that it does not read %#', (opening, kind) =>
  expect(readModel(gzipSync(Buffer.from(opening, 'latin1')))).rejects.toThrow(kind),
);

it('keeps a character that straddles two pieces', async () => {
  const name = 'é€'.repeat(30_000);
  expect((await readModel(Buffer.from(`min\n ${name}\nend`))).columnNames).toEqual([name]);
});

it('finds the same lines wherever the text is cut into pieces', () => {
  const text = 'one\r\ntwo\r\r\nfour\n\nsix';
  for (let a = 0; a <= text.length; a++) {
    for (let b = a; b <= text.length; b++) {
      const lines = new Lines([text.slice(0, a), text.slice(a, b), text.slice(b)]);
      const found = [0, 1, 2, 3, 4].map(() => `${lines.next()} ${lines.number}`);
      expect(found).toEqual(['one 1', 'two 2', 'four 4', 'six 6', 'undefined 6']);
    }
  }
});
