import { secondDriver } from '../../scripts/adapter.js';
import { JOBS, USUAL_NONZEROS } from '../../src/benchmark/jobs.js';
import type { Row, Table } from '../../src/benchmark/measure.js';
import { namesSoftware } from '../../src/benchmark/measure.js';
import { inChild } from '../child.js';
import type { Share } from '../host/share.js';
import type { Setting } from './setting.js';

const LONGEST_SECONDS = 3600;
const BOUND =
  "These are upper bounds on what any GPU could gain, and no GPU's speed: the device's own work counts as free.";

/**
 * The main jobs on the CPU back end, against the host's share of them on WebGPU. The recordings at the larger size take a
 * software adapter many minutes. A scan stores no matrix, and has one size.
 */
export async function hostSuite({ adapter }: Setting): Promise<Table[]> {
  if (!adapter) return [{ title: "The host's share", rows: [], notes: ['It needs a WebGPU adapter.'] }];
  // In software, lavapipe records ten times as fast as SwiftShader.
  const { name: driver, env } = namesSoftware(adapter)
    ? await secondDriver()
    : { name: adapter, env: process.env };
  const rows: Row[] = [];
  const profiles: Row[] = [];
  for (const [index, { name }] of JOBS.entries()) {
    let firstMs = 0;
    for (const nonzeros of name === 'CT' ? [USUAL_NONZEROS] : [USUAL_NONZEROS, 10 * USUAL_NONZEROS]) {
      const job = { job: name, nonzeros };
      const found = inChild<Share>('hostShare', [index, nonzeros], LONGEST_SECONDS, env);
      if (typeof found === 'string') throw new Error(`${name}: ${found}`);
      const { cpuMs, hostMs, autoMs, abortMs, megabytesUp, stats, phases } = found;
      firstMs ||= hostMs;
      rows.push({
        ...{
          ...job,
          'CPU ms': cpuMs,
          'host ms': hostMs,
          'most gain': cpuMs / hostMs,
          growth: hostMs / firstMs,
        },
        ...{
          "'auto' over CPU": autoMs / cpuMs,
          'abort ms, CPU': abortMs.cpu,
          'abort ms, adapter': abortMs.webgpu,
        },
        ...{ 'MB up': megabytesUp, ...stats },
      });
      const inMs = Object.entries(phases).map(([phase, share]) => [phase, share * hostMs]);
      profiles.push({ ...job, ...Object.fromEntries(inMs) });
    }
  }
  return [
    { title: "The host's share of a solve on WebGPU", rows, notes: [BOUND, `Recorded on ${driver}.`] },
    { title: 'Its milliseconds by phase', rows: profiles, notes: [] },
  ];
}
