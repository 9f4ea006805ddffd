/** Early iterates and counts of steps, against an independent computation in f64. */
import { describe, expect, it } from 'vitest';
import * as h from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import {
  cosine,
  cubicInCube,
  exponentials,
  game,
  net,
  signal,
  sun,
  twoPairs,
  twoPlanes,
} from '../support/instances/variational.js';
import { expectNear } from '../support/numbers.js';
import { eachSlowIf, SLOW, slowIf } from '../support/slow.js';

const [both, first] = [h.inclusion({ pairs: twoPairs }), h.inclusion(twoPairs[0])];
const tuned = { firstStep: 0.5, previous: [0, 0, 0], anchor: cosine };
const nearPoint = (point, distance) => ({ point, distance });
const tseng = { x0: [1, 1, 1], end: nearPoint([1, 0, -2], 1e-3) };
const planes = { problem: h.inclusion({ pairs: twoPlanes }), x0: [2, 2, 2] };
const toLine = h.parallelInertialTseng({
  firstStep: 0.2,
  safety: 0.7,
  anchor: [0, 0, 3],
  previous: [0, 0, 0],
});
const sun4 = {
  problem: sun(4),
  x0: [1, 2, 3, 4],
  end: { tolerance: 1e-10, limit: [0.316922288, 0.2187236431, 0.2298436313, 0.1632841803] },
};
const sunStart = { x1: [0.99, 1.99, 2.99, 3.99], firstStep: 0.05 };
const sparse = {
  problem: exponentials,
  end: { tolerance: 1e-10, limit: [1.10175457, -0.575762256, -0.168452185] },
};
const x1 = [0.01, 0, -0.01];
const gameStart = { x1: [0.35, 0.4, 0.25, 7 / 15, 8 / 15], firstStep: 0.1 };
const mixed = { problem: game, end: { gap: 1e-10 } };
const rough = { problem: signal(0), end: nearPoint([1.6, 1.9, 1.9, -0.4], 1e-6) };
const smooth = { problem: signal(0.5), end: nearPoint([1.6, 2, 1.8, -0.4], 1e-6) };
const steps = { primalStep: 0.9, dualStep: 0.25 };
const elastic = { problem: net, end: { tolerance: 1e-10, limit: [2 / 23, 0, 64 / 69] } };
const inCube = {
  problem: cubicInCube,
  end: { tolerance: 1e-8, limit: [-0.682935778357, 1, 0.848053641141, -1] },
};
const order1 = { order: 1, lipschitz: 4 };

// biome-ignore format: a table
const RUNS = [
  ['two pairs', { ...tseng, problem: both }, h.parallelInertialTseng(tuned), 8425, {
    1: [0.991077615293, 1.145765115293, 1.362327615293], 2: [-0.09906989878, 0.388688456225, 0.210107074653], 5: [0.469717602814, 0.122750138888, -0.805879009436] }],
  ['two pairs with no pull', { ...tseng, problem: both }, h.parallelInertialTseng({ ...tuned, anchorWeight: 0 }), 68, {}],
  ['one pair', { ...tseng, problem: first }, h.parallelInertialTseng(tuned), 19872, { 5: [0.864394948137, 0.65467119516, -0.234926102595] }],
  ['Mann', { ...tseng, problem: first }, h.mannTseng({ firstStep: 0.5 }), 18932, { 1: [0.809375, 1.056875, 1.180625], 5: [0.811855844205, 0.667557355685, -0.200054823368] }],
  ['viscosity', { ...tseng, problem: first }, h.viscosityTseng({ firstStep: 0.5, anchor: cosine }), 18173, {
    1: [0.839515115293, 1.089515115293, 1.214515115293], 5: [0.860926285365, 0.683432816549, -0.158157557765] }],
  ['an anchor', planes, toLine, undefined, { 1: [0.982526996264, 0.982526996264, 2.482526996264], 5: [0.377121032495, -0.082266341015, 2.918390832693] }],

  ['Sun, Algorithm 1', sun4, h.pegProjection(sunStart), 54, {
    1: [0.895592772147, 1.246147349587, 1.188835102997, 1.225909790359], 5: [0.416463763205, 0.231022807443, 0.638836599325, 0.94939611489] }],
  ['Sun, Algorithm 2', sun4, h.pegProx(sunStart), 100, {
    1: [0.957630609867, 1.739189520799, 2.384478605442, 3.06213403375], 5: [0.771514731258, 1.007826440886, 1.225426689624, 1.394266135967] }],
  ['exponentials, Algorithm 2', sparse, h.pegProx({ x1, firstStep: 0.1 }), 152, {
    1: [0.313418234307, -0.100549617951, -0.145068591885], 5: [0.742817200953, -0.260498642024, -0.217818591375] }],
  ['exponentials, Algorithm 3', sparse, h.pegComposite({ x1, firstStep: 0.1 }), 118, {
    1: [0.469684837932, -0.152336147289, -0.214609466594], 5: [0.896038790644, -0.343556842683, -0.227617338698] }],
  ['fixed, θ = 1', sparse, h.pegFixed({ x1, theta: 1, step: 0.05 }), 365, {
    1: [0.163228279311, -0.050778715763, -0.078203155531], 5: [0.510301347278, -0.154781369468, -0.191496323134] }],
  ['fixed, θ = 2', sparse, h.pegFixed({ x1, step: 0.075 }), 240, {
    1: [0.240891273013, -0.076493382974, -0.113139817594], 5: [0.663976804821, -0.213225537317, -0.225207472862] }],
  ['game, Algorithm 1', mixed, h.pegProjection(gameStart), 403, { 5: [0.343683999186, 0.656316000814, 0, 0.488829746283, 0.511170253717] }],
  ['game, Algorithm 2', mixed, h.pegProx(gameStart), 445, { 5: [0.343189041554, 0.656810958446, 0, 0.493785081628, 0.506214918372] }],

  ['basic rule', rough, h.icPdpsBasic(steps), 420, {
    1: [0.473684210526, 1.421052631579, 0.947368421053, -0.473684210526, 0.364372469636, -0.182186234818, -0.546558704453],
    5: [1.534981217782, 1.930234682483, 1.733500349699, -0.387309066316, 0.6, -0.422906684804, -0.6] }],
  ['primal rule', rough, h.icPdpsPrimalStrong(steps), 1011, {
    1: [0.473684210526, 1.421052631579, 0.947368421053, -0.473684210526, 0.462620386784, -0.231310193392, -0.6],
    5: [1.329577332427, 1.77064389565, 1.651087971118, -0.39585553503, 0.6, -0.573941757033, -0.6] }],
  ['dual rule', smooth, h.icPdpsDualStrong({ rho: 0.5, primalStep: 0.2 }), 140, {
    1: [1 / 6, 0.5, 1 / 3, -1 / 6, 0.343045699263, -0.171522849632, -0.514568548895],
    5: [1.089799899454, 1.454416039555, 1.239022234726, -0.29455190147, 0.6, -0.388683898773, -0.6] }],
  ['linear rule', smooth, h.icPdpsLinear({ epsilon: 0.5, lambda: 0.45 }), 46, {
    1: [0.13064516129, 0.391935483871, 0.261290322581, -0.13064516129, 0.259387063207, -0.129693531604, -0.389080594811],
    5: [1.079802527804, 1.426787406773, 1.209299275769, -0.264381438289, 0.6, -0.400753442387, -0.6] }],
  ['PDPS', rough, h.pdps(steps), 24, { 5: [1.504850331106, 1.924336880311, 1.774536306909, -0.405654055028] }],
  ['inertial PDPS', rough, h.pdps({ ...steps, inertia: 0.3 }), 19, {}],
  ['relaxed PDPS', rough, h.pdps({ ...steps, relaxation: 1.5 }), 14, {}],
  ['accelerated PDPS', rough, h.pdps({ ...steps, accelerated: true }), 3782, {}],
  ['FISTA with ε', elastic, h.fistaEps({ epsilon: 0.5, lipschitz: 12 }), 181, { 1: [0.24, 0, 0.8], 5: [0.174579716623, 0, 0.898331659971] }],
  ['strong FISTA', elastic, h.fistaStrong({ lipschitz: 12 }), 68, { 1: [0.214285714286, 0, 0.714285714286], 5: [0.139312092281, 0, 0.909944008751] }],

  ['Perseus', inCube, h.perseus(order1), 1089, {
    1: [-0.054030230587, 0.09899924966, -0.028366218546, -0.075390225434], 5: [-0.158064472952, 0.237139523371, -0.058329905583, -0.216439270791] }],
  ['Perseus from the last point', inCube, h.perseusRestartLast(order1), 496, {}],
];

/** The first step at which the run meets its end. */
async function stepsTo({ tolerance, limit, point, distance, gap }, problem, options, expected) {
  if (tolerance) {
    const result = await h.solve(problem, { ...options, tolerance });
    expectNear(result.x, limit, 1e3 * tolerance);
    return result.iterations;
  }
  if (gap) {
    const gapAt = async (maxIterations) =>
      (await h.solve(problem, { ...options, tolerance: 0, maxIterations })).gap;
    return (await gapAt(expected - 1)) > gap && (await gapAt(expected)) < gap ? expected : undefined;
  }
  const points = [];
  await h.solve(problem, {
    ...options,
    tolerance: 0,
    maxIterations: expected + 5,
    onProgress: ({ x }) => points.push(x()),
  });
  return (
    1 + (await Promise.all(points)).findIndex((x) => Math.hypot(...x.map((v, j) => v - point[j])) < distance)
  );
}

describe.each(RUNS)('%s', (_, { problem, x0, end }, method, count, iterates) => {
  eachSlowIf(
    ([backend]) => backend === 'webgpu',
    BACKENDS.flatMap((backend) => Object.keys(iterates).map((step) => [backend, Number(step)])),
  )('on %s, step %i', async (backend, step) => {
    const { x, y = [], iterations } = await h.solve(problem, { method, x0, backend, maxIterations: step });
    expect(iterations).toBe(step);
    expectNear(
      [...x, ...y].slice(0, iterates[step].length),
      iterates[step],
      backend === 'cpu' ? 2e-12 : 2e-5,
    );
  });

  if (end)
    it(`takes ${count} steps`, slowIf(count > 1000), async () =>
      expect(await stepsTo(end, problem, { method, x0 }, count)).toBe(count),
    );

  it('reads back once in 16 steps or more on WebGPU', SLOW, async () => {
    const readbacks = async (maxIterations) => {
      const options = { method, x0, backend: 'webgpu', tolerance: 0, maxIterations };
      const { stats, stages } = await h.solve(problem, options);
      expect(stages).toMatchObject([{ backend: 'webgpu', iterations: maxIterations }]);
      return stats.readbacks;
    };
    expect((await readbacks(33)) - (await readbacks(1))).toBeLessThanOrEqual(2);
  });
});

it('an anchor selects the nearest solution', async () => {
  const { x } = await h.solve(planes.problem, { method: toLine, x0: planes.x0, maxIterations: 10_000 });
  expectNear(x, [0.499796, -0.499783, 2.999997], 1e-6);
});

it('the resolvent has exact zeros, where the blend has none', async () => {
  const at = async (output) =>
    (await h.solve(first, { method: h.mannTseng({ output }), x0: [1, 1, 1], maxIterations: 500 })).x[1];
  expect(await at('resolvent')).toBe(0);
  expect(await at('last')).not.toBe(0);
});

it("the average of Malitsky's steps closes a game's gap as 1/N", async () => {
  const gapAt = async (maxIterations) =>
    (await h.solve(game, { method: h.pegProx({ output: 'average' }), maxIterations })).gap;
  const gap = await gapAt(4000);
  expect(gap).toBeLessThan((await gapAt(400)) / 8);
  // The last iterate is exact long before.
  expect(gap).toBeGreaterThan(1e-6);
});
