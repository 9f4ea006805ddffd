/** The automatic choice under constraints: primal-dual steps while they are quick, and then the method of multipliers. */

import { restartedPdps } from '../../methods/primal-dual/restarted-pdps.js';
import type { ConstrainedTask } from '../../problems/constrained/task.js';
import type { MethodFor, StageRunner, Stages } from '../../solver/contracts.js';
import { inBothPrecisions, whileFast } from '../../solver/hand-over.js';
import { linearStrategy } from '../linear/strategy.js';
import { methodOfMultipliers } from './multipliers.js';
import { asProgram, asSaddlePoint } from './reductions.js';

/** A solver keeps a method's state under the method, so each is made once. */
const PRIMAL_DUAL = restartedPdps();
const MULTIPLIERS = methodOfMultipliers();

/** The constants of this choice, for `whileFast`. No benchmark measures them yet. */
const TUNING = {
  beforeMultipliers: { horizon: 5000, leastSteps: 500 },
  afterMultipliers: { horizon: 1e6, leastSteps: 5000 },
};

export async function constrainedStrategy(run: Stages<ConstrainedTask>): Promise<void> {
  const aroundMultipliers = async <T>(form: StageRunner<T>, method: MethodFor<T>): Promise<void> => {
    if (await inBothPrecisions(form, method, whileFast(run, TUNING.beforeMultipliers))) return;
    if (await run.stage(MULTIPLIERS)) return;
    await form.stage(method, { ...whileFast(run, TUNING.afterMultipliers), onCpu: true });
  };
  const program = await run.reduced(asProgram);
  if (program) return linearStrategy({ ...program, exhaust: (method) => aroundMultipliers(program, method) });
  const saddle = await run.reduced(asSaddlePoint);
  await (saddle ? aroundMultipliers(saddle, PRIMAL_DUAL) : run.stage(MULTIPLIERS));
}
