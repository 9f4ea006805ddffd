/** Early iterates, counts of steps and limits, against an independent computation in f64. */
import { describe, expect, it } from 'vitest';
import * as h from '../../src/index.js';
import {
  a,
  C,
  centred,
  E,
  gram,
  K,
  kernel,
  L,
  S,
  sparseExponential,
  sparseLogistic,
  sparseMultinomial,
  W,
} from '../support/instances/minimize.js';
import { expectNear } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';

const g = h.l1({ weight: 0.3 });
const ones = [1, 1, 1];
const [tight, loose] = [
  { x0: ones, tolerance: 1e-10 },
  { x0: ones, tolerance: 1e-8 },
];
/** These counts come from another stop rule, on the length of the step. */
const scl = { tolerance: 1e-8, slack: 4 };

const smoothC = {
  input: { f: C },
  ...tight,
  limit: [0.064935252336, 0.53320854938, 0.593126909884],
  least: 4.431671521849,
};
const sparseC = {
  input: { f: C, g },
  ...tight,
  limit: [0, 0.112101805061, 0.147412294416],
  least: 4.640779146965,
};
const smoothL = {
  input: { f: L },
  ...loose,
  limit: [0.100925255188, 0.61971570916, 0.697834478989],
  least: 4.394136815693,
};
/** Its count stops on the gradient's size in the metric, which is the smaller. */
const inMetric = { ...smoothL, slack: 1 };
const sparseL = {
  input: { f: L, g },
  ...loose,
  limit: [0, 0.132467243991, 0.172919013576],
  least: 4.638761625587,
};
const softMaximum = { input: { f: S }, ...tight, limit: [0, 0, 0], least: 1.027460206146 };
const disc = { input: { f: E, g: h.ball() }, ...tight, x0: [1, 0], limit: [0, -1], least: 7 / 6 };
const worst = { input: { f: W }, ...tight, x0: [1, 1, 1, 1], least: 0 };
const scaling = { input: { f: K }, tolerance: 1e-8, least: 8.925371174763 };
const logistic = {
  input: sparseLogistic,
  ...scl,
  limit: [1.864885384591, -1.243423488373, 0, 0.699282786747],
  least: 0.499263441437877,
};
const exponential = {
  input: sparseExponential,
  ...scl,
  limit: [-1.169602992333, 0.977426763264, 0.589878741737],
  least: 6.420483752985895,
};
const multinomial = {
  input: sparseMultinomial,
  ...scl,
  limit: [0, 0.674313229421, -0.075488061847, -0.341322722098, 0, 0.609271105091],
  least: 1.033629003195393,
};
const M = 2.0626745214458;

const RUNS = [
  [
    'order 2',
    smoothC,
    h.tensorMethod({ lipschitz: 1 }),
    7,
    {
      1: [0.524702967694, 0.731669641611, 0.821515464692],
      3: [0.1034805352, 0.546378866431, 0.613889066463],
    },
  ],
  [
    'order 3',
    smoothC,
    h.tensorMethod({ order: 3, lipschitz: 2 }),
    5,
    {
      1: [0.463543392065, 0.704282042231, 0.790931389701],
      3: [0.066294395724, 0.53363204392, 0.593906009743],
    },
  ],
  [
    'order 2 with l1',
    sparseC,
    h.tensorMethod({ lipschitz: 1 }),
    7,
    { 1: [0.383046189713, 0.582059281943, 0.634164320509], 3: [0, 0.165570953367, 0.20227748688] },
  ],
  [
    'order 3 with l1',
    sparseC,
    h.tensorMethod({ order: 3, lipschitz: 2 }),
    5,
    { 1: [0.358708611865, 0.567747848326, 0.62075471098], 3: [0, 0.121022310855, 0.156955921853] },
  ],
  [
    'order 2',
    smoothC,
    h.tensorProximal({ lipschitz: 1 }),
    12,
    {
      1: [0.72913001491, 0.835593117209, 0.91236728654],
      3: [0.346539714028, 0.639751845332, 0.747383354139],
    },
  ],
  [
    'order 3',
    smoothC,
    h.tensorProximal({ order: 3, lipschitz: 2 }),
    10,
    {
      1: [0.717841737543, 0.829467268391, 0.907847156079],
      3: [0.306895123473, 0.623046153121, 0.726751545054],
    },
  ],
  [
    'alpha 1',
    smoothC,
    h.superUniversalNewton(),
    5,
    {
      1: [0.561701934419, 0.749365954841, 0.839206159428],
      3: [0.065364248671, 0.533454733324, 0.593119438144],
    },
  ],
  [
    'alpha 2/3',
    smoothC,
    h.superUniversalNewton({ alpha: 2 / 3 }),
    5,
    {
      1: [0.593555340988, 0.764961389793, 0.854027623424],
      3: [0.066786240316, 0.534042118849, 0.593635079391],
    },
  ],
  [
    'with l1',
    sparseC,
    h.superUniversalNewton(),
    5,
    { 1: [0.503245739269, 0.653888352692, 0.711941311301], 3: [0, 0.116153246536, 0.151056193238] },
  ],
  [
    'q 3',
    smoothC,
    h.gradientRegularizedNewton({ M: 2 }),
    18,
    {
      1: [0.840924583591, 0.899094694998, 0.953843133385],
      3: [0.572185837561, 0.745852021843, 0.85482490027],
    },
  ],
  [
    'q 4',
    smoothC,
    h.gradientRegularizedNewton({ q: 4, M: 2 }),
    11,
    {
      1: [0.766873506198, 0.856305474097, 0.927121416102],
      3: [0.397685412474, 0.662510105772, 0.772420114956],
    },
  ],
  [
    'in a metric',
    softMaximum,
    h.superUniversalNewton({ metric: gram(centred) }),
    22,
    {
      1: [0.550709749627, 0.975087863996, 0.56853511393],
      3: [0.449530471701, 0.702873331813, 0.328844854982],
    },
  ],
  [
    'plain',
    smoothL,
    h.qscNewton({ M: 2 }),
    7,
    {
      1: [0.711418666388, 0.848644516632, 0.945652211749],
      3: [0.262452825062, 0.667919321446, 0.780158268494],
    },
  ],
  [
    'in a metric',
    inMetric,
    h.qscNewton({ M: 1, metric: gram(a) }),
    6,
    {
      1: [0.630489486165, 0.842530488274, 0.873964242005],
      3: [0.171863679999, 0.650350157887, 0.717739340981],
    },
  ],
  [
    'with l1',
    sparseL,
    h.qscNewton({ M: 2 }),
    9,
    {
      1: [0.694757079395, 0.787033150468, 0.847166379505],
      3: [0.125400678895, 0.446953940398, 0.52219608627],
    },
  ],
  [
    'plain',
    smoothL,
    h.qscNewtonAdaptive(),
    5,
    {
      1: [0.560278276785, 0.78409300711, 0.894049641146],
      3: [0.103516826908, 0.620676269006, 0.698688278801],
    },
  ],
  [
    'plain',
    smoothL,
    h.pureNewton(),
    3,
    {
      1: [0.049352336148, 0.611691278975, 0.647494674673],
      3: [0.100925252765, 0.619715709278, 0.697834476015],
    },
  ],
  [
    'plain',
    smoothL,
    h.qscDualNewton({ M: 2 }),
    10,
    {
      1: [0.828770572891, 0.905268917039, 0.975601517777],
      3: [0.50696481692, 0.754084904419, 0.888930582978],
    },
  ],
  [
    'with l1',
    sparseL,
    h.qscDualNewton({ M: 2 }),
    13,
    {
      1: [0.832229021169, 0.878250023736, 0.920130674549],
      3: [0.501037678496, 0.657561298562, 0.746167577702],
    },
  ],
  [
    'plain',
    smoothL,
    h.qscAcceleratedNewton({ M: 2, R: 2, A0: 1 }),
    15,
    {
      1: [0.930874454336, 0.959719273638, 0.993306883968],
      3: [0.585499401852, 0.782549487258, 0.922880472215],
    },
  ],
  [
    'with l1',
    sparseL,
    h.qscAcceleratedNewton({ M: 2, R: 2, A0: 1 }),
    38,
    {
      1: [0.909911293948, 0.933083290879, 0.958492518203],
      3: [0.40399493823, 0.542382166058, 0.653219804641],
    },
  ],
  [
    'shrink',
    logistic,
    h.sclProxGradient({ bound: 'norm', overshoot: 'shrink' }),
    36,
    {
      1: [0.234598105993, -0.37492610106, 0, 0.420250599255],
      3: [0.992566250128, -1.059911350154, 0, 0.625767539834],
    },
  ],
  [
    'clip',
    logistic,
    h.sclProxGradient({ bound: 'norm' }),
    27,
    {
      1: [0.093038973416, -0.148691479848, 0, 0.166666666667],
      3: [0.630661351049, -0.805579825516, 0, 0.638837892976],
    },
  ],
  [
    'by the norm',
    logistic,
    h.sclProxNewton({ bound: 'norm' }),
    8,
    {
      1: [0.617534309635, -0.398505128053, 0, 0.225317486777],
      3: [1.464881181885, -0.962245358807, 0, 0.542742279562],
    },
  ],
  [
    'directional',
    logistic,
    h.sclProxNewton(),
    7,
    {
      1: [0.721375663207, -0.465515675089, 0, 0.263205701966],
      3: [1.599370043598, -1.054727848614, 0, 0.594524288023],
    },
  ],
  [
    'by the norm',
    logistic,
    h.sclProxBfgs({ bound: 'norm' }),
    16,
    {
      1: [0.093038973416, -0.148691479848, 0, 0.166666666667],
      3: [0.829774671622, -0.908891927426, 0, 0.589626913843],
    },
  ],
  [
    'by the norm',
    logistic,
    h.sclProxLbfgs({ bound: 'norm' }),
    12,
    {
      1: [0.093038973416, -0.148691479848, 0, 0.166666666667],
      3: [0.857356305535, -0.90963799522, 0, 0.572735672493],
    },
  ],
  [
    'on a disc',
    disc,
    h.tensorMethod({ lipschitz: 4 }),
    6,
    { 1: [0.59346076958, -0.80486291688], 3: [0.020121470618, -0.999797542716] },
  ],
  [
    'order 2 by products',
    smoothC,
    h.tensorMethod({ lipschitz: 1, hessian: 'products' }),
    7,
    { 1: [0.524702967694, 0.731669641611, 0.821515464692] },
  ],
  ['order 2 with a search', smoothC, h.tensorMethod(), 5, {}],
  ['order 3 with a search', smoothC, h.tensorMethod({ order: 3 }), 3, {}],
  ['order 2 with l1', sparseC, h.tensorProximal({ lipschitz: 1 }), 13, {}],
  ['order 3 with l1', sparseC, h.tensorProximal({ order: 3, lipschitz: 2 }), 11, {}],
  [
    'by inexact products',
    smoothC,
    h.superUniversalNewton({ hessian: 'products', innerTolerance: 0.25 }),
    5,
    { 1: [0.562436326773, 0.748506688059, 0.838575822397] },
  ],
  [
    'in a metric by products',
    softMaximum,
    h.superUniversalNewton({ metric: gram(centred), hessian: 'products' }),
    22,
    { 3: [0.449530471701, 0.702873331813, 0.328844854982] },
  ],
  [
    'on the worst instance',
    worst,
    h.superUniversalNewton({ H: 1 / 64 }),
    21,
    { 1: [1, 1, 1, 2 / 3], 3: [1, 0.905563101801, 0.678024401358, 0.375379593407] },
  ],
  [
    'by inexact products',
    smoothL,
    h.qscDualNewton({ M: 2, hessian: 'products', innerTolerance: 0.01 }),
    10,
    {},
  ],
  [
    'scaling a matrix',
    scaling,
    h.qscNewton(),
    13,
    { 1: [-0.231898722427, -0.054496670034, -0.199092905618, 0.160519750569, 0.1395274434, 0.185441104111] },
  ],
  ['scaling a matrix', scaling, h.qscNewtonAdaptive(), 9, {}],
  ['scaling a matrix', scaling, h.qscDualNewton(), 18, {}],
  [
    'exponential, shrink',
    exponential,
    h.sclProxGradient({ bound: 'norm', overshoot: 'shrink' }),
    61,
    {
      1: [-0.446297847496, 0.360898167383, 0.280477197308],
      3: [-1.119509794296, 0.907874065416, 0.497379714091],
    },
  ],
  ['exponential, clip', exponential, h.sclProxGradient({ bound: 'norm' }), 35, {}],
  [
    'exponential',
    exponential,
    h.sclProxNewton({ bound: 'norm' }),
    6,
    { 1: [-0.689897264773, 0.352259430468, 0] },
  ],
  [
    'multinomial',
    multinomial,
    h.sclProxNewton({ M }),
    5,
    { 1: [0, 0.375109022643, -0.04601714476, -0.182605488401, 0, 0.312937805553] },
  ],
  ['multinomial, shrink', multinomial, h.sclProxGradient({ M, overshoot: 'shrink' }), 35, {}],
  ['multinomial, clip', multinomial, h.sclProxGradient({ M }), 25, {}],
].map(([name, instance, method, steps, iterates]) => ({ name, ...instance, method, steps, iterates }));

describe.each(RUNS)(
  '$method.id, $name',
  ({ input, x0, tolerance, limit, least, slack = 0, method, steps, iterates }) => {
    const run = (options) => h.solve(h.minimize(input), { method, x0, tolerance, ...options });
    const expectLimit = ({ status, x, objective }) => {
      expect([status, Math.abs(objective - least) < 1e-11]).toEqual(['solved', true]);
      if (!limit) return;
      expectNear(x, limit, 100 * tolerance);
      if (input.g === g || slack)
        expect([...x].map((entry) => entry === 0)).toEqual(limit.map((entry) => entry === 0));
    };

    it('holds on the CPU', async () => {
      for (const [k, x] of Object.entries(iterates))
        expectNear((await run({ maxIterations: Number(k) })).x, x, 2e-12);
      const result = await run();
      expectLimit(result);
      expect(Math.abs(result.iterations - steps), `${result.iterations} steps`).toBeLessThanOrEqual(slack);
    });

    it('holds from WebGPU', SLOW, async () => {
      const points = new Map();
      const onProgress = async ({ iterations, backend, x }) =>
        backend === 'webgpu' && points.set(iterations, await x());
      const result = await run({ backend: 'webgpu', onProgress });
      expectLimit(result);
      expect(result.stages[0].iterations).toBeGreaterThan(1);
      for (const [k, x] of Object.entries(iterates))
        expectNear(
          points.get(Number(k)) ?? (await run({ backend: 'webgpu', maxIterations: Number(k) })).x,
          x,
          1e-4,
        );
    });
  },
);

it("a scaled matrix is Sinkhorn's", async () => {
  const { x } = await h.solve(h.minimize({ f: K }), { tolerance: 1e-12 });
  const row = kernel[0].map((entry, j) => entry * Math.exp(x[0] - x[3 + j]));
  expectNear(row, [0.354765519593, 0.638489817354, 0.006744663053], 1e-11);
});

it("Newton's method itself runs off from afar, and says nothing false", async () => {
  const run = (maxIterations) =>
    h.solve(h.minimize({ f: L }), { method: h.pureNewton(), x0: [3, 3, 3], maxIterations });
  const [first, second] = [await run(1), await run(2)];
  expect([first, second].map(({ x }) => Math.round(Math.hypot(...x)))).toEqual([8, 161]);
  expect(['stalled', 'diverged']).toContain((await run()).status);
});
