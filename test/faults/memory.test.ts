import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FreeList } from '../../src/backend/cpu/free-list.js';
import { sharedDevice } from '../../src/backend/webgpu/device.js';
import { planted } from '../../src/benchmark/planted.js';
import { catalogue } from '../../src/catalogue.js';
import * as h from '../../src/index.js';
import { trialOf } from '../support/known.js';
import { node } from '../support/process.js';
import { SLOW } from '../support/slow.js';
import { JOBS } from './jobs.js';
import { arenas, wasmBytesInUse, withLedger } from './ledger.js';

// biome-ignore format: a matrix
const small = h.linearSystem({ A: [[1, 1], [-1, 2], [0, -1]], upper: [4, 2, -1] });

it('10,000 solves that end in every way leave the memory flat', SLOW, () => {
  const script = `
    import { linearSystem, solve } from 'halfspace';
    const endings = [{}, { maxIterations: 0 }, { signal: AbortSignal.abort() }, { onProgress: () => null.x }];
    const seen = new Set();
    const held = [];
    for (let k = 1; k <= 10_000; k++) {
      const A = [[1, 1], [-1, -1], ...Array(k % 7).fill([k, 1])];
      const problem = linearSystem({ A, upper: A.map((_, i) => (i === 0 || k % 33 === 0 ? -1 : 2)) });
      seen.add(await solve(problem, endings[k % 4]).then(({ status }) => status, ({ name }) => name));
      if (k % 5000 > 0) continue;
      gc();
      held.push(process.memoryUsage().heapUsed);
    }
    console.log(JSON.stringify([[...seen].sort(), (held[1] - held[0]) / 5000]));`;
  // With no compilers or sweepers at work, the heap holds data alone. Each leaked closure or array would be on it.
  const flags = ['--expose-gc', '--no-opt', '--no-sparkplug', '--single-threaded-gc'];
  const [endings, bytesPerSolve] = JSON.parse(node([...flags, '--input-type=module', '-e', script]));
  expect(endings).toEqual(['TypeError', 'aborted', 'infeasible', 'iteration-limit', 'solved']);
  expect(bytesPerSolve).toBeLessThan(32);
});

/** `SOAK=10000` makes this the full soak, which takes half a minute on a software adapter. */
const SOLVES = Number(process.env.SOAK ?? 1000);

it(
  'many solves on WebGPU leave no buffer, and a kept solver makes no more after its first',
  SLOW,
  async () => {
    const ledger = withLedger(await sharedDevice());
    const options = { device: ledger.device, backend: 'webgpu', maxIterations: 1 };
    const solver = h.createSolver(small, { ...options, x0: [9, 9] });
    const [steps, live] = [new Set(), new Set()];
    for (let round = 0; round < SOLVES / 100; round++) {
      const before = ledger.made;
      steps.add((await solver.solve({ xUpper: 10 + round }, { x0: [9, 9] })).iterations);
      if (round > 0) expect(ledger.made).toBe(before);
      const results = await Promise.all(Array.from({ length: 99 }, () => h.solve(small, options)));
      for (const { iterations } of results) steps.add(iterations);
      live.add(ledger.live.size);
    }
    solver.dispose();
    expect([[...steps], live.size]).toEqual([[1], 1]);
    await expect.poll(() => ledger.live.size).toBe(0);
  },
);

it('no method allocates again when a kept solver runs it again', SLOW, async () => {
  const growing = [];
  for (const entry of catalogue) {
    const { method, instances } = trialOf(entry);
    const [[problem, , start]] = instances;
    const solver = h.createSolver(problem, { method, backend: 'cpu', tolerance: 0, maxIterations: 3 });
    const held = [];
    for (const _ of [1, 2, 3, 4]) {
      await solver.solve(undefined, start);
      held.push(wasmBytesInUse());
    }
    solver.dispose();
    await new Promise(setImmediate);
    if (held[3] !== held[2]) growing.push(entry.id);
  }
  expect([growing, wasmBytesInUse()]).toEqual([[], 0]);
});

it('no method goes back to the memory of a back end that has failed', async () => {
  const failure = new h.BackendError('failed');
  const onProgress = () => {
    throw failure;
  };
  for (const entry of catalogue) {
    const { method, instances } = trialOf(entry);
    const [[problem, , start]] = instances;
    const solver = h.createSolver(problem, {
      method,
      backend: 'cpu',
      tolerance: 0,
      maxIterations: 1,
      ...start,
    });
    await expect(solver.solve(undefined, { onProgress }), entry.id).rejects.toBe(failure);
    expect((await solver.solve()).iterations, entry.id).toBe(1);
    solver.dispose();
  }
  await expect.poll(wasmBytesInUse).toBe(0);
});

it('a crowd of solves shares a few memories, and each gives the bits that it gives alone', SLOW, async () => {
  const alone = [];
  for (const [, job] of JOBS) alone.push((await job({})).x);
  let most = 0;
  const onProgress = () => {
    most = Math.max(most, arenas().filter(({ users }) => users > 0).length);
  };
  const crowd = Array.from({ length: 6 }, () => JOBS.map(([, job]) => job({ onProgress })));
  for (const results of crowd) expect((await Promise.all(results)).map(({ x }) => x)).toEqual(alone);
  expect(most).toBe(16);
  await expect.poll(wasmBytesInUse).toBe(0);
});

it('a crowd of large solves shares a few workers', async () => {
  const large = h.linearSystem(planted({ rows: 8001, cols: 4003, perRow: 20, slack: 0.5 }));
  const solve = () => h.solve(large, { threads: 2, method: h.surrogateBasic() });
  let started = 0;
  const count = () => started++;
  process.on('worker', count);
  const [first, ...others] = await Promise.all(Array.from({ length: 12 }, solve));
  process.off('worker', count);
  expect([first.status, started]).toEqual(['solved', 3]);
  for (const { x } of others) expect(x).toEqual(first.x);
});

it("a callback's arrays stay alive while it makes memory grow, even in a crowd", async () => {
  const wide = h.logistic({
    A: h.identity(2 ** 16),
    labels: Array.from({ length: 2 ** 16 }, (_, k) => k % 2),
  });
  let calls = 0;
  const F = (x, out) => {
    if (calls++ === 400) h.checkDerivatives(wide, new Float64Array(2 ** 16));
    out.set([x[0] + x[1] - 3, x[1] - x[0]]);
  };
  const problem = h.variationalInequality({ F, over: h.ball({ radius: 1 }), dimension: 2 });
  const results = await Promise.all(Array.from({ length: 40 }, () => h.solve(problem)));
  expect(calls).toBeGreaterThan(400);
  for (const { x, status } of results) expect([status, x]).toEqual(['solved', results[0].x]);
});

it('blocks never overlap, and all bytes come back in one piece', () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3), fc.option(fc.nat(100), { freq: 3 }))), (moves) => {
      const [free, held] = [new FreeList(), [[], [], [], []]];
      for (const [user, bytes] of moves) {
        if (bytes === null) free.giveBack(held[user].splice(0));
        else held[user].push(free.take(bytes));
        const blocks = held
          .flat()
          .filter(({ start, end }) => end > start)
          .sort((a, b) => a.start - b.start);
        expect(blocks.every(({ start }, k) => k === 0 || start >= blocks[k - 1].end)).toBe(true);
      }
      for (const blocks of held) free.giveBack(blocks);
      expect([free.usedBytes, free.take(1e9).start]).toEqual([0, 0]);
    }),
    { seed: 1 },
  ));

it('refuses sizes that no memory holds, before allocating', () => {
  const huge = 2 ** 31 - 1;
  for (const make of [
    () => h.coo({ rows: huge, cols: 1, rowIndex: [], colIndex: [], values: [] }),
    () => h.csr({ rows: 1, cols: huge, rowPtr: [0, 0], colIndex: [], values: [] }),
    () => h.operator({ rows: huge, cols: 1, apply() {}, adjoint() {} }),
    () => h.identity(huge),
    () => h.feasibility({ sets: [h.simplex()], dimension: huge }),
    () => h.variationalInequality({ F() {}, over: h.simplex(), dimension: huge }),
  ])
    expect(make).toThrow(/from 0 to 134217728/);
});

it('a problem beyond the memory of WebAssembly rejects with its size, and the next one is solved', async () => {
  const f = h.leastSquares({ A: h.identity(30_000), b: new Float64Array(30_000).fill(1) });
  const crowded = h.solve(h.minimize({ f }), { method: h.sclProxLbfgs({ memory: 20_000 }) });
  await expect(crowded).rejects.toThrow(/needs \d+ MiB of WebAssembly memory/);
  expect([(await h.solve(small)).status, wasmBytesInUse()]).toEqual(['solved', 0]);
});
