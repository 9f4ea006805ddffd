import type { Backend } from '../../backend/backend.js';
import { StoredMatrix } from '../../operators/stored-matrix.js';
import type { Method } from '../../solver/contracts.js';
import { relaxation } from './methods/relaxation.js';
import { surrogateBasic } from './methods/surrogate-basic.js';
import type { LinearTask } from './task.js';

/** The projection method that measures fastest on the back end; see docs/performance.md. */
export function chooseProjection({ constraints }: LinearTask, backend: Backend): Method {
  return backend.name === 'cpu' && constraints.A instanceof StoredMatrix ? relaxation() : surrogateBasic();
}
