/** Every method by its id. Importing this puts all of them in a bundle. */
import * as all from './index.js';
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

/** A special case that a paper names, and that needs no code of its own. */
function alias(id: string, general: CatalogueEntry, paper = general.paper): CatalogueEntry {
  return { ...general, id, paper, create: (options) => ({ ...general.create(options), id }) };
}

const YANG_MURTY = 'K. Yang and K. G. Murty, "New Iterative Methods for Linear Inequalities"';
const COMBETTES =
  'P. L. Combettes, "A Block-Iterative Surrogate Constraint Splitting Method for Quadratic Signal Recovery"';
const ZHANG_LI =
  'Y. Zhang and Y. Li, "Two Modified Relaxed CQ Algorithms for the Multiple-Sets Split Feasibility Problem"';
const HUONG = 'T. T. Huong, "Iterative Methods for Solving the Multiple-Sets Split Feasibility Problem"';
const HSRPA =
  'Taddele, Kumam, Gebrie and Sitthithakerngkiet, "Half-Space Relaxation Projection Method for Solving Multiple-Set Split Feasibility Problem"';
const SUPER_SET =
  'Taddele, Sriwongsa and Kaewkhao, "A Self-adaptive Super Set-relaxed Projection Method for Multiple-sets Split Feasibility Problem with Multiple Output Sets"';
const OUTER =
  'Taddele, Kumam, Gibali and Kumam, "An Outer Quadratic Approximation Method for Solving Split Feasibility Problems"';
const QU = 'Qu, Wang and Xiu, "Analysis on Newton Projection Method for the Split Feasibility Problem"';
const DONG =
  'Q.-L. Dong, S. He and H.-B. Yuan, "Several Projection Algorithms for Solving the Split Equality Problem"';
const TENSOR = 'N. Doikov and Y. Nesterov, "Local Convergence of Tensor Methods"';
const UNIVERSAL = 'N. Doikov, K. Mishchenko and Y. Nesterov, "Super-Universal Regularized Newton Method"';
const QSC =
  'N. Doikov, "Minimizing Quasi-Self-Concordant Functions by Gradient Regularization of Newton Method"';
const SCL =
  'Q. Tran-Dinh, Y.-H. Li and V. Cevher, "Composite Convex Minimization Involving Self-Concordant-Like Cost Functions"';
const TSENG =
  'Suparatulatorn, Cholamjiak, Gibali and Mouktonglang, "A Parallel Tseng\'s Splitting Method for Solving Common Variational Inclusion Applied to Signal Recovery Problems"';
const MALITSKY = 'Y. Malitsky, "Proximal Extrapolated Gradient Methods for Variational Inequalities"';
const VALKONEN = 'T. Valkonen, "Inertial, Corrected, Primal-Dual Proximal Splitting"';
const PERSEUS =
  'T. Lin and M. I. Jordan, "Perseus: A Simple and Optimal High-Order Method for Variational Inequalities"';
const INCLUSIONS =
  'Q. Tran-Dinh, T. Sun and S. Lu, "Self-Concordant Inclusions: A Unified Framework for Path-Following Generalized Newton-Type Algorithms"';

const basic = entry(all.surrogateBasic, `${YANG_MURTY}, section 3`);
const hsrpa = entry(all.hsrpa, `${HSRPA}, Algorithm 1`);
const inertial = entry(all.inertialBallCq, `${SUPER_SET}, Algorithm 1`);
const outer = entry(all.outerBallCq, `${OUTER}, Algorithm 1`);

export const catalogue: readonly CatalogueEntry[] = [
  basic,
  entry(all.surrogateSequential, `${YANG_MURTY}, section 4`),
  entry(all.surrogateParallel, `${YANG_MURTY}, section 5`),
  entry(all.surrogateCombined, `${YANG_MURTY}, section 5`),
  alias('surrogate-equations', basic, `${YANG_MURTY}, section 7`),
  entry(all.relaxation, 'S. Agmon, "The Relaxation Method for Linear Inequalities"'),
  entry(all.cimmino, 'Y. Censor and T. Elfving, "New Methods for Linear Inequalities"'),
  entry(all.halpernPdhg, 'H. Lu and J. Yang, "Restarted Halpern PDHG for Linear Programming"'),
  entry(all.newtonLinear, 'After O. L. Mangasarian, "A Newton Method for Linear Programming"'),
  entry(
    all.interiorPoint,
    'Y. Ye, M. J. Todd and S. Mizuno, "An O(√nL)-Iteration Homogeneous and Self-Dual Linear Programming Algorithm"',
  ),

  entry(all.surrogateSplitting, `${COMBETTES}, Algorithm 14`),
  entry(all.surrogateSplittingInconsistent, `${COMBETTES}, Algorithm 18`),
  entry(all.dykstraParallel, `${COMBETTES}, Algorithm 6`),
  entry(all.anchorPoint, `${COMBETTES}, Algorithm 8`),
  entry(all.parallelProjection, `${COMBETTES}, equation 12`),
  entry(all.emopsp, `${COMBETTES}, section IV-D`),
  entry(
    all.dualAccelerated,
    'After A. Beck and M. Teboulle, "A Fast Dual Proximal Gradient Algorithm for Convex Minimization and Applications"',
  ),
  entry(all.augmentedLagrangian, 'After M. R. Hestenes, "Multiplier and Gradient Methods"'),

  entry(all.cq, `Byrne's method, as in ${ZHANG_LI}`),
  entry(all.relaxedCq, `Yang's method, as in ${ZHANG_LI}`),
  entry(all.relaxedCqArmijoParallel, `${ZHANG_LI}, Algorithm 3.1`),
  entry(all.relaxedCqArmijoCyclic, `${ZHANG_LI}, Algorithm 3.4`),
  entry(all.relaxedCqCyclicFixed, `Liu and Tang's method, as in ${ZHANG_LI}`),
  entry(all.stringAveragedCq, `${HUONG}, scheme 1`),
  entry(all.stringAveragedRelaxedCq, `${HUONG}, scheme 2`),
  entry(all.stringAveragedCqFixed, `Buong's method, as in ${HUONG}`),
  hsrpa,
  entry(all.hsrpaMaxStep, `${HSRPA}, equation 38`),
  alias('hsrpa-sfp', hsrpa, `${HSRPA}, Algorithm 2`),
  entry(all.mssfpGradient, `The method of Censor et al., as in ${HSRPA}`),
  entry(all.mssfpPerturbed, `A baseline of ${HSRPA}`),
  entry(all.mssfpSelfAdaptive, `Zhao and Yang's method, as in ${HSRPA}`),
  inertial,
  alias('inertial-ball-cq-sfp', inertial, `${SUPER_SET}, Algorithm 2`),
  alias('inertial-ball-cq-chain', inertial, `${SUPER_SET}, Theorem 4.3`),
  entry(all.multiOutputCq, `The method of Reich et al., as in ${SUPER_SET}`),
  entry(all.multiOutputViscosity, `A baseline of ${SUPER_SET}`),
  outer,
  entry(all.outerHalfspaceCq, `${OUTER}, Remark 3.1`),
  alias('outer-ball-cq-sfp', outer, `${OUTER}, Corollary 3.1`),
  alias('outer-ball-cq-single-output', outer, `${OUTER}, Theorem 3.3`),
  alias('outer-ball-cq-chain', outer, `${OUTER}, Theorem 3.2`),
  entry(all.newtonProjection, `${QU}, Algorithm 3.1`),
  entry(all.newtonProjectionGram, `${QU}, Algorithm 3.8`),
  entry(all.newtonProjectionDescent, `A variant of ${QU}`),
  entry(all.newtonCgProximity, `A variant of ${QU}`),
  entry(all.cqAccelerated, `Byrne's method with momentum, as Algorithm 9 of ${DONG}`),

  entry(all.sepProjectedGradient, `${DONG}, Algorithm 4`),
  entry(all.sepProjectedGradientBacktracking, `${DONG}, Algorithm 5`),
  entry(all.sepFista, `${DONG}, Algorithm 9`),
  entry(all.sepFistaBacktracking, `${DONG}, Algorithm 10`),

  entry(all.tensorMethod, `${TENSOR}, equation 3.1`),
  entry(all.tensorProximal, `${TENSOR}, section 5`),
  entry(all.gradientRegularizedNewton, `${UNIVERSAL}, Algorithm 1`),
  entry(all.superUniversalNewton, `${UNIVERSAL}, Algorithm 2`),
  entry(all.newtonDense, `A variant of ${UNIVERSAL}`),
  entry(all.newtonCg, `A variant of ${UNIVERSAL}`),
  entry(all.qscNewton, `${QSC}, equation 37`),
  entry(all.qscNewtonAdaptive, `${QSC}, equation 38`),
  entry(all.pureNewton, `${QSC}, section 4`),
  entry(all.qscDualNewton, `${QSC}, equation 56`),
  entry(all.qscAcceleratedNewton, `${QSC}, equation 72`),
  entry(all.sclProxGradient, `${SCL}, Algorithm 1`),
  entry(all.sclProxNewton, `${SCL}, Algorithm 2`),
  entry(all.sclProxBfgs, `${SCL}, section 3.4`),
  entry(all.sclProxLbfgs, `${SCL}, section 3.4`),
  entry(
    all.restartedFista,
    'After A. Beck and M. Teboulle, "A Fast Iterative Shrinkage-Thresholding Algorithm for Linear Inverse Problems"',
  ),
  entry(all.fistaEps, `${VALKONEN}, Example 3.6`),
  entry(all.fistaStrong, `${VALKONEN}, Example 3.7`),

  entry(all.parallelInertialTseng, `${TSENG}, Algorithm 3`),
  entry(all.mannTseng, `Gibali and Thong's method, as Algorithm 1 of ${TSENG}`),
  entry(all.viscosityTseng, `Gibali and Thong's method, as Algorithm 2 of ${TSENG}`),
  entry(all.pegProjection, `${MALITSKY}, Algorithm 1`),
  entry(all.pegProx, `${MALITSKY}, Algorithm 2`),
  entry(all.pegComposite, `${MALITSKY}, Algorithm 3`),
  entry(all.pegFixed, `${MALITSKY}, with a known Lipschitz constant`),
  entry(all.perseus, `${PERSEUS}, Algorithm 1`),
  entry(all.perseusRestartAverage, `${PERSEUS}, Algorithm 2`),
  entry(all.perseusRestartLast, `${PERSEUS}, Algorithm 2`),

  entry(all.pdps, `Chambolle and Pock's method, as in ${VALKONEN}`),
  entry(all.restartedPdps, 'After H. Lu and J. Yang, "Restarted Halpern PDHG for Linear Programming"'),
  entry(all.icPdpsBasic, `${VALKONEN}, Theorem 4.5`),
  entry(all.icPdpsPrimalStrong, `${VALKONEN}, Theorem 4.6`),
  entry(all.icPdpsDualStrong, `${VALKONEN}, Theorem 4.7`),
  entry(all.icPdpsLinear, `${VALKONEN}, Theorem 4.8`),

  entry(all.gnFullStep, `${INCLUSIONS}, scheme FGN`),
  entry(all.gnDamped, `${INCLUSIONS}, scheme DGN`),
  entry(all.gnPathFollowing, `${INCLUSIONS}, Algorithm 1`),
  entry(all.gnLongStep, `A variant of ${INCLUSIONS}`),
  entry(all.gnSaddle, `${INCLUSIONS}, Algorithm 1(a)`),
  entry(all.gnPrimal, `${INCLUSIONS}, Algorithm 1(b)`),
  entry(all.gnDual, `${INCLUSIONS}, Algorithm 2`),
];
