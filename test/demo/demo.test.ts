/** Every view of the built demo, in Chromium, with WebGPU and without. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { ISOLATED } from '../../scripts/browser.js';
import { parallelBeam, simulateScan } from '../../src/applications/tomography/index.js';
import { JOBS } from '../../src/benchmark/jobs.js';
import { slowIf } from '../support/slow.js';
import { visit } from './visitor.js';

beforeAll(() => {
  const env = { ...process.env, NODE_ENV: 'production' };
  execFileSync(process.execPath, ['node_modules/vite/bin/vite.js', 'build', 'demo'], { env });
});

const fixture = (name) => readFileSync(`test/fixtures/${name}`, 'utf8');
const fixtureAs = (variable, name) =>
  `const ${variable} = (await import('node:fs')).readFileSync('test/fixtures/${name}');`;
const MARKUP = '<img/src=x/onerror=alert(1)>';

/** A disc in the upper right quarter, as 30 views of 48 rays. */
function discAsCsv(turn) {
  const angles = Array.from({ length: 30 }, (_, k) => (k * turn) / 30);
  const ellipses = [{ value: 1, a: 0.25, b: 0.25, x: 0.5, y: 0.5 }];
  const sinogram = simulateScan({ projector: parallelBeam({ size: 48, angles }), ellipses, noise: 0.1 });
  return angles.map((_, k) => sinogram.subarray(48 * k, 48 * (k + 1)).join()).join('\n');
}

describe.each([
  { adapter: 'software', backend: 'webgpu', hardware: /on WebGPU, .*\(software\)\./, notice: /emulated/ },
  {
    adapter: 'none',
    backend: 'auto',
    hardware: /on CPU, 1 thread/,
    notice: /no WebGPU, so the CPU takes over/,
  },
])('with the adapter $adapter', ({ adapter, backend, hardware, notice }) => {
  it('restores the harbour and a dropped picture', slowIf(adapter === 'software'), () =>
    visit({ adapter }, 'restore', async (visitor) => {
      const qualityOf = async (id) => Number.parseFloat(await visitor.text(`#${id} small`));
      const expectGain = async (decibels, text = /./) => {
        expect(await visitor.verdict()).toMatchObject({ state: 'solved', text: expect.stringMatching(text) });
        expect(await qualityOf('restored')).toBeGreaterThan((await qualityOf('damaged')) + decibels);
      };
      await expectGain(10);
      await visitor.set({ size: 64, backend });
      for (const task of ['denoise', 'deblur', 'inpaint']) {
        await visitor.set({ task });
        await expectGain(5, hardware);
      }

      // Red on the left, and clear on the right.
      const png = new PNG({ width: 200, height: 100 });
      for (let i = 0; i < 200 * 100; i++)
        png.data.set(i % 200 < 100 ? [128, 0, 0, 255] : [0, 0, 0, 0], 4 * i);
      await visitor.drop({ [`${MARKUP}.png`]: PNG.sync.write(png) });
      await expectGain(10);
      expect(await visitor.text('.source')).toBe(`${MARKUP}.png`);
      expect(await visitor.text('#original small')).toBe('64 × 32');
      const reds = await visitor.pixels('restored');
      expect([reds[10 * 64 + 10], reds[10 * 64 + 54]]).toEqual([128, 255]);

      await visitor.drop({ 'notes.txt': 'no picture' });
      expect(await visitor.verdict()).toMatchObject({
        state: 'error',
        text: expect.stringMatching(/notes\.txt: .*picture/),
      });
      await visitor.set({ task: 'deblur', backend: 'cpu' });
      await visitor.press('harbour');
      await expectGain(5);
      const given = 'const [height, width] = [2, 12], image = Array.from({ length: 72 }, (_, k) => k % 7);';
      expect(await visitor.runCode(given, 'console.log(status, x.length)')).toBe('solved 72\n');
      await visitor.expectFitsAPhone();
    }),
  );

  it('reconstructs the phantom and a dropped sinogram', slowIf(adapter === 'software'), () =>
    visit({ adapter }, 'ct', async (visitor) => {
      expect(await visitor.text('#notice')).toMatch(notice);
      expect(await visitor.page.$eval('[value=webgpu]', ({ disabled }) => disabled)).toBe(adapter === 'none');
      const errorOf = async (id) => Number.parseFloat(await visitor.text(`#${id} small`));
      const first = await visitor.verdict();
      expect(first.state).toBe('noise-level');
      expect(first.points).toBeGreaterThan(5);
      expect(await errorOf('image')).toBeLessThan((await errorOf('baseline')) / 4);

      await visitor.set({ size: 64, method: 'acceleratedSirt()', views: 24, noise: 2, backend });
      expect(await visitor.verdict()).toMatchObject({
        state: 'noise-level',
        text: expect.stringMatching(hardware),
      });
      expect(await visitor.text('#sinogram small')).toBe('24 views of 64 rays');
      expect(await errorOf('image')).toBeLessThan(await errorOf('baseline'));

      const expectDisc = async () => {
        expect((await visitor.verdict()).state).toBe('noise-level');
        const pixels = await visitor.pixels('image');
        expect(pixels[16 * 64 + 48]).toBeGreaterThan(180);
        expect(Math.max(pixels[16 * 64 + 16], pixels[48 * 64 + 48], pixels[48 * 64 + 16])).toBeLessThan(30);
      };
      await visitor.drop({ [`${MARKUP}.csv`]: discAsCsv(Math.PI) });
      await expectDisc();
      expect(await visitor.text('.source')).toMatch(/^<img.*\.csv.*parallel views over 180°/);
      const geometry = JSON.stringify({ anglesDeg: { step: 12, count: 30 }, detectorCount: 48 });
      await visitor.drop({ 'scanner.json': geometry, 'disc.csv': discAsCsv(2 * Math.PI) });
      await expectDisc();

      await visitor.drop({ 'other.json': JSON.stringify({ anglesDeg: [0], detectorCount: 2 }) });
      expect((await visitor.verdict()).state).toBe('error');
      await visitor.drop({ 'other.csv': '1,1' });
      await visitor.verdict();
      expect(await visitor.text('.source')).toBe('other.csv, other.json');

      await visitor.drop({ 'bad.csv': '1,2\n3,x\n' });
      expect(await visitor.verdict()).toMatchObject({
        state: 'error',
        text: expect.stringMatching(/bad\.csv: .*line 2/i),
      });
      await visitor.set({ backend: 'cpu' });
      await visitor.press('phantom');
      expect((await visitor.verdict()).state).toBe('noise-level');
      expect(await visitor.runCode('', 'console.log(status, x.length)')).toBe('noise-level 4096\n');

      await visitor.set({ size: 256, views: 180, noise: 0, method: 'sirt()', backend });
      await visitor.page.waitForFunction(() =>
        /^sirt/.test(document.querySelector('.verdict small').textContent),
      );
      await visitor.press('stop');
      expect((await visitor.verdict()).state).toBe('aborted');
      await visitor.expectFitsAPhone();
    }),
  );

  it('plans as a slider moves, until the limits conflict', slowIf(adapter === 'software'), () =>
    visit({ adapter }, 'planning', async (visitor) => {
      await visitor.set({ backend });
      await visitor.page.focus('[name=cord-max]');
      for (let presses = 0; presses < 5; presses++) await visitor.page.keyboard.press('ArrowLeft');
      const { state, text, points } = await visitor.verdict();
      expect([state, points > 1]).toEqual(['solved', true]);
      expect(text).toMatch(hardware);
      const rows = await visitor.rows();
      expect(rows.map(([, , word]) => word)).toEqual(Array(5).fill('met'));
      expect(rows[2][0]).toBe('Cord max 25');
      expect(Number.parseFloat(rows[2][1])).toBeLessThanOrEqual(25);
      const dose = await visitor.pixels('dose');
      expect(dose[26 * 64 + 32], 'the tumour').toBeGreaterThan(dose[38 * 64 + 32] + 100);
      const voxels =
        'const [tumour, cord, gland, tissue] = [[0], [1], [2], [3]], influence = [[9], [1], [1], [1]];';
      if (backend === 'auto') expect(await visitor.runCode(voxels)).toMatch(/^solved/);

      await visitor.page.keyboard.press('Home');
      expect(await visitor.verdict()).toMatchObject({
        state: 'infeasible',
        text: expect.stringMatching(/^These constraints conflict/),
      });
      const conflicts = (await visitor.rows())
        .filter(([, , word]) => word === 'conflicts')
        .map(([label]) => label);
      expect(conflicts).toEqual(expect.arrayContaining(['Tumour min 60', 'Cord max 0']));
      await visitor.expectFitsAPhone();
    }),
  );

  it('draws four paths as the sets are moved', slowIf(adapter === 'software'), () =>
    visit({ adapter }, 'geometry', async (visitor) => {
      const { page } = visitor;
      await visitor.set({ backend });
      expect((await visitor.verdict()).state).toBe('solved');
      const ends = () =>
        page.$$eval('.path > :last-child circle', (dots) =>
          dots.map(({ cx, cy }) => [cx.baseVal.value, cy.baseVal.value]),
        );
      const expectInDisc = async (x, y, radius) => {
        const distances = (await ends()).map(([u, v]) => Math.hypot(u - x, v - y));
        expect(distances).toHaveLength(4);
        expect(Math.max(...distances)).toBeLessThan(radius + 0.002);
      };
      await expectInDisc(3.2, -1.6, 1.9);
      const steps = await page.$$eval('.path', (paths) =>
        paths.map(({ children }) => String(children.length)),
      );
      expect(await visitor.rows()).toEqual(
        ['Relaxation', 'Cimmino', 'Surrogate', 'CQ'].map((name, k) => [name, steps[k]]),
      );

      await page.$eval('[aria-label^="Move disc 2"]', (handle) => handle.focus());
      for (let presses = 0; presses < 8; presses++) await page.keyboard.press('ArrowRight');
      expect((await visitor.verdict()).state).toBe('solved');
      await expectInDisc(4, -1.6, 1.9);
      expect(await visitor.runCode('', 'console.log(status)')).toBe('solved\n');

      const { x, y, width } = await (await page.$('[aria-label^="Move disc 1"]')).boundingBox();
      await page.mouse.move(x + width / 2, y - width / 4);
      await page.mouse.down();
      await page.mouse.move(x - 300, y - 60, { steps: 10 });
      await page.mouse.up();
      expect((await visitor.verdict()).text).toMatch(/^The sets do not meet/);
      await visitor.press('reset');
      expect((await visitor.verdict()).state).toBe('solved');
      await visitor.expectFitsAPhone();
    }),
  );

  it(
    'solves dropped models, names conflicts as text, and offers the answer',
    slowIf(adapter === 'none'),
    () =>
      visit({ adapter }, 'model', async (visitor) => {
        const answer = () =>
          visitor.page.$eval('[download]', async ({ href, download }) => ({
            download,
            ...(await (await fetch(href)).json()),
          }));
        await visitor.set({ backend });
        expect((await visitor.verdict()).state).toBe('infeasible');
        expect(await visitor.rows()).toContainEqual(['row demand_Frome', '≥ 50']);
        await visitor.press('feasible-sample');
        // So small a program is finished by interior-point steps on the CPU.
        expect(await visitor.verdict()).toMatchObject({
          state: 'solved',
          text: expect.stringMatching(adapter === 'none' ? hardware : /on WebGPU, .*\(software\)/),
        });

        await visitor.drop({ 'clash.mps.gz': gzipSync(fixture('clash.mps').replaceAll('BUDGET', MARKUP)) });
        expect((await visitor.verdict()).state).toBe('infeasible');
        expect(await visitor.rows()).toContainEqual([`row ${MARKUP}`, '≤ 10']);
        expect(await visitor.page.$('main img')).toBeNull();
        expect(await answer()).toMatchObject({
          download: 'clash.result.json',
          version: 1,
          status: 'infeasible',
        });
        if (backend === 'auto')
          expect(await visitor.runCode(fixtureAs('file', 'clash.mps'))).toMatch(/^infeasible/);

        const products = ({ x: [a, b, c] }) =>
          [1.5 * a - 2 * c, 10 * b + 0.25 * c].map((value) => value.toFixed(4));
        await visitor.drop({ 'no-extension': fixture('small.mtx') });
        await visitor.verdict();
        await visitor.set({ relation: '=', side: 2 });
        expect(await visitor.verdict()).toMatchObject({
          state: 'solved',
          text: expect.stringMatching(hardware),
        });
        expect(products(await answer())).toEqual(['2.0000', '2.0000']);
        await visitor.drop({ 'b.mtx': fixture('small-rhs.mtx'), 'A.mtx': fixture('small.mtx') });
        await visitor.verdict();
        expect(products(await answer())).toEqual(['-1.0000', '3.5000']);
        const both = fixtureAs('file', 'small.mtx') + fixtureAs('sideFile', 'small-rhs.mtx');
        if (backend === 'auto') expect(await visitor.runCode(both)).toMatch(/^solved/);

        await visitor.drop({ 'cut.mps': 'NAME\nROWS\n N 1\n L 2\nCOLUMNS\n 1 2 3\n' });
        expect(await visitor.verdict()).toMatchObject({
          state: 'error',
          text: expect.stringContaining('cut.mps: '),
        });
        expect(await visitor.page.$('[download]:not([hidden])')).toBeNull();
        await (await visitor.page.$('[name=files]')).uploadFile('test/fixtures/diet.mps');
        await visitor.page.waitForSelector('[data-state=solved]');
        expect(await visitor.text('.about')).toContain(
          `Objective ${Number((await answer()).objective.toPrecision(7))}`,
        );
        await visitor.expectFitsAPhone();
      }),
  );

  it('races the back ends, and copies a report', slowIf(adapter === 'software'), () =>
    visit({ adapter }, 'benchmark', async (visitor) => {
      // A software adapter must get the small size unasked.
      if (adapter === 'none') await visitor.set({ size: 'small' });
      await visitor.press('run');
      const { state, points } = await visitor.verdict();
      expect([state, points > 1]).toEqual(['solved', true]);
      const lanes = [
        ['CPU', 'CPU, 1 thread'],
        ...(adapter === 'none' ? [] : [['WebGPU', expect.stringMatching(/^software adapter/)]]),
        ['Auto', 'CPU, 1 thread'],
      ];
      expect(await visitor.rows()).toEqual(
        JOBS.flatMap(({ name }) =>
          lanes.map((lane) => [name, ...lane, expect.stringMatching(/\d/), 'agrees']),
        ),
      );
      const report = await visitor.copyResults();
      expect(report).toMatch(/\| CT +\| 20000 .*answers agree.*Machine: \d+ core.*Runtime: .*Chrome/s);
      expect(report).toMatch(adapter === 'none' ? /adapter: none/ : /\(software\).*not of a GPU/s);
      await visitor.expectFitsAPhone();
    }),
  );

  it('races the methods, stops, and copies the results', slowIf(adapter === 'software'), () =>
    visit({ adapter }, 'benchmark', async (visitor) => {
      const { page } = visitor;
      expect((await visitor.verdict()).state).toBe('ready');
      await visitor.set({ race: 'methods', size: 'small', limit: 20 });
      await visitor.press('run');
      await page.waitForFunction(() => /^cimmino/.test(document.querySelector('.verdict small').textContent));
      await visitor.press('stop');
      expect((await visitor.verdict()).state).toBe('aborted');
      expect((await visitor.rows()).map(([, , , time]) => /\d/.test(time))).toEqual([
        true,
        true,
        true,
        false,
      ]);

      await visitor.set({ limit: 1 });
      await visitor.press('run');
      expect((await visitor.verdict()).state).toBe('solved');
      const places = (await visitor.rows()).map(([, place]) => place).sort();
      expect(places).toEqual([
        ...Array(5).fill('CPU'),
        ...Array(adapter === 'none' ? 0 : 4).fill('WebGPU (software)'),
      ]);
      expect(await visitor.copyResults()).toMatch(
        /^halfspace: 10,000 × 5,000.*\| Relaxation \| CPU \| \d+ \|/s,
      );
      await visitor.expectFitsAPhone();
    }),
  );
});

it('has threads where the host isolates it, and its views are reached by keyboard', () =>
  visit({ adapter: 'none', headers: ISOLATED }, 'ct', async (visitor) => {
    const cores = await visitor.page.evaluate(() => navigator.hardwareConcurrency);
    expect((await visitor.verdict()).text).toContain(`${Math.min(cores, 8)} thread`);
    for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await visitor.page.keyboard.press(key);
    await visitor.page.waitForSelector('.view.plan');
    expect(await visitor.text('[aria-current]')).toBe('Planning');
  }));

it.each(['en-US@posix', ''])("starts and plots where the browser's language is '%s'", (language) =>
  visit({ adapter: 'none', language }, 'planning', async (visitor) => {
    const { state, points } = await visitor.verdict();
    expect([state, points > 1]).toEqual(['solved', true]);
  }),
);
