/** Races the back ends on the main jobs, small, in headless Firefox: `npm run firefox`. */
import puppeteer from 'puppeteer-core';
import type { Lap } from '../src/benchmark/race.js';
import { reportOf } from '../src/benchmark/report.js';
import { machineName } from '../src/cli/machine.js';
import { secondDriver } from './adapter.js';
import { ISOLATED, serve, withTab } from './browser.js';
import { onPath } from './chromium.js';

const PATIENCE_MS = 240_000;
const PREFERENCES = {
  'dom.webgpu.enabled': true,
  'dom.webgpu.workers.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  // The page is on 127.0.0.1, and nothing else may be reached.
  'app.update.enabled': false,
  'app.update.disabledForTesting': true,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'toolkit.telemetry.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
};

/** Runs in the page. Only a worker gets threads. */
function raceInWorker(): Promise<{ adapter: string; laps: Lap[] } | { error: string }> {
  return new Promise((resolve) => {
    const worker = new Worker('/worker.js', { type: 'module' });
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => resolve({ error: message ?? 'The worker did not load.' });
  });
}

const executablePath = process.env.FIREFOX_PATH || onPath('firefox');
if (!executablePath) {
  console.error('Put firefox on the PATH, or name it in FIREFOX_PATH.');
  process.exit(1);
}
const { name, env } = await secondDriver();
console.error(`Firefox is given ${name}.`);
const browser = await puppeteer.launch({
  browser: 'firefox',
  executablePath,
  env,
  extraPrefsFirefox: PREFERENCES,
  protocolTimeout: PATIENCE_MS,
});
const site = await serve('test/runtimes/dist', ISOLATED);
try {
  const reply = await withTab(browser, async (page) => {
    await page.goto(`${site.origin}/`);
    return page.evaluate(raceInWorker);
  });
  if ('error' in reply) throw new Error(reply.error);
  const { adapter, laps } = reply;
  console.log(reportOf({ machine: machineName(), runtime: await browser.version(), adapter }, laps));
  process.exitCode = laps.every(({ agrees }) => agrees) ? 0 : 1;
} finally {
  await browser.close();
  site.close();
}
