/**
 * The order in which the automatic choice tries methods: the cheapest first, each for about as much work as the next
 * would need. All of it counts work, never time, so runs repeat. docs/performance.md has the measurements.
 */

import { interiorPoint, stepWork } from '../../methods/interior/interior-point.js';
import { directNewton } from '../../methods/newton/linear.js';
import { halpernPdhg, primalDualWork } from '../../methods/primal-dual/halpern-pdhg.js';
import { fitsF32, quickSweeps } from '../../methods/projection/quick-sweeps.js';
import { relaxation, relaxationMomentum } from '../../methods/projection/relaxation.js';
import { surrogateBasic } from '../../methods/projection/sequential-cuts.js';
import { surrogateLbfgs } from '../../methods/projection/surrogate-lbfgs.js';
import type { FactorPlan } from '../../numerics/sparse/kkt-ordering.js';
import { CsrMatrix } from '../../operators/csr-matrix.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Reduced, StageRunner } from '../../solver/contracts.js';
import { forSteps, forWork, whileFast } from '../../solver/hand-over.js';
import { type Presolved, presolve } from './presolve/presolve.js';
import { TUNING } from './tuning.js';

/** A solver keeps a method's state under the method, so each is made once. */
const SWEEPS = { plain: relaxation(), withMomentum: relaxationMomentum() };
const QUICK_SWEEPS = { plain: quickSweeps(false), withMomentum: quickSweeps(true) };
const SURROGATES = { plain: surrogateBasic(), withMomentum: surrogateLbfgs() };
const PRIMAL_DUAL = halpernPdhg();
export const INTERIOR = interiorPoint();
const NEWTON = directNewton();

type Runner = StageRunner<LinearTask>;

/** `run.task` loses its cost once a ray is found. */
export async function linearStrategy(run: Runner): Promise<void> {
  const { task } = run;
  if (!task.cost && (await project(run))) return;
  await run.offload();
  if (run.options.warmStart || !run.backend.capabilities.runsOnHost || task.work > TUNING.mostCopiedWork) {
    if (await run.stage(PRIMAL_DUAL, forSteps(firstSteps(run)))) return;
  }

  const form = await presolved(run);
  const verdict = form?.reduction.verdict;
  if (
    form &&
    (await (verdict
      ? form.propose('presolve', verdict)
      : raceAndGoOn(form, () => form.reduction.holdsFor(run.task))))
  )
    return;
  if (await race(run)) return;
  const plan = await run.task.factorPlan(run.clock.pause);
  if (
    plan &&
    isSystem(run.task) &&
    (await run.stage(NEWTON, forWork(TUNING.newtonShare * interiorWork(run.task, plan))))
  )
    return;
  await run.exhaust(PRIMAL_DUAL);
}

export async function presolved(run: Runner): Promise<Reduced<Presolved> | undefined> {
  const { work } = run.task;
  return work < TUNING.leastPresolveWork || work > TUNING.mostCopiedWork ? undefined : run.reduced(presolve);
}

/** Projections that got stuck leave a worse start than the run's own. After a warm start they have hardly moved. */
const startsCold = ({ options }: Runner): boolean => !options.warmStart;
const isSystem = ({ cost, softness }: LinearTask): boolean => !cost && !softness;
const kindOf = (task: LinearTask): 'system' | 'program' => (isSystem(task) ? 'system' : 'program');
const interiorWork = (task: LinearTask, plan: FactorPlan): number =>
  TUNING.interiorSteps[kindOf(task)] * stepWork(plan);

/** No more than the interior-point method would cost with a dense factor, and a hundred passes over A in each step. */
function firstSteps({ task, backend }: Runner): number {
  const { rows, cols } = task.constraints.A;
  const { least, most } = TUNING.firstPrimalDualSteps;
  const interior = TUNING.interiorSteps.program * (Math.min(rows, cols) ** 3 / 6 + 100 * task.work);
  return Math.min(
    Math.max(interior / primalDualWork(task), backend.capabilities.runsOnHost ? 0 : least),
    most,
  );
}

/** Plain projections while they are fast, and then with momentum or memory. Like all that follow, true if the run is then over. */
async function project(run: Runner): Promise<boolean> {
  const { task } = run;
  const { A } = task.constraints;
  const isLarge = A instanceof CsrMatrix && A.work >= TUNING.leastQuickWork;
  const sweeps = isLarge && fitsF32(task.matrix) ? QUICK_SWEEPS : SWEEPS;
  const canSweep = (): boolean => run.backend.capabilities.runsOnHost && A instanceof StoredMatrix;
  if (await run.stage((canSweep() ? sweeps : SURROGATES).plain, whileFast(run, TUNING.projections)))
    return true;
  await run.offload();
  const { lower, upper } = task.constraints.rowBounds;
  let equations = 0;
  for (let i = 0; i < A.rows; i++) if (lower[i] === upper[i]) equations++;
  const pace = equations > TUNING.shareOfEquations * A.rows ? TUNING.momentumOnEquations : TUNING.momentum;
  return run.stage((canSweep() ? sweeps : SURROGATES).withMomentum, {
    ...whileFast(run, pace),
    isFresh: startsCold(run),
  });
}

/** Where the factor is too large, primal-dual steps are all that is left, and they are cheapest on the presolved problem. */
async function raceAndGoOn(run: Runner, holds: () => boolean): Promise<boolean> {
  if (await race(run, holds)) return true;
  return holds() && !(await run.task.factorPlan(run.clock.pause)) && run.stage(PRIMAL_DUAL);
}

/** Primal-dual steps and the search for a factor take turns, until the interior-point method is the better bet, or the form no longer `holds`. */
async function race(run: Runner, holds = (): boolean => true): Promise<boolean> {
  const { task, clock } = run;
  const kind = kindOf(task);
  const step = primalDualWork(task);
  const isFresh = startsCold(run);

  for (let done = 0; holds(); ) {
    const turn = Math.max(done / 2, TUNING.firstSearchSteps[kind] * step);
    const planner = await task.planner(clock.pause);
    // A plan is refined only when that could tip the balance.
    const isFarOff =
      planner?.isRefining &&
      planner.plan &&
      TUNING.shareForPrimalDual[kind] * interiorWork(task, planner.plan) >
        TUNING.mostGainOfSearch * (done + turn);
    const plan = await planner?.advance(
      clock.pause,
      isFarOff ? 0 : TUNING.shareForSearch * done + TUNING.firstSearchSteps[kind] * step,
    );
    const interior = plan ? interiorWork(task, plan) : Infinity;
    const due = TUNING.shareForPrimalDual[kind] * interior - done;

    if (due <= 0 || interior <= TUNING.directSteps[kind] * step) return run.stage(INTERIOR);
    if (!plan && (planner?.isFinished ?? true)) return false;
    if (await run.stage(PRIMAL_DUAL, { ...forWork(Math.min(turn, due)), isFresh })) return true;
    done += Math.min(turn, due);
  }
  return false;
}
