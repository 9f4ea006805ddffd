/** A short benchmark for an installed package. The full ones in bench/ use the same systems, timing and check. */
import { Command, Option } from 'commander';
import type { BackendName } from '../backend/backend.js';
import { adapterName, isSoftware, sharedDevice } from '../backend/webgpu/device.js';
import { adapterCaveat, type Table, toMarkdown } from '../benchmark/measure.js';
import { HEADLINE, nameOf, planted, type Shape } from '../benchmark/planted.js';
import { type Lap, type RaceSettings, raceBackends, SMALL_RACE } from '../benchmark/race.js';
import { reportOf, verdictOf } from '../benchmark/report.js';
import { TOLERANCE, timeSolve } from '../benchmark/timed-solve.js';
import { messageOf } from '../common/errors.js';
import { machineName, runtimeName } from './machine.js';
import { BAD_INPUT, tell } from './output.js';
import { toNumber } from './running.js';

/** Rises only when a field of the JSON changes its meaning or goes away. */
const VERSION = 1;

interface Flags {
  backend?: BackendName;
  threads?: number;
  quick?: boolean;
  json?: boolean;
}

/** What does the work. Times on a software adapter say nothing about a GPU. */
type Hardware = 'CPU' | 'GPU' | 'software adapter';

export function benchCommand(): Command {
  return new Command('bench')
    .description('race the back ends of this machine, check that they agree, and print a report')
    .addOption(new Option('--backend <name>', 'only this one').choices(['cpu', 'webgpu']))
    .option('--threads <count>', 'CPU threads', toNumber)
    .option('--quick', 'only the smallest sizes')
    .option('--json', 'print the figures as one JSON object')
    .action(run);
}

async function runRace(settings: RaceSettings): Promise<Lap[]> {
  const laps: Lap[] = [];
  for await (const lap of raceBackends(settings)) {
    process.stderr.write(`${lap.backend}: ${lap.job}\n`);
    laps.push(lap);
  }
  return laps;
}

async function run({ backend: wanted, threads, quick, json }: Flags): Promise<void> {
  const notes = [
    `Each solve goes from bare arrays to a point that is checked to ${TOLERANCE}. Its time is the median of up to 15 runs.`,
  ];
  const device =
    wanted === 'cpu'
      ? undefined
      : await sharedDevice().catch((error: unknown) => {
          if (wanted) throw error;
          notes.push(`WebGPU was not measured. ${messageOf(error)}`);
        });
  const entrants: [BackendName, Hardware][] = wanted === 'webgpu' ? [] : [['cpu', 'CPU']];
  if (device) entrants.push(['webgpu', isSoftware(device) ? 'software adapter' : 'GPU']);
  const adapter = device ? adapterName(device) : undefined;
  notes.push(...adapterCaveat(adapter));

  const rows: Table['rows'] = [];
  for (const [backend, hardware] of entrants) {
    const shapes: readonly Shape[] =
      quick || hardware === 'software adapter' ? HEADLINE.slice(0, 1) : HEADLINE;
    for (const shape of shapes) {
      const system = nameOf(shape);
      process.stderr.write(`${backend}: ${system}\n`);
      const { ms, firstMs, value } = await timeSolve(planted(shape), { backend, threads });
      const { status, iterations, residual } = value;
      rows.push({ system, backend, hardware, status, iterations, residual, firstMs, ms });
    }
  }
  const jobs = await runRace({ adapter, threads, lanes: wanted && [wanted], ...(quick && SMALL_RACE) });
  const agree = jobs.every(({ agrees }) => agrees);

  const [machine, runtime] = [machineName(), runtimeName()];
  const title = `${runtime} on ${machine}${adapter ? `; WebGPU adapter: ${adapter}` : ''}`;
  const report = { version: VERSION, node: process.versions.node, machine, adapter, solves: rows, notes };
  const markdown = `${toMarkdown({ title, rows, notes })}\n${reportOf({ machine, runtime, adapter }, jobs)}`;
  process.stdout.write(json ? `${JSON.stringify({ ...report, runtime, jobs, agree })}\n` : markdown);
  if (agree) return;
  tell('error', verdictOf(jobs));
  process.exitCode = BAD_INPUT;
}
