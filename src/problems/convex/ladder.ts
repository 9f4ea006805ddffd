/** The automatic choice for problems of sets. It is fast rather than faithful to any one paper. */
import type { Stages } from '../../solver/contracts.js';
import { whileFast } from '../../solver/hand-over.js';
import { cqAccelerated } from './methods/accelerated.js';
import { augmentedLagrangian } from './methods/augmented-lagrangian.js';
import { dualAccelerated } from './methods/dual-accelerated.js';
import { newtonCgProximity } from './methods/newton-descent.js';
import { emopsp, surrogateSplitting } from './methods/surrogate-splitting.js';
import type { ConvexTask } from './task.js';

/** A solver keeps a method's state under the method, so each is made once. */
const EXTRAPOLATED = /* @__PURE__ */ emopsp({ relaxation: 1.5 });
const BALANCED = /* @__PURE__ */ cqAccelerated({ balance: true });
const ACCELERATED = /* @__PURE__ */ cqAccelerated();
const NEWTON = /* @__PURE__ */ newtonCgProximity({ balance: true, adaptive: true });
const DUAL = /* @__PURE__ */ dualAccelerated();
const MULTIPLIERS = /* @__PURE__ */ augmentedLagrangian();
const SPLITTING = /* @__PURE__ */ surrogateSplitting();

/** With more sets than this, a step of 1/L is far too short, as few of them are violated at once. */
const FEW_SETS = 4;

export async function climb(task: ConvexTask, run: Stages): Promise<void> {
  await (task.nearestTo ? findNearest : findAny)(task, run);
}

async function findAny(task: ConvexTask, run: Stages): Promise<void> {
  const count = task.soft.reduce((sum, { sets }) => sum + sets.length, 0);
  if ((!task.isExact || count > FEW_SETS) && (await run.stage(EXTRAPOLATED, whileFast(run, 1000, 100))))
    return;
  if (await run.stage(BALANCED, whileFast(run, 5000, 200))) return;
  if (task.isExact && (await run.stage(NEWTON, whileFast(run, 500, 40)))) return;
  if (await run.stage(BALANCED, whileFast(run, 200_000, 200))) return;
  // The distance has levelled off, so the sets may not meet. Only unscaled steps lead to the least distance.
  await run.exhaust(ACCELERATED);
}

async function findNearest(task: ConvexTask, run: Stages): Promise<void> {
  if (task.isExact && (await run.stage(DUAL, whileFast(run, 5000, 200)))) return;
  if (await run.stage(MULTIPLIERS)) return;
  // Either the sets do not meet, which these steps show, or a level set has a kink at the answer.
  if (await run.stage(ACCELERATED, { leave: (marks) => marks[marks.length - 1].steps >= 5000 })) return;
  await run.exhaust(task.isExact ? DUAL : SPLITTING);
}
