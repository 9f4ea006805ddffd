/**
 * Watches every test, so that the CPU cannot cover for a broken shader. In a solve that begins on WebGPU, the CPU may
 * only add the digits that f32 lacks: the test fails if it takes over before the residual has fallen 10,000-fold.
 */
import { afterEach, expect } from 'vitest';
import { Run } from '../../src/solver/run.js';

const USUAL_FRACTION = 1e-4;
let allowed = USUAL_FRACTION;
const early = [];

/** In this test the CPU may take over at this fraction of the first residual. With `Infinity`, at any time. */
export function cpuMayFinishFrom(fraction) {
  allowed = fraction;
}

/** The first residual of each run that began on WebGPU. */
const starts = new WeakMap();
const { complete, stage } = Run.prototype;

Run.prototype.complete = function () {
  if (this.backend.name === 'webgpu') starts.set(this, this.best.residual);
  return complete.call(this);
};

Run.prototype.stage = function (method, rule) {
  const isOnCpu = rule?.onCpu || method.cpuOnly || this.backend.name === 'cpu';
  if (isOnCpu && starts.has(this) && allowed < Infinity) {
    const [start, { residual }] = [starts.get(this), this.best];
    if (!(residual <= allowed * start))
      early.push(`${method.id}, at a residual of ${residual} from ${start}`);
  }
  return stage.call(this, method, rule);
};

afterEach(() => {
  allowed = USUAL_FRACTION;
  expect(early.splice(0), 'stages in which the CPU did the work of WebGPU').toEqual([]);
});
