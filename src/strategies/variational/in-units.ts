/** Monotone problems in the units in which their variables are alike. The automatic choice solves these where that matters. */

import { isOdd, isUneven } from '../../common/units.js';
import { hadamard, joined, scaledBy, tabulate, usualSize } from '../../common/vectors.js';
import { mapInUnits } from '../../functions/maps/scaled-map.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import type { Proximable } from '../../functions/proximable/proximable.js';
import { sparseForm } from '../../operators/matrix-input.js';
import { SaddleTask } from '../../problems/variational/saddle-task.js';
import { InclusionTask } from '../../problems/variational/task.js';
import type { Reduction } from '../../solver/contracts.js';
import { inUnits } from '../../solver/reduction.js';

export function inclusionInEvenUnits(
  task: InclusionTask<object>,
): Reduction<InclusionTask<object>> | undefined {
  if (task instanceof SaddleTask) return evenSaddle(task);
  const [{ F, g }] = task.pairs;
  const [[{ units }]] = task.blocks();
  if (task.pairs.length > 1 || (g && !(g instanceof Entrywise)) || !isUneven(units)) return undefined;
  return inUnits(new InclusionTask(task.size, [{ F: mapInUnits(F, units), g: g?.inUnits(units) }]), units);
}

function evenSaddle(task: SaddleTask): Reduction<SaddleTask> | undefined {
  const { H, G, F, K, offset } = task.saddle;
  const [primal, dual] = task.blocks()[0];
  const matrix = sparseForm(K);
  if (!matrix) return undefined;
  // A term that mixes its entries keeps their unit.
  const cols = G instanceof Entrywise ? primal.units : primal.units.map(() => 1);
  const rows = tabulate(K.rows, (i) => (F instanceof Entrywise ? 1 / dual.units[i] : 1));
  const worth =
    G instanceof Entrywise && F instanceof Entrywise
      ? usualSize(joined([G.usualValues(cols), F.usualValues(rows)]))
      : 1;
  if (![cols, rows].some(isUneven) && !isOdd(worth / usualSize(rows) / usualSize(cols))) return undefined;
  const termOf = (term: Proximable, units: Float64Array): Proximable =>
    term instanceof Entrywise ? term.inUnits(units, worth) : term;
  const ofRows = rows.map((unit) => 1 / unit);
  const saddle = {
    ...{ H: H && mapInUnits(H, cols, worth), G: termOf(G, cols), F: termOf(F, rows) },
    K: matrix.scaled({ rows: ofRows, cols }),
    offset: hadamard(ofRows, offset),
  };
  return inUnits(new SaddleTask(saddle), joined([cols, scaledBy(ofRows, worth)]));
}
