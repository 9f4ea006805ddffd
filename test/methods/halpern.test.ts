/** The re-centred steps on a back end are the plain iteration, written here as the paper has it. */
import { it } from 'vitest';
import { planted } from '../../src/benchmark/planted.js';
import { csr, leastViolation, linearProgram } from '../../src/index.js';
import { HalpernSteps } from '../../src/methods/primal-dual/halpern-steps.js';
import { using, VARIANTS } from '../support/backends.js';
import { dot, expectNear, randomVector } from '../support/numbers.js';

const { A: arrays, upper } = planted({ rows: 71, cols: 43, perRow: 5, slack: 0.1 });
const A = csr(arrays);
const lower = upper.map((bound, i) => [bound, bound - 1, -Infinity][i % 3]);
const system = {
  A,
  lower,
  upper,
  xLower: -0.5,
  xUpper: randomVector(43, 1).map((v) => (v > 0 ? v : Infinity)),
};
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

function plainSteps({ cost, softness }, tau, sigma, anchor, count) {
  let { x, y } = anchor;
  for (let k = 0; ; k++) {
    const ATy = A.transposeTimes(y);
    const xPlus = x.map((v, j) =>
      clamp(v - tau[j] * ((cost?.[j] ?? 0) + ATy[j]), system.xLower, system.xUpper[j]),
    );
    const s = A.times(xPlus.map((v, j) => 2 * v - x[j])).map((v, i) => y[i] / sigma[i] + v);
    const yPlus = s.map((v, i) => (v - clamp(v, lower[i], upper[i])) / (1 / sigma[i] + (softness?.[i] ?? 0)));
    if (k === count - 1) {
      const [dx, dy] = [xPlus.map((v, j) => v - x[j]), yPlus.map((v, i) => v - y[i])];
      const squares =
        dot(
          dx,
          dx.map((v, j) => v / tau[j]),
        ) +
        dot(
          dy,
          dy.map((v, i) => v / sigma[i]),
        );
      return { x: xPlus, y: yPlus, r: Math.sqrt(squares - 2 * dot(dy, A.times(dx))) };
    }
    const mix = (plus, z, z0) => plus.map((v, i) => ((k + 1) / (k + 2)) * (2 * v - z[i]) + z0[i] / (k + 2));
    [x, y] = [mix(xPlus, x, anchor.x), mix(yPlus, y, anchor.y)];
  }
}

it.each(VARIANTS)('two windows give the plain iterates on $name', async ({ name, open }) => {
  const problems = [
    linearProgram({ ...system, cost: randomVector(43, 2) }),
    leastViolation({ ...system, weights: randomVector(71, 3).map((v) => 2 + v), hard: [0, 1, 2] }),
  ];
  for (const problem of problems) {
    const { task, candidate } = problem.prepare().start({});
    const anchor = { x: candidate.x, y: randomVector(71, 4).map(Math.abs) };
    const scaled = await task.matrix.scaled(async () => {});
    const [tau, sigma] = [
      scaled.scales.cols.map((c) => 0.7 * c * c),
      scaled.scales.rows.map((r) => 1.2 * r * r),
    ];
    await using(open, async (backend) => {
      const steps = new HalpernSteps(task, scaled, backend);
      const { step, measure, reads } = steps.recipe;
      const window = async (from, length) => {
        steps.centre(task, { anchor, ...from }, 0.7, 1.2);
        for (let place = 0; place < length; place++) step(place);
        backend.bind(measure)();
        const [[k], ...values] = await backend.read([steps.state.k, ...reads]);
        return { ...steps.decode(values), k };
      };
      const first = await window({ z: anchor, image: anchor, k: 0 }, 7);
      const { image, k, r } = await window(first, 6);
      const expected = plainSteps(task, tau, sigma, anchor, 13);
      const { r: r0 } = plainSteps(task, tau, sigma, anchor, 1);
      const accuracy = name.startsWith('cpu') ? 1e-12 : 2e-5;
      expectNear(
        [...image.x, ...image.y, r, first.r0, k],
        [...expected.x, ...expected.y, expected.r, r0, 13],
        accuracy,
      );
    });
  }
});
