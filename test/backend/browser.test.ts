/** The built library in Chromium, from a plain module import. */
import { expect, it } from 'vitest';
import { ISOLATED, withPage } from '../../scripts/browser.js';
import { planted } from '../../src/benchmark/planted.js';
import { distance } from '../../src/benchmark/system.js';

const system = planted({ rows: 8001, cols: 4003, perRow: 20, slack: 0.5 });
const plain = (value) =>
  JSON.stringify(value, (_, entry) => (ArrayBuffer.isView(entry) ? [...entry] : entry));

/** Text, because the test runner would rewrite a function's import. */
const solving = (options) => `(async () => {
  const { linearSystem, solve, surrogateBasic } = await import(location.origin + '/dist/index.js');
  const options = { method: surrogateBasic(), tolerance: 1e-9, threads: 2, ...${plain(options)} };
  const result = await solve(linearSystem(${plain(system)}), options);
  return { ...result, x: [...result.x] };
})()`;

const inWorker = (code) => `new Promise((resolve, reject) => {
  const script = ${JSON.stringify(`${code}.then(postMessage, (error) => postMessage({ message: error.message }))`)};
  const worker = new Worker(URL.createObjectURL(new Blob([script], { type: 'text/javascript' })), { type: 'module' });
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = reject;
})`;

function expectSolved(result, stage) {
  expect(result, result.message).toMatchObject({ status: 'solved', stages: [stage] });
  expect(distance(system, result.x)).toBeLessThanOrEqual(1e-9);
}

it.each([
  ['the page', "setTimeout(() => { throw new Error('stray'); })"],
  ['a promise', "void Promise.reject(new Error('stray'))"],
  ['a worker', `void new Worker(URL.createObjectURL(new Blob(["throw new Error('stray')"])))`],
])('an uncaught error in %s ends a test that would wait for ever', async (_, script) => {
  const waiting = withPage({ adapter: 'none' }, async (page) => {
    await page.evaluate(script);
    await page.waitForSelector('#never', { timeout: 0 });
  });
  await expect(waiting).rejects.toThrow('stray');
});

it('solves on WebGPU', () =>
  withPage({}, async (page) =>
    expectSolved(await page.evaluate(solving({ backend: 'webgpu' })), { backend: 'webgpu' }),
  ));

it('solves a program and a problem of sets on WebGPU', () =>
  withPage({}, async (page) => {
    const statuses = await page.evaluate(`(async () => {
      const h = await import(location.origin + '/dist/index.js');
      const blur = h.convolution({ shape: [4, 6], kernel: [[0.5, 0.5]] });
      const outputs = [
        { A: blur, sets: [h.ball({ center: 0.04, radius: 0.1 }), h.ball({ center: 0.05, radius: 0.1 })] },
        { A: h.fft({ shape: [4, 6] }), sets: [h.l1Ball({ radius: 0.5 })] },
      ];
      const results = [
        await h.solve(h.linearProgram({ A: [[1, 2]], upper: 4, xLower: 0, cost: [-1, -1] }), { backend: 'webgpu', method: h.halpernPdhg() }),
        await h.solve(h.splitFeasibility({ sets: [h.simplex()], outputs }), { backend: 'webgpu', x0: [9, ...Array(23).fill(0)], tolerance: 1e-4 }),
      ];
      return results.map(({ status, stages }) => [status, ...stages.map(({ backend }) => backend)].join());
    })()`);
    expect(statuses).toEqual(['solved,webgpu', 'solved,webgpu']);
  }));

it('with no adapter, solves on one CPU thread and says why, but refuses a request for WebGPU', () =>
  withPage({ adapter: 'none' }, async (page) => {
    const note = expect.stringContaining('not cross-origin isolated');
    expectSolved(await page.evaluate(solving({})), { backend: 'cpu', threads: 1, note });
    await expect(page.evaluate(solving({ backend: 'webgpu' }))).rejects.toThrow(/WebGPU.*backend: 'cpu'/);
  }));

it('on an isolated page, uses threads in a worker but not on the main thread', () =>
  withPage({ adapter: 'none', headers: ISOLATED }, async (page) => {
    expectSolved(await page.evaluate(inWorker(solving({}))), { backend: 'cpu', threads: 2 });
    expectSolved(await page.evaluate(solving({})), {
      threads: 1,
      note: expect.stringContaining('main thread'),
    });
  }));
