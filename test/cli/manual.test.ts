/** Runs each `halfspace` line of the manual's pages on files, and checks the benchmark that one of them prints. */
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { JOBS } from '../../src/benchmark/jobs.js';
import { formatNpy } from '../../src/io/tables/npy.js';
import { BACKENDS } from '../support/backends.js';
import { CLI, scratchFolder } from './command.js';

const file = scratchFolder();
const fixture = (name) => readFileSync(`test/fixtures/${name}`);
file('model.lp', fixture('diet.lp'));
file('model.mps.gz', gzipSync(fixture('diet.mps')));
file('A.mtx', fixture('small.mtx'));
file('b.csv', '-1\n3.5\n');
file('sinogram.npy', formatNpy({ rows: 4, cols: 8, values: new Float64Array(32) }));
file('scanner.json', JSON.stringify({ anglesDeg: { step: 45, count: 4 }, detectorCount: 8 }));

const commands = ['files', 'command-line']
  .flatMap((page) => readFileSync(`docs/${page}.md`, 'utf8').match(/```sh\n.*?```/gs) ?? [])
  .flatMap((block) => block.match(/^halfspace [^#\n]*/gm) ?? []);
const isBench = (command) => command.startsWith('halfspace bench');

/** Throws unless the process ends by itself, with the code 0. */
const run = (command) =>
  execSync(command.replace('halfspace', `"${process.execPath}" "${CLI}"`), {
    cwd: file('.'),
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 120_000,
  });

it.each(commands.filter((command) => !isBench(command)))('%s', (command) =>
  expect(run(command)).not.toBe(''),
);

it('halfspace bench times each back end, and calls a software adapter by its name', () => {
  const { version, adapter, solves, notes, runtime, jobs, agree } = JSON.parse(run(commands.find(isBench)));
  const isSoftware = /software/.test(adapter);
  const hardware = { cpu: 'CPU', webgpu: isSoftware ? 'software adapter' : 'GPU' };
  expect([version, notes.some((note) => note.includes('not of a GPU'))]).toEqual([1, isSoftware]);
  expect(solves).toMatchObject(
    BACKENDS.map((backend) => ({
      backend,
      hardware: hardware[backend],
      status: 'solved',
      ms: expect.any(Number),
    })),
  );
  expect([runtime, agree]).toEqual([`Node ${process.versions.node}`, true]);
  expect(jobs).toMatchObject(
    JOBS.flatMap(({ name }) =>
      [...BACKENDS, 'auto'].map((backend) => ({ job: name, backend, agrees: true, ms: expect.any(Number) })),
    ),
  );
  const report = run('halfspace bench --quick --backend cpu');
  expect(report).toMatch(/5000 x 2500.*\| cpu +\| CPU +\| solved/);
  expect(report).toMatch(/\| CT .*\| cpu +\| CPU, 1 thread .*All 5 answers agree.*Machine: .*Runtime: Node/s);
});
