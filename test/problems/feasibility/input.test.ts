import { expect, it } from 'vitest';
import { levelBall, zhangLiBalls, zhangLiSmall } from '../../../bench/papers/instances.js';
import {
  ball,
  convexSet,
  cq,
  dykstraParallel,
  feasibility,
  hsrpa,
  operator,
  point,
  simplex,
  solve,
  splitEquality,
  splitFeasibility,
  stringAveragedCq,
} from '../../../src/index.js';
import { A, metric, planes, roomy } from '../../support/instances/feasibility.js';

const project = (x) => x.map((v) => Math.min(v, -1));
const onGpu = { backend: 'webgpu' };

it.each([
  [
    /The set 'negative' with JavaScript callbacks and no wgsl \(sets\[1\]\) runs on the CPU only/,
    () => solve(feasibility({ sets: [planes[0], convexSet({ name: 'negative', project })] }), onGpu),
  ],
  [
    /level set .* \(outputs\[0\].sets\[0\]\) runs on the CPU only/,
    () => solve(splitFeasibility(zhangLiBalls), onGpu),
  ],
  [
    /operator .* \(outputs\[0\].A\)/,
    () =>
      solve(
        splitFeasibility({
          outputs: [{ A: operator({ rows: 1, cols: 1, apply: project, adjoint: project }), sets: [] }],
        }),
        onGpu,
      ),
  ],
  [
    /projection in a metric/,
    () => solve(feasibility({ sets: planes, metric, nearestTo: 9 }), { ...onGpu, method: dykstraParallel() }),
  ],
  [
    /WebGPU refused.*nowhere/s,
    () =>
      solve(
        feasibility({
          sets: [convexSet({ project, wgsl: 'fn project(j: u32) -> f32 { return nowhere; }' })],
          dimension: 1,
        }),
        onGpu,
      ),
  ],
  [
    /cq needs the projection of every set/,
    () => solve(splitFeasibility(zhangLiSmall), { method: cq(), x0: [9, 9, 9] }),
  ],
  [/dimension must be given/, () => solve(feasibility({ sets: [simplex()] }))],
  [/sets\[1\] has the dimension 2, but x has 3/, () => feasibility({ sets: [planes[0], point([1, 2])] })],
  [/sets\[0\] must be a set/, () => feasibility({ sets: [{ radius: 1 }] })],
  [
    /outputs\[0\].sets\[0\] has the dimension 3, but its A has 4/,
    () => splitFeasibility({ outputs: [{ A, sets: planes }] }),
  ],
  [
    /metric must be symmetric/,
    () =>
      feasibility({
        sets: [],
        nearestTo: [0, 0],
        metric: [
          [1, 1],
          [0, 1],
        ],
      }),
  ],
  [
    /metric must be positive definite/,
    () =>
      feasibility({
        sets: [],
        nearestTo: [0, 0],
        metric: [
          [9, 0],
          [0, -1e-3],
        ],
      }),
  ],
  [/B has 1 rows/, () => splitEquality({ A, B: [[1]], C: ball(), Q: ball() })],
  [/modulus is 50/, () => solve(feasibility({ sets: [levelBall([0], 1, 50)] }), { x0: [9] })],
  [
    /strings leave out set 0/,
    () => solve(splitFeasibility(roomy), { method: stringAveragedCq({ strings: [] }) }),
  ],
  [
    /beta\(3\) must be/,
    () => solve(splitFeasibility({ ...roomy, nearestTo: 9 }), { method: hsrpa({ beta: (k) => k / 3 }) }),
  ],
])('refuses: %s', (complaint, action) => expect((async () => action())()).rejects.toThrow(complaint));
