export { gaussianGraph } from '../../../../functions/log-determinant.js';
export { logUtility, type PoissonInput, poisson } from '../../../../functions/models.js';
export { symmetricL1Ball } from '../../../../sets/symmetric-l1-ball.js';
export { solidSimplex } from '../../../../sets/threshold.js';
export {
  fwLineSearch,
  fwScAnalytic,
  fwScBacktracking,
  fwScLloo,
  fwScPairwise,
  fwStandard,
} from './methods.js';
