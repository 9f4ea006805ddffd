export type { Bound } from './common/bounds.js';
export { BackendError, HalfspaceError, InputError, ParseError } from './common/errors.js';
export type { CsrMatrix } from './operators/csr-matrix.js';
export { type DenseInput, type DenseMatrix, dense } from './operators/dense.js';
export type { LinearMap } from './operators/linear-map.js';
export { type OperatorInput, operator } from './operators/matrix-free.js';
export type { MatrixInput } from './operators/matrix-input.js';
export { type CooInput, type CscInput, type CsrInput, coo, csc, csr } from './operators/sparse.js';
export {
  type CertificateCheck,
  checkCertificate,
  checkPoint,
  type PointCheck,
} from './problems/linear/check.js';
export type { ConstraintRef, LinearBounds, LinearSystemInput } from './problems/linear/constraints.js';
export { type IrreducibleConflicts, irreducibleConflicts } from './problems/linear/irreducible.js';
export { type LeastViolationInput, leastViolation } from './problems/linear/least-violation.js';
export { type LinearProgramInput, linearProgram } from './problems/linear/linear-program.js';
export { linearSystem } from './problems/linear/linear-system.js';
export { cimmino } from './problems/linear/methods/cimmino.js';
export { halpernPdhg } from './problems/linear/methods/halpern-pdhg.js';
export { interiorPoint } from './problems/linear/methods/interior-point.js';
export { type NewtonOptions, newtonLinear } from './problems/linear/methods/newton-linear.js';
export type {
  BlockOptions,
  RelaxationOptions,
  SurrogateOptions,
} from './problems/linear/methods/projection.js';
export { relaxation } from './problems/linear/methods/relaxation.js';
export { surrogateBasic } from './problems/linear/methods/surrogate-basic.js';
export { type CombinedOptions, surrogateCombined } from './problems/linear/methods/surrogate-combined.js';
export { type ParallelOptions, surrogateParallel } from './problems/linear/methods/surrogate-parallel.js';
export { surrogateSequential } from './problems/linear/methods/surrogate-sequential.js';
export type { Conflict } from './problems/linear/proof/prover.js';
export type { Method, Problem } from './solver/contracts.js';
export type { RunOptions, SolveOptions } from './solver/options.js';
export type { Progress, Result, Stage, Status } from './solver/result.js';
export { solve } from './solver/solve.js';
export { createSolver, type Solver } from './solver/solver.js';
