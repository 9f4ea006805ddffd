/** Real workers, with a fault put in front of their script. */
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';
import { afterEach, expect, it } from 'vitest';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';
import * as h from '../../src/index.js';
import { wasmBytesInUse } from './ledger.js';

const system = planted({ rows: 8001, cols: 4003, perRow: 20, slack: 0.1 });
const RealWorker = threads.Worker;

function useWorker(Worker) {
  threads.Worker = Worker;
  syncBuiltinESMExports();
}

afterEach(() => {
  useWorker(RealWorker);
  expect(wasmBytesInUse()).toBe(0);
});

/** Keeps a solver at work until a worker that runs `fault` first has ended, and gives the solve in which it did. */
async function solveWith(fault) {
  let hasEnded = false;
  useWorker(
    class extends RealWorker {
      constructor(url, options) {
        super(new URL(url.href.replace(',', `,${encodeURIComponent(fault)};`)), options);
        this.once('exit', () => {
          hasEnded = true;
        });
      }
    },
  );
  const solver = h.createSolver(h.linearSystem(system), { threads: 2, method: h.surrogateBasic() });
  const x0 = new Float64Array(system.A.cols);
  let result = await solver.solve();
  while (!hasEnded || !result.stages.at(-1).note) {
    await new Promise(setImmediate);
    result = await solver.solve(undefined, { x0 });
  }
  solver.dispose();
  expect([result.status, distance(system, result.x) <= 1e-6]).toEqual(['solved', true]);
  return result;
}

it.each([
  ['throws as it starts', 'throw new Error("no start")', /no start/],
  ['is ended while it waits', 'Atomics.wait = () => process.exit()', /ended/],
  ['dies in the middle of a kernel', 'Atomics.sub = () => process.exit()', /one thread took over/],
])('a solve goes on without a worker that %s, and says so', async (_, fault, cause) => {
  const { stages } = await solveWith(fault);
  expect(stages.at(-1)).toMatchObject({ threads: 1, note: expect.stringMatching(cause) });
});

it('a solve goes on where no worker may be made, and the next one has threads again', async () => {
  useWorker(function forbidden() {
    throw new Error('forbidden');
  });
  const solve = () => h.solve(h.linearSystem(system), { threads: 2, method: h.surrogateBasic() });
  const alone = await solve();
  expect(alone).toMatchObject({
    status: 'solved',
    stages: [{ threads: 1, note: expect.stringMatching(/forbidden/) }],
  });
  useWorker(RealWorker);
  const together = await solve();
  expect([together.stages[0].threads, together.x]).toEqual([2, alone.x]);
});
