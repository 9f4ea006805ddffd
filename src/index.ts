export type { BackendName, Stats } from './backend/backend.js';
export { setWorkerSource } from './backend/cpu/workers.js';
export type { Bound } from './common/bounds.js';
export { BackendError, HalfspaceError, InputError, ParseError } from './common/errors.js';
export type { Relaxed } from './common/relaxed.js';
export type { Numbers } from './common/validate.js';
export { type CompositionInput, composition } from './functions/composition.js';
export { conjugate } from './functions/conjugate.js';
export { checkDerivatives, type DerivativeCheck } from './functions/derivative-check.js';
export { elasticNet, l1 } from './functions/elastic-net.js';
export { type GroupL1Input, groupL1 } from './functions/group-l1.js';
export { gaussianGraph } from './functions/log-determinant.js';
export { type AffineMapInput, affineMap } from './functions/maps/affine-map.js';
export { type MapInput, type VectorMapInput, vectorMap } from './functions/maps/own-map.js';
export type { VectorMap } from './functions/maps/vector-map.js';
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
} from './functions/models.js';
export { type SmoothFunctionInput, smoothFunction } from './functions/own-function.js';
export { type ProximableInput, proximable } from './functions/own-term.js';
export type { Proximable } from './functions/proximable.js';
export { type QuadraticInput, quadratic } from './functions/quadratic.js';
export { type MatrixScalingInput, matrixBalancing, matrixScaling } from './functions/scaling.js';
export type { SmoothFunction } from './functions/smooth.js';
export { sumOf } from './functions/sum.js';
export { operatorNorm } from './numerics/norm.js';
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
export { aggregationKnownOptimum } from './problems/constrained/methods/aggregation/known-optimum.js';
export {
  aggregationBasic,
  aggregationDecomposition,
  aggregationDual,
  aggregationFeedback,
  aggregationFrankWolfe,
  aggregationSubgradient,
} from './problems/constrained/methods/aggregation/methods.js';
export { methodOfMultipliers } from './problems/constrained/methods/multipliers.js';
export type { ConstrainedFields } from './problems/constrained/task.js';
export type { FeasibilityInput, SplitFeasibilityInput } from './problems/convex/geometry.js';
export {
  cqAccelerated,
  sepFista,
  sepFistaBacktracking,
  sepProjectedGradient,
  sepProjectedGradientBacktracking,
} from './problems/convex/methods/accelerated.js';
export {
  mssfpGradient,
  mssfpPerturbed,
  mssfpSelfAdaptive,
  relaxedCqArmijoCyclic,
  relaxedCqArmijoParallel,
  relaxedCqCyclicFixed,
} from './problems/convex/methods/armijo.js';
export { augmentedLagrangian } from './problems/convex/methods/augmented-lagrangian.js';
export { inertialBallCq, outerBallCq, outerHalfspaceCq } from './problems/convex/methods/ball-cq.js';
export {
  cq,
  multiOutputCq,
  multiOutputViscosity,
  relaxedCq,
  stringAveragedCq,
  stringAveragedCqFixed,
  stringAveragedRelaxedCq,
} from './problems/convex/methods/cq.js';
export { dualAccelerated } from './problems/convex/methods/dual-accelerated.js';
export { hsrpa, hsrpaMaxStep } from './problems/convex/methods/hsrpa.js';
export { newtonCgProximity, newtonProjectionDescent } from './problems/convex/methods/newton-descent.js';
export { newtonProjection, newtonProjectionGram } from './problems/convex/methods/newton-projection.js';
export {
  anchorPoint,
  dykstraParallel,
  parallelProjection,
} from './problems/convex/methods/parallel-projections.js';
export {
  emopsp,
  surrogateSplitting,
  surrogateSplittingInconsistent,
} from './problems/convex/methods/surrogate-splitting.js';
export { feasibility, splitFeasibility } from './problems/convex/problems.js';
export {
  type SplitEqualityFields,
  type SplitEqualityInput,
  splitEquality,
} from './problems/convex/split-equality.js';
export type { ConvexFields } from './problems/convex/task.js';
export { solveBatch } from './problems/linear/batch/solve-batch.js';
export {
  type CertificateCheck,
  checkCertificate,
  checkPoint,
  type PointCheck,
} from './problems/linear/check.js';
export type { ConstraintRef, LinearBounds, LinearSystemInput } from './problems/linear/constraints.js';
export {
  type IrreducibleConflicts,
  type IrreducibleOptions,
  irreducibleConflicts,
} from './problems/linear/irreducible.js';
export { type LeastViolationInput, leastViolation } from './problems/linear/least-violation.js';
export type { ViolationFields } from './problems/linear/least-violation-task.js';
export { type LinearProgramInput, linearProgram } from './problems/linear/linear-program.js';
export { linearSystem } from './problems/linear/linear-system.js';
export { cimmino } from './problems/linear/methods/cimmino.js';
export { halpernPdhg } from './problems/linear/methods/halpern-pdhg.js';
export { interiorPoint } from './problems/linear/methods/interior-point.js';
export { newtonLinear } from './problems/linear/methods/newton-linear.js';
export { relaxation } from './problems/linear/methods/relaxation.js';
export { surrogateBasic } from './problems/linear/methods/surrogate-basic.js';
export { surrogateCombined } from './problems/linear/methods/surrogate-combined.js';
export { surrogateParallel } from './problems/linear/methods/surrogate-parallel.js';
export { surrogateSequential } from './problems/linear/methods/surrogate-sequential.js';
export type { ProgramChanges, ProgramFields } from './problems/linear/program-task.js';
export type { Conflict } from './problems/linear/proof/prover.js';
export type { LinearFields } from './problems/linear/task.js';
export {
  fwLineSearch,
  fwScAnalytic,
  fwScBacktracking,
  fwScLloo,
  fwScPairwise,
  fwStandard,
} from './problems/minimize/methods/frank-wolfe/methods.js';
export { fistaEps, fistaStrong } from './problems/minimize/methods/ic-fista.js';
export { qscAcceleratedNewton, qscDualNewton } from './problems/minimize/methods/qsc-dual.js';
export {
  gradientRegularizedNewton,
  newtonCg,
  newtonDense,
  pureNewton,
  qscNewton,
  qscNewtonAdaptive,
  superUniversalNewton,
} from './problems/minimize/methods/regularized-newton.js';
export { restartedFista } from './problems/minimize/methods/restarted-fista.js';
export { sclProxGradient } from './problems/minimize/methods/scl-gradient.js';
export { sclProxBfgs, sclProxLbfgs, sclProxNewton } from './problems/minimize/methods/scl-newton.js';
export { tensorMethod, tensorProximal } from './problems/minimize/methods/tensor.js';
export { type MinimizeInput, minimize } from './problems/minimize/minimize.js';
export type { ConvexQuarticFields } from './problems/quartic/convex-task.js';
export type { QuadraticInverseFields } from './problems/quartic/inverse-task.js';
export { quarticBregman, quarticDc } from './problems/quartic/methods/bregman.js';
export {
  homogenizedAgd,
  homogenizedAgdRestart,
  homogenizedGd,
  lewisWeights,
  lewisWeightsDamped,
  lewisWeightsQuartic,
} from './problems/quartic/methods/homogenized.js';
export {
  type ConvexQuarticInput,
  convexQuartic,
  type QuadraticInverseInput,
  quadraticInverse,
} from './problems/quartic/problems.js';
export {
  type InclusionInput,
  inclusion,
  type PairInput,
  type VariationalFields,
  type VariationalInput,
  variationalInequality,
} from './problems/variational/inclusion.js';
export {
  icPdpsBasic,
  icPdpsDualStrong,
  icPdpsLinear,
  icPdpsPrimalStrong,
} from './problems/variational/methods/ic-pdps.js';
export {
  gnDamped,
  gnDual,
  gnFullStep,
  gnLongStep,
  gnPathFollowing,
  gnPrimal,
  gnSaddle,
} from './problems/variational/methods/newton/methods.js';
export { pdps } from './problems/variational/methods/pdps.js';
export { pegComposite, pegFixed, pegProjection, pegProx } from './problems/variational/methods/peg.js';
export {
  perseus,
  perseusRestartAverage,
  perseusRestartLast,
} from './problems/variational/methods/perseus/perseus.js';
export { restartedPdps } from './problems/variational/methods/restarted-pdps.js';
export { mannTseng, parallelInertialTseng, viscosityTseng } from './problems/variational/methods/tseng.js';
export { type SaddleInput, saddlePoint, type TermInput } from './problems/variational/saddle-point.js';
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
export type { Method, MethodOptions, Problem } from './solver/contracts.js';
export type { RunOptions, SolveOptions, WarmStart } from './solver/options.js';
export type { Progress, Result, Stage, Status } from './solver/result.js';
export { solve } from './solver/solve.js';
export { createSolver, type Solver } from './solver/solver.js';
