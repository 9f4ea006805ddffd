import { cautiousPeg } from '../../methods/extragradient/peg.js';
import { parallelInertialTseng } from '../../methods/extragradient/tseng.js';
import { automaticNewton, newtonWork } from '../../methods/interior/path-following/methods.js';
import { allowsPrimalDual } from '../../methods/primal-dual/operators.js';
import { restartedPdps } from '../../methods/primal-dual/restarted-pdps.js';
import type { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { InclusionTask } from '../../problems/variational/task.js';
import type { Method, Stages } from '../../solver/contracts.js';
import { inBothPrecisions, whileFast } from '../../solver/hand-over.js';
import { inclusionInEvenUnits } from './in-units.js';

/** A solver keeps a method's state under the method, so each is made once. */
const ONE_PAIR = cautiousPeg('peg-prox');
const GRADIENT = cautiousPeg('peg-composite');
const MANY_PAIRS = parallelInertialTseng({ grow: 1.02, inertia: 0 });
const PRIMAL_DUAL = restartedPdps();
const NEWTON = automaticNewton();

/** The least that first-order steps get before Newton's, for `whileFast`. No benchmark measures it yet. */
const TUNING = { horizon: 5000, leastSteps: 500 };

export function inclusionStrategy(run: Stages<InclusionTask<object>>): Promise<void> {
  const { pairs } = run.task;
  if (pairs.length > 1) return run.exhaust(MANY_PAIRS);
  return beforeNewton(pairs[0].F.potential ? GRADIENT : ONE_PAIR, run);
}

export function saddleStrategy(run: Stages<SaddleTask>): Promise<void> {
  return beforeNewton(allowsPrimalDual(run.task.saddle) ? PRIMAL_DUAL : ONE_PAIR, run);
}

async function beforeNewton(method: Method<'monotone'>, whole: Stages<InclusionTask<object>>): Promise<void> {
  const run = (await whole.reduced(inclusionInEvenUnits)) ?? whole;
  const steps = newtonWork(run.task) / (run.task.work + 1);
  if (steps === Infinity) return run.exhaust(method);
  const pace = {
    horizon: Math.max(steps, TUNING.horizon),
    leastSteps: Math.max(steps / 4, TUNING.leastSteps),
  };
  if (await inBothPrecisions(run, method, whileFast(run, pace))) return;
  if (!(await run.stage(NEWTON))) await run.stage(method, { onCpu: true });
}
