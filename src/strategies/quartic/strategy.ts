/** The automatic choices. Products alone go first, and a dense preconditioner takes over where that is quicker. */

import { quarticDc } from '../../methods/quartic/bregman.js';
import { DIRECT } from '../../methods/quartic/direct.js';
import { homogenizedAgdRestart, lewisWeightsDamped } from '../../methods/quartic/homogenized.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import { RowForm } from '../../problems/quartic/forms.js';
import type { QuarticTask } from '../../problems/quartic/task.js';
import type { Method, Stages } from '../../solver/contracts.js';
import { inBothPrecisions, whileFast } from '../../solver/hand-over.js';

/** A solver keeps a method's state under the method, so each is made once. */
const PLAIN = homogenizedAgdRestart({ restart: 'adaptive' });
const DIAGONAL = homogenizedAgdRestart({ restart: 'adaptive', preconditioner: 'diagonal' });
const LEWIS = lewisWeightsDamped({ accuracy: 0.3 });
const DC = quarticDc({ accelerated: true });
const DENSE_DC = quarticDc({ accelerated: true, preconditioner: 'uniform' });

const MOST_UNKNOWNS = 2000;
/** About how many passes the weights take, and how many products an outer step does. */
const [USUAL_PASSES, USUAL_PRODUCTS] = [4, 30];
const [LEAST_STEPS, DC_HORIZON] = [30, 200];

export async function convexQuarticStrategy(task: QuarticTask, run: Stages): Promise<void> {
  const first = task.cone.isEntrywise ? DIAGONAL : PLAIN;
  const steps = (USUAL_PASSES * productsInPass(task)) / 3;
  if (steps === Infinity) return run.exhaust(first);
  if (!(await attempt(run, first, steps))) await run.exhaust(LEWIS);
}

export async function quadraticInverseStrategy(task: QuarticTask, run: Stages): Promise<void> {
  const steps = productsInPass(task) / USUAL_PRODUCTS;
  if (steps < Infinity && (await attempt(run, DC, steps))) return;
  if (!(await attempt(run, steps < Infinity ? DENSE_DC : DC, DC_HORIZON))) await run.stage(DIRECT);
}

/** The cost of a Gram matrix, its factor and the leverages, or Infinity where they are not to be had. */
function productsInPass({ form, cone, size, work }: QuarticTask): number {
  const isAllowed = form instanceof RowForm && form.A instanceof StoredMatrix && !cone.set;
  return isAllowed && size <= MOST_UNKNOWNS ? 1.5 * size + size ** 3 / (3 * work) : Infinity;
}

/** Runs a method while it promises an answer within about `steps` more, in f32 and then in f64. True if the run is over. */
function attempt(run: Stages, method: Method, steps: number): Promise<boolean> {
  const rule = whileFast(run, Math.max(steps, LEAST_STEPS), Math.max(steps / 4, LEAST_STEPS));
  return inBothPrecisions(run, method, rule);
}
