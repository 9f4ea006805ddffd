/** On WebGPU, neighbouring formulas share dispatches. That must change no result. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { openCpu } from '../../src/backend/cpu/cpu-backend.js';
import { callsOf, when } from '../../src/backend/kernel.js';
import { entryOf, slice } from '../../src/backend/memory.js';
import { planted } from '../../src/benchmark/planted.js';
import * as h from '../../src/index.js';
import { compute, store } from '../../src/kernels/compute.js';
import { LoadedObjective } from '../../src/methods/proximal/loaded-objective.js';
import { ConjugateGradients } from '../../src/numerics/iterative/conjugate-gradients.js';
import { openGpu, runAndRead, upload, using } from '../support/backends.js';
import { expectNear, randomVector } from '../support/numbers.js';

const N = 200;
const A = h.csr(planted({ rows: N, cols: N, perRow: 3, slack: 0 }).A);
// They are continuous and bounded, so f32 stays near f64 however they are chained.
const FORMULAS = [
  'u = clamp(v - s * w, -2, 2)',
  'u = (u + v) / 2',
  'u = clamp(Av, -2, 2)',
  'let all = sum(u * v)\ns = all / 800',
  'u = (v + s) / 2\nt = largest(w / 2)',
  's = clamp(s + t, -1, 1)',
  'gate = 0',
];

/** Some of its vectors overlap in part, and one of its scalars is an entry of a vector. */
function chain(backend, picks) {
  const whole = upload(backend, randomVector(4 * N, 1));
  const vectors = [0, N, 2 * N, 2.5 * N].map((start) => slice(whole, start, start + N));
  const scalars = [backend.scalar(0.5), backend.scalar(-0.25), entryOf(whole, N + 70)];
  const gate = backend.scalar(1);
  const loaded = A.load(backend);
  const steps = picks.map(([formula, first, last, [i, j]]) => {
    const [u, v, w] = [vectors[last], vectors[first], vectors[1 - first]];
    // A formula that both writes a vector and reads an entry of it would race with itself.
    const [s, t] = formula < 5 ? [scalars[i % 2], scalars[1 - (i % 2)]] : [scalars[i], scalars[j]];
    if (formula === 2)
      return last === first ? [] : [store(loaded.times(v), u), compute(backend, { u }, 'u = u / 4')];
    return compute(backend, { u, v, w, s, t, gate }, FORMULAS[formula]);
  });
  return { step: when(gate, steps), outputs: [whole, ...scalars] };
}

it('any chain of formulas gives what it gives one call at a time', async () => {
  const formula = fc.constantFrom(0, 0, 1, 1, 2, 3, 3, 4, 4, 5, 5, 6);
  const pick = fc.tuple(formula, fc.nat(1), fc.nat(3), fc.shuffledSubarray([0, 1, 2], { minLength: 2 }));
  const calls = { fused: 0, apart: 0 };
  for (const picks of fc.sample(fc.array(pick, { minLength: 6, maxLength: 6 }), { seed: 1, numRuns: 40 })) {
    const [plain, fused] = await Promise.all(
      [() => openCpu(0), () => openGpu({ arraysPerCall: 8 })].map((open) =>
        using(open, async (backend) => {
          const { step, outputs } = chain(backend, picks);
          if (backend.name === 'webgpu') {
            calls.fused += callsOf(step).length;
            calls.apart += step.flatMap(callsOf).length;
          }
          return (await runAndRead(backend, step, ...outputs)).flatMap((values) => [...values]);
        }),
      ),
    );
    expectNear(fused, plain, 1e-4);
  }
  expect(calls.fused).toBeLessThan(0.8 * calls.apart);
});

const { A: large, upper } = planted({ rows: 600, cols: 300, perRow: 4, slack: 0 });
const split = h.splitFeasibility({
  sets: [h.box({ lower: -1 })],
  outputs: [{ A: large, sets: [h.point(upper)] }],
});

it.each([
  ['surrogateBasic', 4, h.surrogateBasic(), h.linearSystem({ A: large, lower: upper, upper })],
  ['cq', 2, h.cq(), split],
  ['cqAccelerated', 4, h.cqAccelerated(), split],
])('a step of %s takes %i dispatches', async (_, dispatches, method, problem) => {
  const counts = [];
  for (const maxIterations of [2, 12])
    counts.push((await h.solve(problem, { backend: 'webgpu', method, maxIterations })).stats.dispatches);
  expect((counts[1] - counts[0]) / 10).toBe(dispatches);
});

it('a preconditioned pass of conjugate gradients on a logistic fit takes at most 6 dispatches', () =>
  using(openGpu, async (backend) => {
    const f = h.logistic({ A: large, labels: upper.map(Math.sign), ridge: 0.01 });
    const space = new LoadedObjective(h.minimize({ f }).prepare(), backend, 'diagonal');
    const { oracle, norm, state } = space;
    const shifted = (d, out) => [
      oracle.hessianTimes(d, out),
      space.compute({ out, Bd: norm.times(d) }, 'out = out + Bd'),
    ];
    const cg = new ConjugateGradients(backend, 300, shifted, norm.solve);
    backend.bind([oracle.gradient(state.x, cg.b), oracle.expand(state.x)])();
    const before = backend.stats.dispatches;
    const { steps } = await cg.solve({ relative: 1e-3 }, 16, async () => {});
    expect([steps > 1, backend.stats.dispatches - before <= 6 * 16 + 2]).toEqual([true, true]);
  }));
