/** The automatic choices. Products alone go first, and a dense preconditioner takes over where that is quicker. */
import { StoredMatrix } from '../../operators/stored-matrix.js';
import type { Method, Stages } from '../../solver/contracts.js';
import { whileFast } from '../../solver/hand-over.js';
import { RowForm } from './forms.js';
import { quarticDc } from './methods/bregman.js';
import { homogenizedAgdRestart, lewisWeightsDamped } from './methods/homogenized.js';
import type { QuarticTask } from './task.js';

/** A solver keeps a method's state under the method, so each is made once. */
const PLAIN = /* @__PURE__ */ homogenizedAgdRestart({ restart: 'adaptive' });
const DIAGONAL = /* @__PURE__ */ homogenizedAgdRestart({ restart: 'adaptive', preconditioner: 'diagonal' });
const LEWIS = /* @__PURE__ */ lewisWeightsDamped({ accuracy: 0.3 });
const DC = /* @__PURE__ */ quarticDc({ momentum: true });
const DENSE_DC = /* @__PURE__ */ quarticDc({ momentum: true, preconditioner: 'uniform' });

const MOST_UNKNOWNS = 2000;
/** About how many passes the weights take, and how many products an outer step does. */
const [USUAL_PASSES, USUAL_PRODUCTS] = [4, 30];
const LEAST_STEPS = 30;

export function climbConvex(task: QuarticTask, run: Stages): Promise<void> {
  const steps = (USUAL_PASSES * productsInPass(task)) / 3;
  return climb(run, task.cone.isEntrywise ? DIAGONAL : PLAIN, LEWIS, steps);
}

export function climbInverse(task: QuarticTask, run: Stages): Promise<void> {
  return climb(run, DC, DENSE_DC, productsInPass(task) / USUAL_PRODUCTS);
}

/** The cost of a Gram matrix, its factor and the leverages, or Infinity where they are not to be had. */
function productsInPass({ form, cone, size, work }: QuarticTask): number {
  const isAllowed = form instanceof RowForm && form.A instanceof StoredMatrix && !cone.set;
  return isAllowed && size <= MOST_UNKNOWNS ? 1.5 * size + size ** 3 / (3 * work) : Infinity;
}

/** `steps` of the first method cost as much as the preconditioner of the second. */
async function climb(run: Stages, first: Method, second: Method, steps: number): Promise<void> {
  if (steps === Infinity) return run.exhaust(first);
  const rule = whileFast(run, Math.max(steps, LEAST_STEPS), Math.max(steps / 4, LEAST_STEPS));
  if (await run.stage(first, rule)) return;
  if (run.backend.name === 'webgpu' && (await run.stage(first, { ...rule, onCpu: true }))) return;
  await run.exhaust(second);
}
