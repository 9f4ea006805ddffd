import * as all from '../index.js';
import { alias, type CatalogueEntry, family, type Line } from './entry.js';

const YANG_MURTY = 'K. Yang and K. G. Murty, "New Iterative Methods for Linear Inequalities"';

// biome-ignore format: a line of the table
const basic: Line = [all.surrogateBasic, `${YANG_MURTY}, section 3`, 'Products with A', 'The first choice on WebGPU for a system with room inside. Slow on thin ones'];

// biome-ignore format: a table
export const linear: CatalogueEntry[] = [
  ...family('Linear systems and programs', [
    basic,
    [all.surrogateSequential, `${YANG_MURTY}, section 4`, 'Blocks of rows', 'Seldom: it saves passes over surrogate-basic, but not time'],
    [all.surrogateParallel, `${YANG_MURTY}, section 5`, 'Blocks of rows', 'Seldom: the mean of projections is a short step'],
    [all.surrogateCombined, `${YANG_MURTY}, section 5`, 'Blocks of rows', 'Seldom: it takes as many passes as surrogate-basic, and twice the time'],
    alias('surrogate-equations', basic, `${YANG_MURTY}, section 7`),
    [all.relaxation, 'S. Agmon, "The Relaxation Method for Linear Inequalities"', 'A stored matrix', 'The fastest on the CPU for a system with room inside'],
    [all.relaxationMomentum, 'After B. O’Donoghue and E. Candès, "Adaptive Restart for Accelerated Gradient Schemes"', 'A stored matrix', 'The fastest on the CPU for a system with little room'],
    [all.surrogateLbfgs, 'After D. C. Liu and J. Nocedal, "On the Limited Memory BFGS Method for Large Scale Optimization"', 'Products with A', 'The first choice on WebGPU for a system with little room'],
    [all.cimmino, 'Y. Censor and T. Elfving, "New Methods for Linear Inequalities"', 'Products with A', 'A baseline: its steps are short'],
    [all.halpernPdhg, 'H. Lu and J. Yang, "Restarted Halpern PDHG for Linear Programming"', 'Products with A and Q', 'Large thin or infeasible systems, and programs too large to factorise'],
    [all.newtonLinear, 'After O. L. Mangasarian, "A Newton Method for Linear Programming"', 'Products with A, or a factorisation', 'Finishing a point or a certificate to many digits'],
    [all.interiorPoint, 'Y. Ye, M. J. Todd and S. Mizuno, "An O(√nL)-Iteration Homogeneous and Self-Dual Linear Programming Algorithm"', 'Stored matrices, and a factor that fits', 'Badly scaled models, and programs of small and medium size'],
  ]),
];
