export { quarticBregman, quarticDc } from './methods/bregman.js';
export {
  homogenizedAgd,
  homogenizedAgdRestart,
  homogenizedGd,
  lewisWeights,
  lewisWeightsDamped,
  lewisWeightsQuartic,
} from './methods/homogenized.js';
export {
  type ConvexQuarticInput,
  convexQuartic,
  type QuadraticInverseInput,
  quadraticInverse,
} from './problems.js';
