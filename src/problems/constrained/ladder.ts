/** The automatic choice under constraints: primal-dual steps while they are quick, and then the method of multipliers. */
import type { Stages } from '../../solver/contracts.js';
import { whileFast } from '../../solver/hand-over.js';
import { methodOfMultipliers } from './methods/multipliers.js';
import { allowsPrimalDual, primalDual } from './methods/primal-dual.js';
import type { ConstrainedTask } from './task.js';

/** A solver keeps a method's state under the method, so each is made once. */
const PRIMAL_DUAL = /* @__PURE__ */ primalDual();
const MULTIPLIERS = /* @__PURE__ */ methodOfMultipliers();

const [LEAST_STEPS, HORIZON] = [500, 5000];

export async function climbConstrained(task: ConstrainedTask, run: Stages): Promise<void> {
  const isQuick = allowsPrimalDual(task);
  if (isQuick && (await run.stage(PRIMAL_DUAL, whileFast(run, HORIZON, LEAST_STEPS)))) return;
  if (await run.stage(MULTIPLIERS)) return;
  if (isQuick) await run.stage(PRIMAL_DUAL, { onCpu: true });
}
