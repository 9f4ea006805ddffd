export {
  type CertificateCheck,
  checkCertificate,
  checkPoint,
  type PointCheck,
} from './api/check.js';
export { feasibility, splitFeasibility } from './api/feasibility.js';
export {
  type InclusionInput,
  inclusion,
  type PairInput,
  type VariationalFields,
  type VariationalInput,
  variationalInequality,
} from './api/inclusion.js';
export {
  type IrreducibleConflicts,
  type IrreducibleOptions,
  irreducibleConflicts,
} from './api/irreducible.js';
export { type LeastViolationInput, leastViolation } from './api/least-violation.js';
export { type LinearProgramInput, linearProgram } from './api/linear-program.js';
export { linearSystem } from './api/linear-system.js';
export { type MinimizeInput, minimize } from './api/minimize.js';
export {
  type ConvexQuarticInput,
  convexQuartic,
  type QuadraticInverseInput,
  quadraticInverse,
} from './api/quartic.js';
export { type SaddleInput, saddlePoint, type TermInput } from './api/saddle-point.js';
export { solveBatch } from './api/solve-batch.js';
export { type SplitEqualityInput, splitEquality } from './api/split-equality.js';
export type { BackendName, Stats } from './backend/backend.js';
export { setWorkerSource } from './backend/cpu/workers.js';
export type { Bound } from './common/bounds.js';
export { BackendError, HalfspaceError, InputError, ParseError } from './common/errors.js';
export type { Relaxed } from './common/relaxed.js';
export type { Numbers } from './common/validate.js';
export { type AffineMapInput, affineMap } from './functions/maps/affine-map.js';
export { type MapInput, type VectorMapInput, vectorMap } from './functions/maps/own-map.js';
export type { VectorMap } from './functions/maps/vector-map.js';
export { conjugate } from './functions/proximable/conjugate.js';
export { elasticNet, l1 } from './functions/proximable/elastic-net.js';
export { type GroupL1Input, groupL1 } from './functions/proximable/group-l1.js';
export { type ProximableInput, proximable } from './functions/proximable/own-term.js';
export type { Proximable } from './functions/proximable/proximable.js';
export { type CompositionInput, composition } from './functions/smooth/composition.js';
export { checkDerivatives, type DerivativeCheck } from './functions/smooth/derivative-check.js';
export { gaussianGraph } from './functions/smooth/log-determinant.js';
export {
  type AffineInput,
  type ClassifierInput,
  exponential,
  leastSquares,
  logistic,
  logUtility,
  multinomial,
  type PoissonInput,
  poisson,
  softMaximum,
  type ViolationsInput,
  violations,
} from './functions/smooth/models.js';
export { type SmoothFunctionInput, smoothFunction } from './functions/smooth/own-function.js';
export { type QuadraticInput, quadratic } from './functions/smooth/quadratic.js';
export { type MatrixScalingInput, matrixBalancing, matrixScaling } from './functions/smooth/scaling.js';
export type { SmoothFunction } from './functions/smooth/smooth.js';
export { sumOf } from './functions/smooth/sum.js';
export {
  aggregationBasic,
  aggregationDecomposition,
  aggregationDual,
  aggregationFeedback,
  aggregationFrankWolfe,
  aggregationSubgradient,
} from './methods/aggregation/methods.js';
export {
  cqAccelerated,
  sepFista,
  sepFistaBacktracking,
  sepProjectedGradient,
  sepProjectedGradientBacktracking,
} from './methods/cq/accelerated.js';
export {
  mssfpGradient,
  mssfpPerturbed,
  mssfpSelfAdaptive,
  relaxedCqArmijoCyclic,
  relaxedCqArmijoParallel,
  relaxedCqCyclicFixed,
} from './methods/cq/armijo.js';
export { augmentedLagrangian } from './methods/cq/augmented-lagrangian.js';
export { inertialBallCq, outerBallCq, outerHalfspaceCq } from './methods/cq/ball-cq.js';
export {
  cq,
  multiOutputCq,
  multiOutputViscosity,
  relaxedCq,
  stringAveragedCq,
  stringAveragedCqFixed,
  stringAveragedRelaxedCq,
} from './methods/cq/cq.js';
export { dualAccelerated } from './methods/cq/dual-accelerated.js';
export { hsrpa, hsrpaMaxStep } from './methods/cq/hsrpa.js';
export {
  anchorPoint,
  dykstraParallel,
  parallelProjection,
} from './methods/cq/parallel-projections.js';
export {
  emopsp,
  surrogateSplitting,
  surrogateSplittingInconsistent,
} from './methods/cq/surrogate-splitting.js';
export { pegComposite, pegFixed, pegProjection, pegProx } from './methods/extragradient/peg.js';
export {
  perseus,
  perseusRestartAverage,
  perseusRestartLast,
} from './methods/extragradient/perseus/perseus.js';
export { mannTseng, parallelInertialTseng, viscosityTseng } from './methods/extragradient/tseng.js';
export {
  fwLineSearch,
  fwScAnalytic,
  fwScBacktracking,
  fwScLloo,
  fwScPairwise,
  fwStandard,
} from './methods/frank-wolfe/methods.js';
export { interiorPoint } from './methods/interior/interior-point.js';
export {
  gnDamped,
  gnDual,
  gnFullStep,
  gnLongStep,
  gnPathFollowing,
  gnPrimal,
  gnSaddle,
} from './methods/interior/path-following/methods.js';
export { newtonCgProximity, newtonProjectionDescent } from './methods/newton/feasibility/descent.js';
export { newtonProjection, newtonProjectionGram } from './methods/newton/feasibility/projection.js';
export { newtonLinear } from './methods/newton/linear.js';
export { qscAcceleratedNewton, qscDualNewton } from './methods/newton/minimize/qsc-dual.js';
export {
  gradientRegularizedNewton,
  newtonCg,
  newtonDense,
  pureNewton,
  qscNewton,
  qscNewtonAdaptive,
  superUniversalNewton,
} from './methods/newton/minimize/regularized-newton.js';
export { sclProxBfgs, sclProxLbfgs, sclProxNewton } from './methods/newton/minimize/scl-newton.js';
export { tensorMethod, tensorProximal } from './methods/newton/minimize/tensor.js';
export { halpernPdhg } from './methods/primal-dual/halpern-pdhg.js';
export {
  icPdpsBasic,
  icPdpsDualStrong,
  icPdpsLinear,
  icPdpsPrimalStrong,
} from './methods/primal-dual/ic-pdps.js';
export { pdps } from './methods/primal-dual/pdps.js';
export { restartedPdps } from './methods/primal-dual/restarted-pdps.js';
export { relaxation, relaxationMomentum } from './methods/projection/relaxation.js';
export { cimmino, surrogateBasic, surrogateSequential } from './methods/projection/sequential-cuts.js';
export { surrogateCombined, surrogateParallel } from './methods/projection/simultaneous-cuts.js';
export { type LbfgsOptions, surrogateLbfgs } from './methods/projection/surrogate-lbfgs.js';
export { fistaEps, fistaStrong } from './methods/proximal/ic-fista.js';
export { restartedFista } from './methods/proximal/restarted-fista.js';
export { sclProxGradient } from './methods/proximal/scl-gradient.js';
export { quarticBregman, quarticDc } from './methods/quartic/bregman.js';
export {
  homogenizedAgd,
  homogenizedAgdRestart,
  homogenizedGd,
  lewisWeights,
  lewisWeightsDamped,
  lewisWeightsQuartic,
} from './methods/quartic/homogenized.js';
export { operatorNorm } from './numerics/iterative/norm.js';
export { checkAdjoint } from './operators/check-adjoint.js';
export type { CsrMatrix } from './operators/csr-matrix.js';
export { type DenseInput, type DenseMatrix, dense } from './operators/dense.js';
export { block, stacked } from './operators/implicit/block.js';
export { type OperatorInput, operator } from './operators/implicit/callbacks.js';
export { composed, scaled, transposed } from './operators/implicit/composed.js';
export { type ConvolutionInput, convolution } from './operators/implicit/convolution.js';
export { fft } from './operators/implicit/fourier.js';
export type { LinearMap } from './operators/linear-map.js';
export type { MatrixInput } from './operators/matrix-input.js';
export { type CooInput, type CscInput, type CsrInput, coo, csc, csr } from './operators/sparse.js';
export { diagonal, differences, identity, type Shape } from './operators/structured.js';
export type { ConstraintInput } from './problems/constrained/constraint-list.js';
export type { ConstrainedFields } from './problems/constrained/task.js';
export type { FeasibilityInput, SplitFeasibilityInput } from './problems/feasibility/geometry.js';
export type { SplitEqualityFields } from './problems/feasibility/split-equality.js';
export type { ConvexFields } from './problems/feasibility/task.js';
export type { ConstraintRef, LinearBounds, LinearSystemInput } from './problems/linear/constraints.js';
export type { ViolationFields } from './problems/linear/least-violation-task.js';
export type { ProgramChanges, ProgramFields } from './problems/linear/program-task.js';
export type { Conflict } from './problems/linear/proof/farkas-check.js';
export type { LinearFields } from './problems/linear/task.js';
export type { ConvexQuarticFields } from './problems/quartic/convex-task.js';
export type { QuadraticInverseFields } from './problems/quartic/inverse-task.js';
export type { SaddleFields } from './problems/variational/saddle-task.js';
export { affineSubspace } from './sets/affine.js';
export { type BallInput, ball } from './sets/ball.js';
export { box, point } from './sets/box.js';
export { secondOrderCone } from './sets/cone.js';
export type { ConvexSet } from './sets/convex-set.js';
export { type EllipsoidInput, ellipsoid } from './sets/ellipsoid.js';
export { type LevelSetInput, levelSet } from './sets/level-set.js';
export { type ConvexSetInput, convexSet } from './sets/own-set.js';
export { type CartesianProductInput, cartesianProduct } from './sets/product.js';
export { type SemidefiniteInput, semidefiniteCone } from './sets/semidefinite.js';
export { halfSpace, hyperplane, type PlaneInput, slab } from './sets/slab.js';
export { symmetricL1Ball } from './sets/symmetric-l1-ball.js';
export { l1Ball, simplex, solidSimplex } from './sets/threshold.js';
export type {
  Method,
  MethodOptions,
  Problem,
  RunOptions,
  SolveOptions,
  WarmStart,
} from './solver/contracts.js';
export type { Progress, Result, Stage, Status } from './solver/result.js';
export { solve } from './solver/solve.js';
export { createSolver, type Solver } from './solver/solver.js';
export { aggregationKnownOptimum } from './strategies/constrained/known-optimum.js';
export { methodOfMultipliers } from './strategies/constrained/multipliers.js';
