/** A headless Chromium on a page served from this checkout, for tests and benchmarks. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, resolve } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import puppeteer, { type Browser, type LaunchOptions, type Page } from 'puppeteer-core';
import { installedChromium, packagedChromium } from './chromium.js';

export interface PageOptions {
  /** Default `'software'`. `'native'` lets the browser find the machine's GPU. */
  adapter?: 'software' | 'native' | 'none';
  headers?: Record<string, string>;
}

/** With these a page may share memory with its workers. */
export const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

const EMPTY_PAGE = '<!doctype html><link rel="icon" href="data:,">';
const QUIET =
  '--disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync';
const ADAPTER_FLAGS = {
  none: '--disable-gpu',
  native: '--enable-unsafe-webgpu --enable-gpu --enable-features=Vulkan',
  software:
    '--enable-unsafe-webgpu --use-webgpu-adapter=swiftshader --enable-unsafe-swiftshader --use-angle=swiftshader --enable-features=Vulkan --use-vulkan=swiftshader',
};
const TYPES: Record<string, string> = {
  '.mjs': 'text/javascript',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** An installed Chromium, or else the packaged one, or else an installed Chrome. */
async function findBrowser(): Promise<LaunchOptions> {
  const installed = installedChromium();
  if (installed) return { executablePath: installed };
  const executablePath = await packagedChromium();
  if (!executablePath) return { channel: 'chrome' };
  const starts = spawnSync(executablePath, ['--version']).status === 0;
  const env = starts ? process.env : { ...process.env, LD_LIBRARY_PATH: await unpackLibraries() };
  return { executablePath, headless: 'shell', env };
}

/** The package also carries the system libraries that a bare machine lacks. */
async function unpackLibraries(): Promise<string> {
  const folder = resolve('node_modules/.cache/chromium');
  const input = brotliDecompressSync(await readFile('node_modules/@sparticuz/chromium/bin/al2023.tar.br'));
  await mkdir(folder, { recursive: true });
  execFileSync('tar', ['-x', '-C', folder], { input });
  return join(folder, 'lib');
}

export interface Site {
  origin: string;
  close(): void;
}

/** Serves a folder on 127.0.0.1. Its root is an empty page. */
export async function serve(folder: string, headers?: Record<string, string>): Promise<Site> {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
    const path = join(folder, pathname, pathname.endsWith('/') ? 'index.html' : '');
    const body = pathname === '/' ? EMPTY_PAGE : await readFile(path).catch(() => undefined);
    response.writeHead(body ? 200 : 404, {
      'Content-Type': TYPES[extname(pathname)] ?? 'text/html',
      ...headers,
    });
    response.end(body);
  });
  await new Promise<void>((ready) => server.listen(0, '127.0.0.1', ready));
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close(),
  };
}

export async function launch(adapter: PageOptions['adapter'] = 'software'): Promise<Browser> {
  const flags = `${QUIET} ${ADAPTER_FLAGS[adapter]}${process.getuid?.() === 0 ? ' --no-sandbox' : ''}`;
  return puppeteer.launch({ ...(await findBrowser()), args: flags.split(' '), protocolTimeout: 0 });
}

/** `fail` ends the use at once, whatever it is waiting for. */
export type PageUse<T> = (page: Page, fail: (reason: string) => void) => Promise<T>;

/** Uses a new tab. Rejects as soon as the page crashes, or it or a worker of its own leaves an error uncaught. */
export async function withTab<T>(browser: Browser, use: PageUse<T>): Promise<T> {
  const page = await browser.newPage();
  try {
    return await new Promise<T>((resolve, reject) => {
      page.on('pageerror', reject).on('error', reject);
      use(page, (reason) => reject(new Error(reason))).then(resolve, reject);
    });
  } finally {
    await page.close();
  }
}

/** Serves the working directory, and opens the empty page at its root. */
export async function withPage<T>({ adapter, headers }: PageOptions, use: PageUse<T>): Promise<T> {
  const site = await serve('.', headers);
  try {
    const browser = await launch(adapter);
    try {
      return await withTab(browser, async (page, fail) => {
        await page.goto(`${site.origin}/`);
        return use(page, fail);
      });
    } finally {
      await browser.close();
    }
  } finally {
    site.close();
  }
}
