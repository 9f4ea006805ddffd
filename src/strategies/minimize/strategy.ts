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

/** The constants of this choice. Each names the benchmark suite that measures it, where there is one. */
const TUNING = {
  /** `fit`: with no tolerance given, Newton's method goes this much further. That takes about one more step. */
  polish: 1e-3,
  /** `fit`: products get as much work as this many dense steps, which usually do the whole job. */
  denseSteps: 15,
  /** Gradient steps come first beside a prox, or where f has no Hessian. */
  firstOrder: { horizon: 1000, leastSteps: 100 },
  /** On a set they are tried if a dense step costs this many passes over the data. Fewer seldom suffice. */
  leastTrialPasses: 128,
  /** What f32 gets where dense steps will follow: steps on a set that is no box, and otherwise passes. */
  roughSteps: 50,
  roughPasses: 10_000,
};

export async function minimizeStrategy(run: Stages<MinimizeTask>): Promise<void> {
  const { task } = run;
  const onGpu = run.backend.capabilities.isSinglePrecision;
  const wantsDense = prefersDense(task);
  const { f, g } = task;
  const startsFirstOrder = !wantsDense && (g || !f.knowsHessian);
  if (startsFirstOrder && (await run.stage(FIRST_ORDER, whileFast(run, TUNING.firstOrder)))) return;

  // A large dense step costs as much as many gradient steps, which often do the whole job on a set.
  const isWorthTrying = wantsDense && task.over && denseWork(task) >= TUNING.leastTrialPasses * task.work;
  if (isWorthTrying && (await run.stage(FIRST_ORDER, forWork(denseWork(task))))) return;

  // Beside a prox, Newton's inner passes are steps of FISTA too. They pay only if they cost less than those on f.
  const byProducts = g && (f.isQuadratic || !f.knowsHessian) ? FIRST_ORDER : MATRIX_FREE;
  const stage = (method: Method<'minimize'>, rule: StageRule): Promise<boolean> => {
    const isPolished = method !== FIRST_ORDER && run.options.tolerance === undefined;
    return run.stage(method, { ...rule, aim: isPolished ? TUNING.polish : 1 });
  };
  const canBeDense = task.size <= LARGEST_DENSE / 2;
  const budget = canBeDense ? forWork(TUNING.denseSteps * denseWork(task)) : {};
  // On a set, each inner pass takes a projection, which f32 blurs. If dense steps will follow, a rough point is enough.
  const isRough = wantsDense && task.over && !(task.over instanceof Box);
  const byPasses = wantsDense ? forWork(TUNING.roughPasses * task.work) : budget;
  const inF32 = isRough ? forSteps(TUNING.roughSteps) : byPasses;
  if (onGpu && (await stage(isRough ? FIRST_ORDER : byProducts, inF32))) return;
  if (!wantsDense && (await stage(byProducts, { ...budget, onCpu: true }))) return;
  if (canBeDense && (await stage(DENSE, { onCpu: true }))) return;
  if (task.affordsRefinement(true) && f.knowsHessian && (await stage(REFINING, {}))) return;
  // Differences step outside a domain that ends at the set's edge, but gradient steps do not.
  if (g && !f.knowsHessian && canBeDense) await stage(FIRST_ORDER, { onCpu: true });
}
