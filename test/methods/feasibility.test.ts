/** Iterates and counts from independent f64 computations of the papers' algorithms. */
import { describe, expect, it } from 'vitest';
import * as papers from '../../bench/papers/instances.js';
import { stepsUntil } from '../../bench/papers/trace.js';
import {
  ball,
  box,
  composed,
  feasibility,
  halfSpace,
  solve,
  splitEquality,
  splitFeasibility,
} from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { dot, expectNear, squaredDistance } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';
import { methodById } from '../support/systems.js';

const { around, levelBall, matrix, quadric, table } = papers;
const numbers = (text) => text.split(/,?\s+/).map(Number);

const metric = [
  [3, -1, 0],
  [-1, 3, -1],
  [0, -1, 2],
];
const planes = [halfSpace({ normal: [1, 2, 3], offset: 2 }), halfSpace({ normal: [0, -1, 0], offset: 0.5 })];
const nearest = (sets) => ({ problem: feasibility({ sets, metric, nearestTo: [3, -2, 2] }) });
const [byLevel, byBall] = [levelBall([0, 0, 0], 2), ball({ radius: 2 })].map((set) =>
  nearest([set, ...planes]),
);
const disjoint = nearest([ball({ radius: 2 }), halfSpace({ normal: [-1, 0, 0], offset: -3 })]);
const anyPoint = { problem: feasibility({ sets: [levelBall([0, 0, 0], 2), ...planes] }), x0: [3, -2, 2] };

const split = (input, x0, nearestTo?) => ({ problem: splitFeasibility({ ...input, nearestTo }), x0 });
const [near, far] = [
  [0.1, 0.5, 0.4],
  [0, -3, -1],
].map((x0) => split(papers.zhangLiSmall, x0));
const manyBalls = split(papers.zhangLiBalls, Array(20).fill(5));

const unitBalls = (make) =>
  split(
    {
      sets: [
        [0, 0],
        [0.5, 0.5],
        [1, 0],
      ].map(make),
      outputs: [
        {
          A: papers.HUONG_A,
          sets: [
            [1, 0, 0],
            [1, 1, 1],
            [0.5, 0.5, 0],
          ].map(make),
        },
      ],
    },
    [3, -2.5],
  );
const [exactBalls, levelBalls] = [
  unitBalls((center) => ball({ center })),
  unitBalls((center) => levelBall(center, 1)),
];
const ownStrings = { strings: [[2], [0, 1]], weights: [1, 3] };
const bothStrings = { ...ownStrings, outputStrings: [[2], [0, 1]], outputWeights: [1, 2] };
const [discs, levels] = [split(papers.huongDiscs, [3, -2.5]), split(papers.huongLevels, [-3, -2.5])];

const T1 = matrix(2, 3, (i, j) => Math.sin(1 + 3 * i + 7 * j * j));
const T2 = matrix(4, 3, (i, j) => Math.cos(2 + 5 * i * i + 3 * j * (i + 1)));
const [start, u] = [
  [-1, 2, -3],
  [3, 2, 1],
];
const [cs, qs] = [
  [levelBall([0, 0, 0], 2), quadric([0, 0, 0], [1, 1, 1], -1)],
  [levelBall([1, -1], 0.5), quadric([0, 0], [1, 0], -0.8)],
];
const [twoEach, oneEach] = [2, 1].map((count) =>
  split({ sets: cs.slice(0, count), outputs: [{ A: T1, sets: qs.slice(0, count) }] }, start, u),
);

/** E(d, z, r) = (Σ d (x - z)² - r)/2 */
function family(z1, z2, r2, anchor, modulus = 1) {
  const E = (d, z, r) =>
    around(
      d.map((v) => v / 2),
      z,
      r / 2,
      modulus,
    );
  const sets = [E([1, 2, 3], z1, 4), E([2, 1, 1], z2, 3)];
  const outputs = [
    { A: T1, sets: [E([1, 4], [1, -1], 0.5)] },
    { A: T2, sets: [E([1, 1, 1, 1], [0, 0, 0, 0], r2)] },
  ];
  const onward = {
    A: composed([
      [
        [1, 2],
        [0, 1],
        [-1, 1],
      ],
      T1,
    ]),
    sets: [E([1, 1, 1], [0, 0, 0], 4)],
  };
  const of = (own, others) => split({ sets: sets.slice(0, own), outputs: others }, start, anchor);
  return {
    full: of(2, outputs),
    single: of(2, [outputs[0]]),
    sfp: of(1, [outputs[0]]),
    chain: of(1, [outputs[0], onward]),
  };
}
const [inertial, flat, outer] = [
  family([0, 0, 0], [1, 0, 0], 3, u),
  family([0, 0, 0], [1, 0, 0], 3, u, 0),
  family([1, 1, 1], [2, 0, 0], 5, 0),
];
const [floor0, floor1] = [0, 1].map((floor) => ({ floor, previous: [0, 0, 0] }));

function banded(factor, radius, x0) {
  const A = matrix(4, 3, (i, j) => factor * Math.sin(1 + 3 * i + 7 * j * j + i * i * j));
  const side = (by) => A.map((row) => dot(row, [1, -1, 0.5]) + by * factor);
  return split(
    { sets: [ball({ radius })], outputs: [{ A, sets: [box({ lower: side(-0.1), upper: side(0.1) })] }] },
    x0,
  );
}
const [band, steep, apart] = [
  banded(1, 1.45, [-1, 0.5, 0.5]),
  banded(10, 1.45, [1, -1, 0]),
  banded(1, 1, [-0.5, 0.25, 0.25]),
];
const [toPoint, toPlanes] = [papers.quPoint, papers.quPlanes].map((input) => split(input, [1, 1, 1]));

const equality = {
  problem: splitEquality({
    A: [
      [1, 2, 0],
      [0, 1, -1],
    ],
    B: [
      [1, 1],
      [-1, 2],
    ],
    C: ball(),
    Q: box({ lower: [1, 0.5], upper: 2 }),
  }),
  x0: [0, 0, 0, 2, 2],
};
const search = { gamma: 1, eta: 2 };

/** The method, its options, the instance, and the leading entries after some steps. */
const ITERATES = [
  [
    'surrogate-splitting',
    {},
    byLevel,
    { 1: '1.9680591147 -1.0749762092 0.3838335625', 5: '1.8718066757 -0.7651713806 0.5590143531' },
  ],
  [
    'surrogate-splitting',
    { block: 'cyclic' },
    byLevel,
    { 1: '1.7 -2 0.7', 5: '1.7067575285 -1.1109193114 0.8383603648' },
  ],
  [
    'surrogate-splitting',
    { block: 'next-violated', always: 1 },
    byLevel,
    { 5: '1.8718066757 -0.7651713806 0.5590143531' },
  ],
  ['surrogate-splitting', { block: 'next-violated', blockSize: 1 }, byLevel, { 1: '1.7 -2 0.7' }],
  [
    'surrogate-splitting-inconsistent',
    {},
    byBall,
    { 1: '2.3734375617 -1.5928492110 1.1162896949', 5: '2.2489977383 -0.6910259737 1.3618464080' },
  ],
  [
    'surrogate-splitting-inconsistent',
    {},
    disjoint,
    { 1: '2.1246211251 -2 1.1246211251', 5: '2.2040272953 -1.3488686349 0.6843433960' },
  ],
  [
    'anchor-point',
    {},
    byBall,
    { 1: '2.3954731644 -1.2687921143 1.3965672998', 5: '1.9468526738 -0.9029407764 0.8651132789' },
  ],
  [
    'anchor-point',
    {},
    disjoint,
    { 1: '2.2786378803 -1.8920933859 1.1203035956', 5: '2.4198770661 -1.0869413730 0.7342078603' },
  ],
  [
    'emopsp',
    {},
    anyPoint,
    { 1: '1.9839527648 -0.6295906118 0.9494573340', 5: '1.6596478226 -0.5 0.4642910804' },
  ],

  [
    'relaxed-cq-armijo-parallel',
    {},
    near,
    { 1: '-0.0916666667 0.3083333333 0.0166666667', 5: '-0.1086105330 0.1564223898 -0.0087491328' },
  ],
  [
    'relaxed-cq-armijo-cyclic',
    {},
    near,
    { 1: '-0.0916666667 0.3083333333 0.0166666667', 5: '-0.1010165844 0.2122961265 0.0026417901' },
  ],
  [
    'relaxed-cq-armijo-parallel',
    {},
    far,
    { 1: '-0.0551126837 -1.9089721908 -1.1993602304', 5: '0.2022832558 -1.3246509352 -0.9675858748' },
  ],
  [
    'relaxed-cq-armijo-cyclic',
    {},
    far,
    { 1: '-0.1707317073 -1.9756097561 -1.3414634146', 5: '-0.0339922154 -1.5809247876 -1.2306730306' },
  ],
  [
    'relaxed-cq-cyclic-fixed',
    { step: 0.01 },
    far,
    { 1: '-0.0607433647 -1.9122174601 -1.2062806980', 5: '0.1957751772 -1.3322445015 -0.9748770028' },
  ],

  [
    'string-averaged-cq',
    bothStrings,
    exactBalls,
    { 1: '1.0627383079 -0.5071560203', 5: '1.0019435764 0.0606791071' },
  ],
  [
    'string-averaged-cq',
    { ...bothStrings, step: 'damped' },
    exactBalls,
    { 1: '1.0521175391 -0.5121426133', 5: '1.0000365640 -0.0614132100' },
  ],
  [
    'string-averaged-relaxed-cq',
    bothStrings,
    levelBalls,
    { 1: '1.8193252319 -1.2269441150', 5: '1.0179644195 -0.0075969933' },
  ],
  [
    'string-averaged-relaxed-cq',
    ownStrings,
    levelBalls,
    { 1: '1.9208578531 -0.9891437056', 5: '1.0058540645 0.0966975045' },
  ],
  [
    'string-averaged-relaxed-cq',
    { ...ownStrings, step: 'damped' },
    levelBalls,
    { 1: '1.9238387499 -1.0569397964', 5: '1.0090019104 -0.0681941255' },
  ],
  [
    'string-averaged-cq-fixed',
    bothStrings,
    exactBalls,
    { 1: '1.0134319217 -0.5287763843', 5: '1.0011886097 -0.0497904201' },
  ],
  [
    'string-averaged-cq',
    papers.HUONG_STEP,
    discs,
    { 1: '1.0696383185 -0.7157635750', 10: '0.6282278845 -0.5311559090' },
  ],
  [
    'string-averaged-cq',
    { ...papers.HUONG_STEP, strings: 'sequential', outputStrings: 'sequential' },
    discs,
    { 1: '0.8749604035 -0.4841944777', 10: '0.2833644264 -0.3209884394' },
  ],
  [
    'string-averaged-cq',
    { ...papers.HUONG_STEP, ...papers.HUONG_STRINGS, outputStrings: { blocks: 3 } },
    discs,
    { 1: '0.9903884885 -0.5940856661', 10: '0.4611219097 -0.4408633357' },
  ],
  [
    'string-averaged-relaxed-cq',
    papers.HUONG_STEP,
    levels,
    { 1: '-2.6572974974 -2.3048003138', 20: '-1.6409715733 -1.3062578328' },
  ],
  [
    'string-averaged-relaxed-cq',
    { ...bothStrings, ...papers.HUONG_STEP, ...papers.HUONG_STRINGS },
    levels,
    { 1: '-2.2047558338 -1.9981316480', 20: '-1.6180339888 -1.2720196565' },
  ],

  [
    'hsrpa',
    {},
    twoEach,
    { 1: '0.375933606074 1.269726470281 -0.664167643466', 5: '0.777169785170 0.277050166393 0.294316821305' },
  ],
  [
    'hsrpa-max-step',
    {},
    twoEach,
    { 1: '0.595059581389 1.526105654714 -0.782133851441', 5: '0.799334180526 0.291075487247 0.369763921464' },
  ],
  [
    'hsrpa-sfp',
    {},
    oneEach,
    { 1: '0.639560667162 1.530040068849 -0.718570854227', 5: '1.539820571656 1.042448177971 0.844051999611' },
  ],
  [
    'hsrpa',
    { rho: 1, beta: (n) => (n + 2) / (2 * n + 6), outputWeights: [1, 2] },
    split(papers.hsrpaPlanes(3, 2), [-4, 7, -19], [4, -6, 9]),
    {
      1: '0.131954338505 0.753638245105 -4.617378258259',
      5: '2.856240830366 -3.357337448513 4.610522960969',
    },
  ],

  [
    'inertial-ball-cq',
    floor1,
    inertial.full,
    { 1: '1.601129970790 1.444680382689 -0.268365624715', 5: '1.269948911617 0.756094910800 0.159380004265' },
  ],
  ['inertial-ball-cq', floor0, inertial.full, { 5: '1.269948911617 0.756094910800 0.159380004265' }],
  [
    'inertial-ball-cq',
    floor0,
    flat.full,
    { 1: '1.339700634357 1.573126181538 -0.488838124813', 5: '1.355864688975 0.828404805669 0.237453292484' },
  ],
  [
    'inertial-ball-cq-sfp',
    floor1,
    inertial.sfp,
    { 1: '0.777776179804 1.743397228534 -0.868332112175', 5: '1.494733460712 0.796290593796 0.407861789018' },
  ],
  ['inertial-ball-cq-sfp', floor0, inertial.sfp, { 5: '1.460625559119 0.754325845955 0.493856984672' }],
  [
    'inertial-ball-cq-chain',
    floor0,
    inertial.chain,
    { 1: '0.577985661454 1.484714490447 -0.720570783694', 5: '1.310774254630 0.620072684560 0.711333484974' },
  ],
  [
    'inertial-ball-cq',
    papers.SUPER_SET_STEP,
    split(papers.superSet(false), [4, -2, -3]),
    {
      1: '2.956612240782 -1.220738244902 -2.131461985557',
      5: '1.577838244383 -0.422253129935 -1.198679818265',
    },
  ],
  [
    'multi-output-cq',
    { step: 0.0005 },
    split(papers.superSet(true), [4, -2, -3]),
    { 1: '2.880276802203 -1.198651212740 -1.971591102676' },
  ],
  [
    'multi-output-viscosity',
    { step: 0.0005 },
    split(papers.superSet(true), [4, -2, -3]),
    { 1: '2.982249121983 -1.273786091466 -2.066931992409' },
  ],

  [
    'outer-ball-cq',
    {},
    outer.full,
    { 1: '0.243586782611 0.459347189018 -0.799730130833', 5: '0.659139615770 0.205342618529 0.030378635805' },
  ],
  [
    'outer-halfspace-cq',
    {},
    outer.full,
    {
      1: '-0.175495857414 0.574216859192 -0.993207380693',
      5: '0.629760540684 0.210148968879 0.028800056126',
    },
  ],
  [
    'outer-ball-cq-single-output',
    { floor: 1 },
    outer.single,
    {
      1: '-0.033113026713 0.636481946940 -0.992083078464',
      5: '0.655068716197 0.239839115722 0.013249718107',
    },
  ],
  [
    'outer-ball-cq-sfp',
    { floor: 1 },
    outer.sfp,
    {
      1: '-0.640455876161 0.704431531246 -0.940456766978',
      5: '-0.001969824271 0.428746417174 0.116030569600',
    },
  ],
  ['outer-ball-cq-sfp', {}, outer.sfp, { 5: '0.074155464336 0.525734865220 0.052440300599' }],
  [
    'outer-ball-cq-chain',
    { floor: 1 },
    outer.chain,
    {
      1: '-0.850205712292 0.466402642535 -0.917621055336',
      5: '-0.063288161097 0.368952127176 0.168556872196',
    },
  ],
  [
    'outer-ball-cq',
    { ...papers.OUTER_BALL_STEP, anchorWeight: (n) => 1 / (5 * n + 6) },
    split(papers.outerBalls, [4, -2, -3]),
    {
      1: '3.321528566662 -1.582432574102 -2.257597448497',
      5: '2.500881350613 -1.103825438511 -1.177083584806',
    },
  ],

  ['newton-projection', {}, toPoint, { 1: '0.353784347898 1.330100418524 -0.622531722727' }],
  [
    'newton-projection',
    {},
    toPlanes,
    { 1: '1 0.898259674005 0.694779022015', 3: '1 0.850126556487 0.550379669461' },
  ],
  [
    'newton-projection-gram',
    {},
    toPlanes,
    { 1: '0.981819616787 0.971171200840 0.949874368947', 3: '0.981819616787 0.908538492627 0.761976244308' },
  ],
  ...['newton-projection', 'newton-projection-gram'].map((id) => [
    id,
    {},
    band,
    {
      1: '-0.304324095870 -0.161420189971 0.303772821674',
      3: '0.573481232266 -0.912751949065 0.290603138143',
    },
  ]),
  ...['newton-projection-descent', 'newton-cg-proximity'].map((id) => [
    id,
    {},
    band,
    {
      1: '0.797926670524 -0.963435652377 0.459025463992',
      3: '0.851623331660 -0.983088799942 0.487759204036',
    },
  ]),
  [
    'newton-projection',
    {},
    steep,
    {
      1: '0.856974400609 -1.094470204093 0.181171953807',
      3: '0.856274810225 -1.093802323955 0.183191474730',
    },
  ],

  [
    'sep-projected-gradient',
    {},
    equality,
    {
      1: '0.353895372978 0.884738432445 -0.176947686489 1.823052313511 1.292209254044',
      5: '0.422303273663 0.904475356617 -0.059868809290 1.493220341144 1.180728109820',
    },
  ],
  [
    'sep-projected-gradient-backtracking',
    search,
    equality,
    {
      1: '0.25 0.625 -0.125 1.875 1.5',
      5: '0.437768591833 0.898787018804 -0.023249835138 1.285309370527 1.078027762484',
    },
  ],
  [
    'sep-fista',
    {},
    equality,
    { 5: '0.434212701461 0.900248102300 -0.031822699379 1.399378837571 1.138445593352' },
  ],
  [
    'sep-fista-backtracking',
    { ...search, stepMemory: 'reset' },
    equality,
    { 5: '0.414680030318 0.835577473523 -0.006217412888 1.037200718262 0.992889024398' },
  ],
  [
    'sep-fista-backtracking',
    search,
    equality,
    { 5: '0.421067302720 0.904858052807 -0.062723447368 1.511818631032 1.192749200579' },
  ],
];

/** These need a projection in a metric or a JavaScript callback, or are at the end of f32. */
const ITERATES_ON_CPU = [
  [
    'dykstra-parallel',
    {},
    byBall,
    {
      1: '2.5423244294 -1.3988045380 1.6361192486',
      5: '1.7418725570 -0.8880948566 0.9397279323',
      1000: '1.9015617378 -0.5 0.3661460874',
    },
  ],
  ['parallel-projection', {}, byBall, { 1: '2.5423244294 -1.3988045380 1.6361192486' }],
  ['emopsp', {}, anyPoint, { 500: '1.6543957162 -0.5 0.4485347613' }],
  ['relaxed-cq-armijo-parallel', {}, manyBalls, { 1: '4.1039276570 3.7858373908' }],
  ['relaxed-cq-armijo-cyclic', {}, manyBalls, { 1: '4.1109632202 3.7953704578' }],
  ['relaxed-cq-cyclic-fixed', { step: 0.1 / 82.676336476 }, manyBalls, { 1: '4.5924198076 4.4477358511' }],
  ['relaxed-cq-armijo-parallel', {}, near, { 51: '-0.1198080025 0.0797267898 -0.0255453371' }],
  ['relaxed-cq-armijo-cyclic', {}, near, { 101: '-0.1198080025 0.0797267898 -0.0255453371' }],
  ['relaxed-cq-armijo-parallel', {}, far, { 78: '0.6041714899 -0.7480235800 -0.5818553559' }],
  ['relaxed-cq-armijo-cyclic', {}, far, { 216: '0.6061985565 -0.7485442320 -0.5832584826' }],
  ['relaxed-cq-cyclic-fixed', { step: 0.01 }, far, { 118: '0.6044661050 -0.7480992768 -0.5820592902' }],
  ['newton-projection-gram', {}, toPoint, { 3: '0.333333586168 1.333333458538 -0.666666286201' }],
  ['newton-projection', {}, band, { 8: '0.8625360167 -1.0501589049 0.3783133616' }],
  ['newton-projection-gram', {}, band, { 8: '0.8651961341 -1.0488514390 0.3774493932' }],
  ['newton-projection', {}, apart, { 6: '0.582233450 -0.778485722 0.234444427' }],
];

const run = (id, options, { problem, x0 }, more) =>
  solve(problem, { method: methodById(id, options), x0, tolerance: 0, backend: 'cpu', ...more });

describe.each(BACKENDS)('on %s', (backend) => {
  it.each([...ITERATES, ...(backend === 'cpu' ? ITERATES_ON_CPU : [])])(
    '%s has its iterates (%#)',
    async (id, options, instance, after) => {
      for (const [steps, text] of Object.entries(after)) {
        const {
          x,
          y = [],
          stages,
        } = await run(id, options, instance, { backend, maxIterations: Number(steps) });
        expect(stages.map((stage) => stage.backend)).toEqual([backend]);
        expectNear(
          [...x, ...y].slice(0, numbers(text).length),
          numbers(text),
          backend === 'cpu' ? 2e-9 : 1e-4,
        );
      }
    },
  );
});

const nearestOf = {
  sets: '1.9015617378 -0.5 0.3661460874',
  inertial: '0.91699379 0.54323601 -0.10950998',
  outer: '0.78084830 0.13522746 0.09514100',
};

it.each([
  ['surrogate-splitting', {}, byLevel, nearestOf.sets, '8.1e-2 9.6e-3 9.8e-4'],
  ['surrogate-splitting', { block: 'cyclic' }, byLevel, nearestOf.sets, '1.5e-1 1.8e-2 1.8e-3'],
  ['anchor-point', {}, byBall, nearestOf.sets, '5.8e-2 5.8e-3 5.8e-4'],
  ['anchor-point', {}, disjoint, '2.5 0 0', '1.3e-1 1.3e-2 1.3e-3'],
  ['hsrpa', {}, twoEach, '1.03748736 -0.05922193 0.02173458', '3.034e-2 3.062e-3 3.064e-4'],
  ['hsrpa-max-step', {}, twoEach, '1.03748736 -0.05922193 0.02173458', '3.748e-2 3.782e-3 3.785e-4'],
  ['hsrpa-sfp', {}, oneEach, '1.53960157 0.75331856 1.03060087', '1.951e-2 1.950e-3 1.950e-4'],
  ['inertial-ball-cq', floor1, inertial.full, nearestOf.inertial, '1.835e-1 8.936e-2 4.249e-2'],
  ['inertial-ball-cq', floor0, inertial.full, nearestOf.inertial, '3.190e-2 3.242e-3 3.247e-4'],
  [
    'inertial-ball-cq-chain',
    floor0,
    inertial.chain,
    '1.31583860 0.28079703 0.83882355',
    '2.047e-2 2.083e-3 2.087e-4',
  ],
  ['outer-ball-cq', { floor: 1 }, outer.full, nearestOf.outer, '4.967e-2 3.605e-2 1.925e-2'],
  ['outer-ball-cq', {}, outer.full, nearestOf.outer, '8.036e-3 8.153e-4 8.165e-5'],
])(
  '%s has its errors after 100, 1000 and 10,000 steps (%#)',
  async (id, options, instance, limit, errors) => {
    for (const [k, error] of numbers(errors).entries()) {
      const { x } = await run(id, options, instance, { maxIterations: 10 ** (k + 2) });
      expect(Math.abs(Math.sqrt(squaredDistance(x, numbers(limit))) / error - 1)).toBeLessThan(0.05);
    }
  },
);

// Its path is chaotic: in 16, 17, 40 and 200 digits it agrees after 30 steps, and after 1000 differs sevenfold.
it.each([
  [byBall, nearestOf.sets, 0.126],
  [disjoint, '2.5 0 0', 0.643],
])('the inconsistent variant of surrogate splitting converges (%#)', async (instance, limit, early) => {
  const errorAfter = async (maxIterations) =>
    Math.sqrt(
      squaredDistance(
        (await run('surrogate-splitting-inconsistent', {}, instance, { maxIterations })).x,
        numbers(limit),
      ),
    );
  expect(await errorAfter(30)).toBeCloseTo(early, 3);
  expect(await errorAfter(10_000)).toBeLessThan(2e-3);
});

const sized = (...sizes) => {
  const { problem, x0 } = papers.splitEqualityOf(...sizes);
  return { problem: splitEquality(problem), x0 };
};

it.each([
  ['string-averaged-cq', bothStrings, exactBalls, 1e-8, 32],
  ['string-averaged-relaxed-cq', bothStrings, levelBalls, 1e-8, 34],
  ['string-averaged-relaxed-cq', ownStrings, levelBalls, 1e-8, 18],
  ['string-averaged-cq-fixed', bothStrings, exactBalls, 1e-8, 61],
  ['sep-projected-gradient', {}, equality, 1e-8, 109],
  ['sep-projected-gradient-backtracking', search, equality, 1e-8, 34],
  ['sep-fista', {}, equality, 1e-8, 48],
  ['sep-fista-backtracking', { ...search, stepMemory: 'reset' }, equality, 1e-8, 46],
  ['sep-fista-backtracking', search, equality, 1e-8, 88],
  ['sep-projected-gradient', {}, sized(10, 10, 20), 1e-4, 1711],
  ['sep-projected-gradient-backtracking', {}, sized(10, 10, 20), 1e-4, 445],
  ['sep-fista', {}, sized(30, 30, 30), 1e-4, 795],
  ['sep-fista', { restart: true }, sized(30, 30, 30), 1e-4, 289],
  ['sep-fista', {}, sized(50, 100, 50), 1e-4, 800],
  ['sep-fista-backtracking', {}, sized(20, 20, 20), 1e-4, 788],
])('%s stops after its count of steps (%#)', async (id, options, instance, tolerance, iterations) => {
  expect(await run(id, options, instance, { tolerance })).toMatchObject({ status: 'solved', iterations });
});

it("the printed reset of FISTA's search fails where the monotone one works", async () => {
  const { status } = await run('sep-fista-backtracking', { stepMemory: 'reset' }, sized(20, 20, 20), {
    tolerance: 1e-4,
    maxIterations: 10_000,
  });
  expect(status).toBe('iteration-limit');
});

it.each([
  ['parallel', 55],
  ['cyclic', 244],
])('the %s search takes %i steps on ten balls', SLOW, async (kind, steps) => {
  const {
    sets,
    outputs: [output],
  } = papers.zhangLiBalls;
  const squares = (all, v) => all.reduce((sum, set) => sum + set.distance(v) ** 2 / 2, 0);
  const isDone = (x) =>
    squares(sets, x) +
      squares(
        output.sets,
        output.A.map((row) => dot(row, x)),
      ) <
    1e-5;
  expect(
    await stepsUntil(manyBalls.problem, methodById(`relaxed-cq-armijo-${kind}`), manyBalls.x0, [isDone]),
  ).toEqual([steps]);
});

it('the max step of HSRPA diverges within the range that the paper suggests', async () => {
  const zero = {
    problem: splitFeasibility({
      sets: [box({ lower: 0, upper: 0 })],
      outputs: [{ A: [[1]], sets: [ball({ radius: 0 })] }],
      nearestTo: 0,
    }),
    x0: [1],
  };
  const ends = await Promise.all(
    ['hsrpa', 'hsrpa-max-step'].map((id) => run(id, { rho: 3.5 }, zero, { maxIterations: 20 })),
  );
  expectNear(
    ends.map(({ x }, k) => Math.abs(x[0]) / [7.43e-7, 2.12e5][k]),
    table(2, () => 1),
    0.005,
  );
});
