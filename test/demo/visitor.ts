/** A visitor to the built demo, which is served from a sub-path. */
import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { withPage } from '../../scripts/browser.js';

const FOLDER = 'demo/dist/';

/** Fails at once if the page logs an error, throws, or asks for anything outside its own folder. */
export function visit({ language = undefined, ...options }, view, use) {
  return withPage(options, async (page, fail) => {
    const home = page.url() + FOLDER;
    page.on('console', (message) => message.type() === 'error' && fail(message.text()));
    page.on('request', (request) => {
      const url = request.url();
      if (!url.startsWith(home) && !/^(blob|data):/.test(url)) fail(`${url} was asked for`);
    });
    if (language !== undefined)
      await page.evaluateOnNewDocument(
        (tag) => Object.defineProperty(Navigator.prototype, 'language', { get: () => tag }),
        language,
      );
    page.setDefaultTimeout(150_000);
    await page.setViewport({ width: 1280, height: 1000 });
    await page.goto(`${home}#${view}`);
    await page.waitForSelector('#notice:not([hidden])');
    await use(new Visitor(page));
  });
}

class Visitor {
  constructor(page) {
    this.page = page;
  }

  text(selector) {
    return this.page.$eval(selector, (found) => found.textContent);
  }

  /** The cells of each row of the tables that are shown. */
  rows() {
    return this.page.$$eval('.table:not([hidden]) tbody tr', (rows) =>
      rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
    );
  }

  /** Waits for the view to finish, and for its plots to be drawn. */
  async verdict() {
    await this.page.waitForSelector('.view[data-busy=false]');
    await this.page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
    return this.page.$eval('.verdict', ({ dataset, textContent }) => ({
      state: dataset.state,
      text: textContent,
      points: Number(document.querySelector('.convergence .chart').dataset.points),
    }));
  }

  press(name) {
    return this.page.click(`[name=${name}]`);
  }

  /** What the Benchmark view's button puts on the clipboard. */
  async copyResults() {
    const { page } = this;
    await page
      .browserContext()
      .overridePermissions(new URL(page.url()).origin, ['clipboard-read', 'clipboard-sanitized-write']);
    await this.press('copy-results');
    return page.evaluate(() => navigator.clipboard.readText());
  }

  async set(values) {
    for (const [name, value] of Object.entries(values)) {
      const change = (input, wanted) => {
        input.value = wanted;
        for (const type of ['input', 'change']) input.dispatchEvent(new Event(type, { bubbles: true }));
      };
      await this.page.$eval(`[name=${name}]`, change, String(value));
    }
  }

  /** `files` maps names to text or bytes. */
  drop(files, target = '.view') {
    const entries = Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]]);
    const onto = (found, given) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of given) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      found.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    };
    return this.page.$eval(target, onto, entries);
  }

  /** The red channel of a picture, row after row. */
  pixels(id) {
    return this.page.$eval(`#${id} canvas`, (canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return [...data.filter((_, i) => i % 4 === 0)];
    });
  }

  /** Runs the view's code in Node, between two pieces of the caller's, and gives what it prints. */
  async runCode(before, after = '') {
    const script = [before, await this.text('.code code'), after].join('\n');
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
      encoding: 'utf8',
    });
    expect(status, stderr).toBe(0);
    return stdout;
  }

  async expectFitsAPhone() {
    await this.page.setViewport({ width: 320, height: 640 });
    await this.verdict();
    expect(await this.page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  }
}
