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

/** The constants of these choices. No benchmark measures them yet. */
const TUNING = {
  /** For a dense preconditioner. */
  mostUnknowns: 2000,
  /** About how many passes the weights take, and how many products an outer step does. */
  usualPasses: 4,
  usualProducts: 30,
  /** For `whileFast`. */
  leastSteps: 30,
  dcHorizon: 200,
};

export async function convexQuarticStrategy(run: Stages<QuarticTask>): Promise<void> {
  const first = run.task.cone.isEntrywise ? DIAGONAL : PLAIN;
  const steps = (TUNING.usualPasses * productsInPass(run.task)) / 3;
  if (steps === Infinity) return run.exhaust(first);
  if (!(await attempt(run, first, steps))) await run.exhaust(LEWIS);
}

export async function quadraticInverseStrategy(run: Stages<QuarticTask>): Promise<void> {
  const steps = productsInPass(run.task) / TUNING.usualProducts;
  if (steps < Infinity && (await attempt(run, DC, steps))) return;
  if (!(await attempt(run, steps < Infinity ? DENSE_DC : DC, TUNING.dcHorizon))) await run.stage(DIRECT);
}

/** The cost of a Gram matrix, its factor and the leverages, or Infinity where they are not to be had. */
function productsInPass({ form, cone, size, work }: QuarticTask): number {
  const isAllowed = form instanceof RowForm && form.A instanceof StoredMatrix && !cone.set;
  return isAllowed && size <= TUNING.mostUnknowns ? 1.5 * size + size ** 3 / (3 * work) : Infinity;
}

/** Runs a method while it promises an answer within about `steps` more, in f32 and then in f64. True if the run is over. */
function attempt(run: Stages<QuarticTask>, method: Method<'quartic'>, steps: number): Promise<boolean> {
  const horizon = Math.max(steps, TUNING.leastSteps);
  const leastSteps = Math.max(steps / 4, TUNING.leastSteps);
  return inBothPrecisions(run, method, whileFast(run, { horizon, leastSteps }));
}
