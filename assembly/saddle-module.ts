/** The kernels of saddle systems and of the steps that solve them. One module is smaller than several. */

export { advance, aim, linearise, pose, pullIn, raiseTau, recover } from './interior';
export {
  assemble,
  begin,
  changeCore,
  changeEarly,
  conjugate,
  invertAndClear,
  keepDirection,
  measure,
  multiply,
} from './kkt';
export { factorBundles, factorHead, factorRun, solvePanel, updatePanel } from './ldl';
export { backward, backwardBundles, forward, forwardBundles } from './substitution';
