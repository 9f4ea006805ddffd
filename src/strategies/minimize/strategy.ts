/** The automatic choice for a minimisation, from its sizes and the derivatives that it has. */

import { denseWork, LARGEST_DENSE, prefersDense } from '../../methods/newton/minimize/curvature.js';
import { refiningNewton } from '../../methods/newton/minimize/refining-newton.js';
import { newtonCg, newtonDense } from '../../methods/newton/minimize/regularized-newton.js';
import { restartedFista } from '../../methods/proximal/restarted-fista.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import { Box } from '../../sets/box.js';
import type { Method, StageRule, Stages } from '../../solver/contracts.js';
import { forSteps, forWork, whileFast } from '../../solver/hand-over.js';

/** A solver keeps a method's state under the method, so each is made once. */
const FIRST_ORDER = restartedFista();
const MATRIX_FREE = newtonCg();
const DENSE = newtonDense();
const REFINING = refiningNewton();

/** With no tolerance given, Newton's method goes this much further. That takes about one more step. */
const POLISH = 1e-3;
/** Products get as much work as this many dense steps, which usually do the whole job. */
const DENSE_STEPS = 15;
/** In passes over the data. Fewer than this seldom suffice. */
const LEAST_TRIAL = 128;
const ROUGH_STEPS = 50;

export async function minimizeStrategy(task: MinimizeTask, run: Stages): Promise<void> {
  const onGpu = run.backend.capabilities.isSinglePrecision;
  const wantsDense = prefersDense(task);
  const { f, g } = task;
  if (!wantsDense && (g || !f.knowsHessian) && (await run.stage(FIRST_ORDER, whileFast(run, 1000, 100))))
    return;

  // A large dense step costs as much as many gradient steps, which often do the whole job on a set.
  const isWorthTrying = wantsDense && task.over && denseWork(task) >= LEAST_TRIAL * task.work;
  if (isWorthTrying && (await run.stage(FIRST_ORDER, forWork(denseWork(task))))) return;

  // Beside a prox, Newton's inner passes are steps of FISTA too. They pay only if they cost less than those on f.
  const byProducts = g && (f.isQuadratic || !f.knowsHessian) ? FIRST_ORDER : MATRIX_FREE;
  const stage = (method: Method, rule: StageRule): Promise<boolean> => {
    const isPolished = method !== FIRST_ORDER && run.options.tolerance === undefined;
    task.aim = Math.min(isPolished ? POLISH : 1, task.widestAim);
    return run.stage(method, rule);
  };
  const canBeDense = task.size <= LARGEST_DENSE / 2;
  const budget = canBeDense ? forWork(DENSE_STEPS * denseWork(task)) : {};
  // On a set, each inner pass takes a projection, which f32 blurs. If dense steps will follow, a rough point is enough.
  const isRough = wantsDense && task.over && !(task.over instanceof Box);
  const inF32 = isRough ? forSteps(ROUGH_STEPS) : wantsDense ? forWork(10_000 * task.work) : budget;
  if (onGpu && (await stage(isRough ? FIRST_ORDER : byProducts, inF32))) return;
  if (!wantsDense && (await stage(byProducts, { ...budget, onCpu: true }))) return;
  if (canBeDense && (await stage(DENSE, { onCpu: true }))) return;
  if (task.affordsRefinement(true) && f.knowsHessian && (await stage(REFINING, {}))) return;
  // Differences step outside a domain that ends at the set's edge, but gradient steps do not.
  if (g && !f.knowsHessian && canBeDense) await stage(FIRST_ORDER, { onCpu: true });
}
