import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createLogger, createServer } from 'vite';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { ISOLATED, launch, serve, withTab } from '../../scripts/browser.js';
import { tokensOf } from '../manual/pages.js';
import { SLOW } from '../support/slow.js';
import { SOLVED } from './project.js';

const DIET = JSON.stringify(readFileSync('test/fixtures/diet.mps', 'utf8'));
const ON_TWO_THREADS = { ...SOLVED, backend: 'cpu', threads: 2 };
const onOneThread = (why) => ({ ...SOLVED, backend: 'cpu', threads: 1, note: expect.stringMatching(why) });

/** Webpack with its default settings, in a process of its own. It also warns of a bundle that kept too much. */
const webpack = (
  mode,
) => `require(${JSON.stringify(resolve('node_modules/webpack'))})({ mode: '${mode}' }, (error, stats) =>
  console.log(error ?? stats.toString('errors-warnings')))`;

export function inBrowser(project) {
  let browser: Awaited<ReturnType<typeof launch>>;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());

  async function host(folder, headers) {
    const site = await serve(project.path(folder), headers);
    onTestFinished(site.close);
    return site.origin;
  }

  /** Uses a page, which must meet no error and ask nothing of any origin but its own and `library`. */
  const visit = (url, use, library = url) =>
    withTab(browser, async (page, fail) => {
      const origins = [url, library].map((allowed) => new URL(allowed).origin);
      page.on('response', (response) => response.status() < 400 || fail(`${response.url()} is missing`));
      page.on('request', (request) => {
        const { protocol, origin, href } = new URL(request.url());
        if (protocol !== 'data:' && !origins.includes(origin)) fail(`${href} was asked for`);
      });
      await page.goto(url);
      await use(page);
    });

  const expectBundleToRun = (origin) =>
    visit(`${origin}/index.html`, async (page) => {
      expect(await page.evaluate("onPage('cpu')")).toEqual(onOneThread(/main thread/));
      expect(await page.evaluate('inWorker({})')).toEqual(ON_TWO_THREADS);
      expect(await page.evaluate("inWorker({ source: 'bundled' })")).toEqual(ON_TWO_THREADS);
      expect(await page.evaluate(`optimum(${DIET})`)).toBeCloseTo(229 / 45, 4);
      // Shaders are text, which a minifier must leave alone.
      expect(await page.evaluate("onPage('webgpu')")).toEqual({ ...SOLVED, backend: 'webgpu' });
    });

  it("runs on Vite's dev server", SLOW, async () => {
    const warnings = [];
    const warn = (message) => warnings.push(message);
    const server = await createServer({
      root: project.root,
      configFile: false,
      customLogger: { ...createLogger('silent'), warn, warnOnce: warn, error: warn },
      server: { host: '127.0.0.1', port: 0, headers: ISOLATED, watch: null },
    });
    onTestFinished(() => server.close());
    await server.listen();
    await expectBundleToRun(new URL(server.resolvedUrls.local[0]).origin);
    expect(warnings).toEqual([]);
  });

  it('runs from a Vite build, made with no warning', async () => {
    const script = `import(${JSON.stringify(import.meta.resolve('vite'))}).then(({ build }) => {
      console.warn = console.log;
      return build({ logLevel: 'warn' });
    })`;
    expect(project.node('-e', script)).toBe('');
    await expectBundleToRun(await host('dist', ISOLATED));
  });

  it.each(['development', 'production'])(
    'runs from a %s build of webpack, made with no warning',
    SLOW,
    async (mode) => {
      expect(project.node('--input-type=commonjs', '-e', webpack(mode))).toBe(
        'webpack compiled successfully\n',
      );
      project.write(
        'dist/index.html',
        project.read('index.html').replace('type="module" src="./src/index.js"', 'src="main.js"'),
      );
      await expectBundleToRun(await host('dist', ISOLATED));
    },
  );

  /** The app with no build step, in plain/. Import maps do not reach workers, so it imports by URL. */
  function unbundle(library) {
    const url = (_, entry = 'index') => `from '${library}/node_modules/halfspace/dist/${entry}.js'`;
    project.write('plain/index.html', project.read('index.html'));
    for (const name of readdirSync(project.path('src')))
      project.write(
        `plain/src/${name}`,
        project.read(`src/${name}`).replace(/from 'halfspace(?:\/(\w+))?'/g, url),
      );
  }

  it('runs from a script tag, on one thread where the page is not isolated', async () => {
    unbundle('');
    await visit(`${await host('.')}/plain/`, async (page) => {
      expect(await page.evaluate('inWorker({})')).toEqual(onOneThread(/not cross-origin isolated/));
    });
  });

  it('has threads when it comes from another origin, and does without those that the browser refuses', async () => {
    const library = await host('.', { 'Access-Control-Allow-Origin': '*' });
    unbundle(library);
    const use = async (page) => {
      expect(await page.evaluate('inWorker({})')).toEqual(ON_TWO_THREADS);
      const source = `${library}/node_modules/halfspace/dist/worker.js`;
      expect(await page.evaluate(`inWorker({ source: '${source}' })`)).toEqual(
        onOneThread(/a worker (could not start|failed)/),
      );
    };
    await visit(`${await host('plain', ISOLATED)}/index.html`, use, library);
  });

  it('runs the page of the manual', async () => {
    const { text } = tokensOf('docs/install.md', 'code').find(({ lang }) => lang === 'html');
    project.write('manual.html', `<link rel="icon" href="data:,">${text}`);
    await visit(`${await host('.')}/manual.html`, async (page) => {
      const output = await page.waitForSelector('output:not(:empty)');
      expect(await output.evaluate(({ textContent }) => textContent)).toMatch(/^Solved/);
    });
  });
}
