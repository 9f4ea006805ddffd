/** The workspace of a method for `minimize`: the point x, and a trial y. */

import type { Backend } from '../../backend/backend.js';
import { loadProx } from '../../functions/proximable/proximable.js';
import type { Oracle } from '../../functions/smooth/oracle.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import { Workspace } from '../../solver/workspace.js';
import { loadNorm, type MetricOption, type Norm } from './norm.js';

/** g = ∇f(x) and gy = ∇f(y). s is a true subgradient at y of the proximable term. */
export class LoadedObjective extends Workspace<MinimizeTask, 'x' | 'g' | 'y' | 'gy' | 's'> {
  readonly norm: Norm;
  readonly prox: Prox;
  /** A method may wrap it before it builds its steps. */
  oracle: Oracle;

  constructor(task: MinimizeTask, backend: Backend, metric?: MetricOption) {
    super(task, backend, 'x', 'g', 'y', 'gy', 's');
    this.norm = loadNorm(task, backend, metric);
    this.prox = loadProx(backend, task.g, task.size);
    this.oracle = task.f.load(backend, task.size, 1);
  }
}
