/**
 * The order in which the automatic choice tries methods: the cheapest first, each for about as much work as the next
 * would need. All of it counts work, never time, so runs repeat. docs/performance.md has the measurements.
 */

import { interiorPoint, stepWork } from '../../methods/interior/interior-point.js';
import { newtonLinear } from '../../methods/newton/linear.js';
import { halpernPdhg } from '../../methods/primal-dual/halpern-pdhg.js';
import { fitsF32, quickSweeps } from '../../methods/projection/quick-sweeps.js';
import { relaxation } from '../../methods/projection/relaxation.js';
import { surrogateBasic } from '../../methods/projection/sequential-cuts.js';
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

/** The constants of this choice. Each names the benchmark suite that measures it, where there is one. */
export const TUNING = {
  /** `methods`: below this work the matrix is in the cache, and f32 gains nothing. */
  leastQuickWork: 2 ** 16,
  /** `peers`, `batch`: projections go on while their rate promises an answer within this many more steps. */
  projections: { horizon: 200 },
  /** `hard`: primal-dual steps before the cost of a factorisation is looked into, which may itself cost half as much. */
  firstPrimalDualSteps: 3000,
  /** `netlib`: they win less often where there is a cost, so they get this share of the factorisations' work. */
  shareForPrograms: 0.25,
  /** `netlib`: a usual count of interior-point steps, and the passes over A in one, beside its factorisation. */
  interiorSteps: 25,
  passesInInteriorStep: 100,
  /** `netlib`: Newton's method may spend this many passes over A, or this many times the interior-point method's work. */
  newtonPasses: 20_000,
  newtonShare: 20,
  /** `hard`: the parts that are solved to explain a conflict may have this many entries in all, and this share of A's. */
  leastPartEntries: 20_000,
  shareForParts: 1 / 32,
  /** The deletion filter takes a solve for each member, so it is worth starting only on a short list. */
  mostToFilter: 64,
};

/** `run.task` loses its cost once a ray is found. */
export async function linearStrategy(run: StageRunner<LinearTask>): Promise<void> {
  const { task } = run;
  const { A } = task.constraints;
  if (!task.cost) {
    const isLarge = A instanceof CsrMatrix && A.work >= TUNING.leastQuickWork;
    const sweeps = isLarge && fitsF32(task.matrix) ? QUICK_SWEEPS : SWEEPS;
    const projection = run.backend.capabilities.runsOnHost && A instanceof StoredMatrix ? sweeps : SURROGATES;
    if (await run.stage(projection, whileFast(run, TUNING.projections))) return;
  }

  await run.offload();
  const denseWork = Math.min(A.rows, A.cols) ** 3 / 6;
  const firstWork = Math.min(
    TUNING.firstPrimalDualSteps * 2 * task.work,
    TUNING.interiorSteps * (denseWork + TUNING.passesInInteriorStep * task.work),
  );
  if (await run.stage(PRIMAL_DUAL, forWork(firstWork))) return;

  const plan = await run.task.factorPlan(run.clock.pause);
  const isSystem = (): boolean => !run.task.cost && !task.softness;
  const newtonWork = TUNING.newtonPasses * task.work;
  const isFactorDear = !plan || TUNING.interiorSteps * plan.work > newtonWork;
  if (isSystem() && isFactorDear && (await run.stage(NEWTON_CG, forWork(newtonWork)))) return;
  if (plan) {
    const interiorWork = TUNING.interiorSteps * stepWork(task, plan);
    const moreWork = (run.task.cost ? TUNING.shareForPrograms : 1) * interiorWork - firstWork;
    if (moreWork > 0 && (await run.stage(PRIMAL_DUAL, forWork(moreWork)))) return;
    if (await run.stage(INTERIOR)) return;
    if (isSystem() && (await run.stage(NEWTON, forWork(TUNING.newtonShare * interiorWork)))) return;
  }
  await run.exhaust(PRIMAL_DUAL);
}
