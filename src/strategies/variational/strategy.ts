/** The automatic choices. First-order steps go first, and dense Newton steps take over where that is quicker. */
import { cached } from '../../common/cache.js';
import { cautiousPeg } from '../../methods/extragradient/peg.js';
import { parallelInertialTseng } from '../../methods/extragradient/tseng.js';
import { automaticNewton, newtonWork } from '../../methods/interior/path-following/methods.js';
import { allowsPrimalDual } from '../../methods/primal-dual/halves.js';
import { restartedPdps } from '../../methods/primal-dual/restarted-pdps.js';
import type { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { InclusionTask } from '../../problems/variational/task.js';
import type { Method, StageRunner, Stages } from '../../solver/contracts.js';
import { inBothPrecisions, whileFast } from '../../solver/hand-over.js';
import { inclusionInEvenUnits } from './in-units.js';

/** A solver keeps a method's state under the method, so each is made once. */
const ONE_PAIR = cautiousPeg('peg-prox');
const GRADIENT = cautiousPeg('peg-composite');
const MANY_PAIRS = parallelInertialTseng({ grow: 1.02, inertia: 0 });
const PRIMAL_DUAL = restartedPdps();
const NEWTON = automaticNewton();

const [LEAST_STEPS, LEAST_HORIZON] = [500, 5000];

const evenForms = new WeakMap<InclusionTask<object>, { form: ReturnType<typeof inclusionInEvenUnits> }>();

export function inclusionStrategy(task: InclusionTask<object>, run: Stages): Promise<void> {
  if (task.pairs.length > 1) return run.exhaust(MANY_PAIRS);
  return evenly(task.pairs[0].F.potential ? GRADIENT : ONE_PAIR, task, run);
}

export function saddleStrategy(task: InclusionTask<object>, run: Stages): Promise<void> {
  return evenly(allowsPrimalDual((task as SaddleTask).saddle) ? PRIMAL_DUAL : ONE_PAIR, task, run);
}

function evenly(method: Method, task: InclusionTask<object>, run: Stages): Promise<void> {
  const { form } = cached(evenForms, task, () => ({ form: inclusionInEvenUnits(task) }));
  return form ? beforeNewton(method, form.task, form.within(run)) : beforeNewton(method, task, run);
}

async function beforeNewton(method: Method, task: InclusionTask<object>, run: StageRunner): Promise<void> {
  const steps = newtonWork(task) / (task.work + 1);
  if (steps === Infinity) return run.exhaust(method);
  const rule = whileFast(run, Math.max(steps, LEAST_HORIZON), Math.max(steps / 4, LEAST_STEPS));
  if (await inBothPrecisions(run, method, rule)) return;
  if (!(await run.stage(NEWTON))) await run.stage(method, { onCpu: true });
}
