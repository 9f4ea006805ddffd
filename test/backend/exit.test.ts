/** The built package in a process of its own, which must end by itself and at once. */
import { expect } from 'vitest';
import { BACKENDS } from '../support/backends.js';
import { node } from '../support/process.js';
import { eachSlowIf } from '../support/slow.js';

const RUNS = {
  solve: 'await h.solve(problem, options)',
  'a solver that is never disposed of': 'await h.createSolver(problem, options).solve()',
};

eachSlowIf(
  ([run, backend]) => backend === 'webgpu' && run !== 'solve',
  BACKENDS.flatMap((backend) => Object.keys(RUNS).map((run) => [run, backend])),
)('%s on %s survives garbage collection, and leaves nothing to wait for', (run, backend) => {
  const input = `
      import * as h from 'halfspace';
      const A = h.dense({ rows: 400, cols: 500, values: new Float64Array(200_000).map((_, k) => Math.sin(k * k)) });
      const problem = h.linearSystem({ A, upper: -0.1 });
      const options = { backend: '${backend}', threads: 2, tolerance: 1e-3, method: h.surrogateBasic() };
      ${RUNS[run]};
      gc();
      const { status, stages } = ${RUNS[run]};
      // This fires only if something else keeps the process alive, such as the wait for an idle arena.
      setTimeout(() => console.log('held by', process.getActiveResourcesInfo()), 2500).unref();
      console.log(status, ...stages.flatMap(({ backend, threads }) => [backend, threads]));`;
  expect(node(['--expose-gc', '--input-type=module'], { input })).toBe(
    `solved ${backend} ${backend === 'cpu' ? 2 : undefined}\n`,
  );
});
