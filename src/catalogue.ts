/** Every method by its id. Importing this puts all of them in a bundle. */
import { cimmino } from './problems/linear/methods/cimmino.js';
import { halpernPdhg } from './problems/linear/methods/halpern-pdhg.js';
import { interiorPoint } from './problems/linear/methods/interior-point.js';
import { newtonLinear } from './problems/linear/methods/newton-linear.js';
import { relaxation } from './problems/linear/methods/relaxation.js';
import { surrogateBasic } from './problems/linear/methods/surrogate-basic.js';
import { surrogateCombined } from './problems/linear/methods/surrogate-combined.js';
import { surrogateParallel } from './problems/linear/methods/surrogate-parallel.js';
import { surrogateSequential } from './problems/linear/methods/surrogate-sequential.js';
import type { Method } from './solver/contracts.js';

export interface CatalogueEntry {
  readonly id: string;
  /** The name of the constructor whose problems it solves. */
  readonly problem: string;
  /** That and all others that it solves. */
  readonly problems: readonly string[];
  /** The citation. */
  readonly paper: string;
  readonly backends: readonly ('cpu' | 'webgpu')[];
  create(options?: object): Method;
}

function entry<Options extends object>(create: (options?: Options) => Method, paper: string): CatalogueEntry {
  const { id, problems, cpuOnly } = create();
  return {
    id,
    problem: problems[0],
    problems,
    paper,
    backends: cpuOnly ? ['cpu'] : ['cpu', 'webgpu'],
    create,
  };
}

const YANG_MURTY = 'K. Yang and K. G. Murty, "New Iterative Methods for Linear Inequalities"';

export const catalogue: readonly CatalogueEntry[] = [
  entry(surrogateBasic, `${YANG_MURTY}, section 3`),
  entry(surrogateSequential, `${YANG_MURTY}, section 4`),
  entry(surrogateParallel, `${YANG_MURTY}, section 5`),
  entry(surrogateCombined, `${YANG_MURTY}, section 5`),
  // All four take equations as rows with lower = upper. The paper states that case for the basic method.
  entry((options) => ({ ...surrogateBasic(options), id: 'surrogate-equations' }), `${YANG_MURTY}, section 7`),
  entry(relaxation, 'S. Agmon, "The Relaxation Method for Linear Inequalities"'),
  entry(cimmino, 'Y. Censor and T. Elfving, "New Methods for Linear Inequalities"'),
  entry(halpernPdhg, 'H. Lu and J. Yang, "Restarted Halpern PDHG for Linear Programming"'),
  entry(newtonLinear, 'O. L. Mangasarian, "A Newton Method for Linear Programming"'),
  entry(
    interiorPoint,
    'Y. Ye, M. J. Todd and S. Mizuno, "An O(√nL)-Iteration Homogeneous and Self-Dual Linear Programming Algorithm"',
  ),
];
