/** npm run bench -- [SUITE...] [--only node|chromium] [--out FILE] */
import { mkdir, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { ISOLATED, withPage } from '../scripts/browser.js';
import { namesSoftware, type Table, toMarkdown } from '../src/benchmark/measure.js';
import { machineName } from '../src/cli/machine.js';
import { papersSuite } from './papers/suite.js';
import { findSetting, PORTABLE_SUITES, type Suite } from './portable.js';
import { batchSuite } from './suites/batch.js';
import { denseSuite } from './suites/dense.js';
import { fitSuite } from './suites/fit.js';
import { gpuJsSuite } from './suites/gpu-js.js';
import { hardSuite } from './suites/hard.js';
import { hostSuite } from './suites/host.js';
import { largeSuite } from './suites/large.js';
import { methodsSuite } from './suites/methods.js';
import { netlibSuite } from './suites/netlib.js';
import { peersSuite } from './suites/peers.js';
import { qpSuite } from './suites/qp.js';
import { readersSuite } from './suites/readers.js';
import { sizesSuite } from './suites/sizes.js';
import { smallSuite } from './suites/small.js';
import { splitSuite } from './suites/split.js';
import { thinSuite } from './suites/thin.js';
import { tomographySuite } from './suites/tomography.js';

interface Report {
  runtime: string;
  adapter?: string;
  tables: Table[];
}

const SUITES: Readonly<Record<string, Suite>> = {
  ...PORTABLE_SUITES,
  peers: peersSuite,
  host: hostSuite,
  dense: denseSuite,
  batch: batchSuite,
  sizes: sizesSuite,
  gpujs: gpuJsSuite,
  methods: methodsSuite,
  netlib: netlibSuite,
  large: largeSuite,
  qp: qpSuite,
  small: smallSuite,
  thin: thinSuite,
  hard: hardSuite,
  split: splitSuite,
  tomography: tomographySuite,
  fit: fitSuite,
  readers: readersSuite,
  papers: papersSuite,
};

function exitWithUsage(): never {
  console.error(
    `Usage: npm run bench -- [${Object.keys(SUITES).join('] [')}] [--only node|chromium] [--out FILE]`,
  );
  process.exit(1);
}

function orUsage<Parsed>(parse: () => Parsed): Parsed {
  try {
    return parse();
  } catch {
    return exitWithUsage();
  }
}

const { values: flags, positionals } = orUsage(() =>
  parseArgs({
    allowPositionals: true,
    options: { only: { type: 'string' }, out: { type: 'string', default: 'bench/results/latest.json' } },
  }),
);
const chosen = positionals.length > 0 ? positionals : Object.keys(SUITES);
if (chosen.some((name) => !(name in SUITES)) || ![undefined, 'node', 'chromium'].includes(flags.only))
  exitWithUsage();

const machine = machineName();
const reports: Report[] = [];

function publish(report: Report): void {
  if (reports.at(-1)?.runtime !== report.runtime) {
    console.log(`## ${report.runtime} on ${machine}; WebGPU adapter: ${report.adapter ?? 'none'}\n`);
  }
  for (const table of report.tables) console.log(toMarkdown(table));
  reports.push(report);
}

/** Runs in the page. */
function inWorker(suite: string): Promise<Omit<Report, 'runtime'>> {
  const worker = new Worker('/bench/dist/worker.js', { type: 'module' });
  worker.postMessage(suite);
  return new Promise<Report>((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
    worker.onerror = () => reject(new Error('The benchmark worker did not start'));
  }).finally(() => worker.terminate());
}

const setting = await findSetting(await createRequire(import.meta.url)('highs')());
for (const name of flags.only === 'chromium' ? [] : chosen) {
  publish({
    runtime: `Node ${process.versions.node}`,
    adapter: setting.adapter,
    tables: await SUITES[name](setting),
  });
}

const portable = flags.only === 'node' ? [] : chosen.filter((name) => name in PORTABLE_SUITES);
if (portable.length > 0) {
  const hasGpu = setting.adapter && !namesSoftware(setting.adapter);
  await withPage({ adapter: hasGpu ? 'native' : 'software', headers: ISOLATED }, async (page) => {
    const runtime = await page.browser().version();
    for (const name of portable) publish({ runtime, ...(await page.evaluate(inWorker, name)) });
  });
}

await mkdir(dirname(flags.out), { recursive: true });
await writeFile(
  flags.out,
  `${JSON.stringify({ version: 1, date: new Date(), machine, reports }, null, 2)}\n`,
);
process.stdout.write(`Wrote ${flags.out}\n`, () => process.exit());
