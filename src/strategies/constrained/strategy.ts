/** The automatic choice under constraints: primal-dual steps while they are quick, and then the method of multipliers. */

import type { ConstrainedTask } from '../../problems/constrained/task.js';
import type { Method, Stages } from '../../solver/contracts.js';
import { inBothPrecisions, whileFast } from '../../solver/hand-over.js';
import { linearStrategy } from '../linear/strategy.js';
import { programOf } from './as-program.js';
import { methodOfMultipliers } from './multipliers.js';
import { isSaddleForm, primalDual } from './primal-dual.js';

/** A solver keeps a method's state under the method, so each is made once. */
const PRIMAL_DUAL = primalDual();
const MULTIPLIERS = methodOfMultipliers();

const [LEAST_STEPS, HORIZON, LAST_HORIZON] = [500, 5000, 1e6];

export async function constrainedStrategy(task: ConstrainedTask, run: Stages): Promise<void> {
  const beforeMultipliers = async (method: Method): Promise<void> => {
    const rule = whileFast(run, HORIZON, LEAST_STEPS);
    if (await inBothPrecisions(run, method, rule)) return;
    if (!(await run.stage(MULTIPLIERS)))
      await run.stage(method, { ...whileFast(run, LAST_HORIZON, HORIZON), onCpu: true });
  };
  const program = programOf(task);
  if (program) {
    return linearStrategy(program.task, {
      ...program.within(run),
      exhaust: (method) => beforeMultipliers(program.of(method)),
    });
  }
  if (isSaddleForm(task)) await beforeMultipliers(PRIMAL_DUAL);
  else await run.stage(MULTIPLIERS);
}
