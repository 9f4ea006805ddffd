import * as all from '../index.js';
import { type CatalogueEntry, family } from './entry.js';

const DRAGOMIR =
  'R.-A. Dragomir and Y. Nesterov, "Convex Quartic Problems: Homogenized Gradient Method and Preconditioning"';

// biome-ignore format: a table
export const quartic: CatalogueEntry[] = [
  ...family('Quartics', [
    [all.homogenizedGd, `${DRAGOMIR}, Algorithm 1`, 'Products with A', 'For comparison only. It is about as fast as plain gradient descent'],
    [all.homogenizedAgd, `${DRAGOMIR}, section 6.1`, 'Products with A', 'Seldom, as restarts are faster'],
    [all.homogenizedAgdRestart, `${DRAGOMIR}, Algorithm 2`, 'Products with A', 'The choice for large or matrix-free problems, and over a cone. Adaptive restarts save up to half the steps'],
    [all.lewisWeights, `${DRAGOMIR}, Algorithm 3`, 'The form A, no cone, and at most 4000 unknowns', 'To try other powers. The damped weights are as good or better'],
    [all.lewisWeightsQuartic, `${DRAGOMIR}, Corollary 5.10`, 'The form A, no cone, and at most 4000 unknowns', 'For the paper\'s proved bound. It takes many more passes than the damped weights'],
    [all.lewisWeightsDamped, `A variant of ${DRAGOMIR}`, 'The form A, no cone, and at most 4000 unknowns', 'An ill-conditioned A, above all if a few rows dominate'],
    [all.quarticDc, `${DRAGOMIR}, section 2.1`, 'Products with A or M; best with d >= 0 or a semidefinite M', 'The choice for phase retrieval and symmetric factorisation. It finds a stationary point'],
    [all.quarticBregman, `${DRAGOMIR}, section 2.2`, 'Products with A or M; best with d >= 0 or a semidefinite M', 'Only with far more measurements than unknowns. Each step still takes the whole gradient'],
  ]),
];
