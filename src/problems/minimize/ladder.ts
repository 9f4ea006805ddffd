/** The automatic choice for a minimisation, from its sizes and the derivatives that it has. */
import type { Stages } from '../../solver/contracts.js';
import { forWork, whileFast } from '../../solver/hand-over.js';
import { denseWork, LARGEST_DENSE, prefersDense } from './methods/curvature.js';
import { newtonCg, newtonDense } from './methods/regularized-newton.js';
import { restartedFista } from './methods/restarted-fista.js';
import type { MinimizeTask } from './task.js';

/** A solver keeps a method's state under the method, so each is made once. */
const FIRST_ORDER = /* @__PURE__ */ restartedFista();
const MATRIX_FREE = /* @__PURE__ */ newtonCg();
const DENSE = /* @__PURE__ */ newtonDense();

/** With no tolerance given, Newton's method goes this much further. That takes about one more step. */
const POLISH = 1e-3;
/** Products get as much work as this many dense steps, which usually do the whole job. */
const DENSE_STEPS = 15;

export async function climb(task: MinimizeTask, run: Stages): Promise<void> {
  const onGpu = run.backend.name === 'webgpu';
  const wantsDense = prefersDense(task);
  // With a prox, or with differences, a Newton step's inner passes are no better than steps on f itself.
  const wantsFirstOrder = !wantsDense && (task.g || !task.f.knowsHessian);
  if (wantsFirstOrder && (await run.stage(FIRST_ORDER, whileFast(run, 1000, 100)))) return;

  if (run.options.tolerance === undefined) task.aim = POLISH;
  const canBeDense = task.size <= LARGEST_DENSE / 2;
  const budget = canBeDense ? forWork(DENSE_STEPS * denseWork(task)) : {};
  if (onGpu && (await run.stage(MATRIX_FREE, wantsDense ? forWork(10_000 * task.work) : budget))) return;
  if (!wantsDense && (await run.stage(MATRIX_FREE, { ...budget, onCpu: true }))) return;
  if (canBeDense) await run.stage(DENSE, { onCpu: true });
}
