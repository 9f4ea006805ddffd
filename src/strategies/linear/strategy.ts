/**
 * The order in which the automatic choice tries methods: the cheapest first, each for about as much work as the next
 * would need. All of it counts work, never time, so runs repeat. docs/performance.md has the measurements.
 */

import { interiorPoint, stepWork } from '../../methods/interior/interior-point.js';
import { newtonLinear } from '../../methods/newton/linear.js';
import { halpernPdhg } from '../../methods/primal-dual/halpern-pdhg.js';
import { fitsF32, quickSweeps } from '../../methods/projection/quick-sweeps.js';
import { relaxation } from '../../methods/projection/relaxation.js';
import { surrogateBasic } from '../../methods/projection/surrogate-basic.js';
import { CsrMatrix } from '../../operators/csr-matrix.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { StageRunner } from '../../solver/contracts.js';
import { forWork, whileFast } from '../../solver/hand-over.js';

/** A solver keeps a method's state under the method, so each is made once. */
const SWEEPS = relaxation();
const QUICK_SWEEPS = quickSweeps();
const SURROGATES = surrogateBasic();
const PRIMAL_DUAL = halpernPdhg();
const INTERIOR = interiorPoint();
const NEWTON = newtonLinear();
const NEWTON_CG = newtonLinear({ subproblem: 'conjugate-gradients' });

/** Below this, the matrix is in the cache, and f32 gains nothing. */
const LEAST_QUICK_WORK = 2 ** 16;
/** Projections go on while their rate promises an answer within this many more steps. */
export const PROJECTION_HORIZON = 200;
/** Primal-dual steps before the cost of a factorisation is looked into, which itself may cost half as much. */
const FIRST_PRIMAL_DUAL_STEPS = 3000;
/** Primal-dual steps win less often where there is a cost, so they get a smaller share of the factorisations' work. */
const SHARE_FOR_PROGRAMS = 0.25;
const USUAL_INTERIOR_STEPS = 25;
/** Passes over A that Newton's method may spend. */
const NEWTON_PASSES = 20_000;

export async function linearStrategy(task: LinearTask, run: StageRunner): Promise<void> {
  const { A } = task.constraints;
  if (!task.cost) {
    const isLarge = A instanceof CsrMatrix && A.work >= LEAST_QUICK_WORK;
    const sweeps = isLarge && fitsF32(task.matrix) ? QUICK_SWEEPS : SWEEPS;
    const projection = run.backend.capabilities.runsOnHost && A instanceof StoredMatrix ? sweeps : SURROGATES;
    if (await run.stage(projection, whileFast(run, PROJECTION_HORIZON))) return;
  }

  const denseWork = Math.min(A.rows, A.cols) ** 3 / 6;
  const firstWork = Math.min(
    FIRST_PRIMAL_DUAL_STEPS * 2 * task.work,
    USUAL_INTERIOR_STEPS * (denseWork + 100 * task.work),
  );
  if (await run.stage(PRIMAL_DUAL, forWork(firstWork))) return;

  const plan = await task.factorPlan(run.clock.pause);
  const isSystem = (): boolean => !task.cost && !task.softness;
  const newtonWork = NEWTON_PASSES * task.work;
  const isFactorDear = !plan || USUAL_INTERIOR_STEPS * plan.work > newtonWork;
  if (isSystem() && isFactorDear && (await run.stage(NEWTON_CG, forWork(newtonWork)))) return;
  if (plan) {
    const interiorWork = USUAL_INTERIOR_STEPS * stepWork(task, plan);
    const moreWork = (task.cost ? SHARE_FOR_PROGRAMS : 1) * interiorWork - firstWork;
    if (moreWork > 0 && (await run.stage(PRIMAL_DUAL, forWork(moreWork)))) return;
    if (await run.stage(INTERIOR)) return;
    if (isSystem() && (await run.stage(NEWTON, forWork(20 * interiorWork)))) return;
  }
  await run.exhaust(PRIMAL_DUAL);
}
