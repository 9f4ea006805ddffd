import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar, Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import { checkFinite, checkOptions } from '../../common/validate.js';
import { scaledBy } from '../../common/vectors.js';
import { scalars, upload } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import { method, refuseTerm, type ScalingOptions } from '../../methods/aggregation/methods.js';
import { proximalModel } from '../../methods/aggregation/models.js';
import {
  type ConstrainedFields,
  type ConstrainedTask,
  constrained,
} from '../../problems/constrained/task.js';
import type { MinimizeTask } from '../../problems/minimize/task.js';
import { Grid } from '../../sets/grid.js';
import { onHost } from '../../sets/user-batch.js';
import type { Iteration, Method } from '../../solver/contracts.js';
import { solveOn } from '../../solver/solve.js';
import { constrainedStrategy } from './strategy.js';

/** A tolerance that the solve for the multipliers can be expected to reach. */
const FINEST = 1e-11;

export interface KnownOptimumOptions extends ScalingOptions {
  /** The least objective f*. A solve needs it. */
  optimum?: number;
}

/** f(x) <= f* joins the constraints, and x is projected onto their aggregate. On WebGPU, f must be quadratic. */
export function aggregationKnownOptimum(options: KnownOptimumOptions = {}): Method<'minimize'> {
  checkOptions(options, ['optimum', 'normalize']);
  const { optimum } = options;
  if (optimum !== undefined) checkFinite('optimum', optimum);
  const made = method('aggregation-known-optimum', options, (backend, task) => (x) => {
    if (optimum === undefined)
      throw new InputError('optimum', 'must be given: it is the least value of f under the constraints');
    refuseTerm(task);
    const gradient = backend.vector(task.size);
    const { violation, one } = scalars(backend, 'violation', 'one');
    backend.write(one, [1]);
    const refit = loadExcess(backend, task, optimum, { x, gradient, violation });
    return {
      model: { ...proximalModel(backend, task, x, one), refit },
      step: () => 1,
      extra: { gradient, violation },
    };
  });
  return {
    ...made,
    cpuOnlyFor: (task: ConstrainedTask | MinimizeTask) =>
      constrained(task).plain.f.isQuadratic ? undefined : 'The value of an f that is not quadratic',
    start: async (task: ConstrainedTask | MinimizeTask, backend, clock) =>
      priced(constrained(task), await made.start(task, backend, clock)),
  };
}

/** Projections give no multipliers, and the check takes no optimum on trust. So once x is feasible, a solve finds some. */
function priced(task: ConstrainedTask, inner: Iteration): Iteration {
  const { constraints } = task;
  let y: Float64Array | undefined;
  return {
    work: inner.work,
    async advance(turn) {
      const { from, first, tolerance, clock, threads } = turn;
      const { violation = Infinity }: ConstrainedFields = from.fields;
      if (first) y = undefined;
      if (!y && violation <= tolerance) {
        const part = { task, strategy: constrainedStrategy };
        const start = { tolerance: Math.max(tolerance / 10, FINEST), x0: from.candidate.x };
        const found = await solveOn(clock, part, { ...start, backend: 'cpu', threads });
        y = scaledBy(found.duals ?? new Float64Array(constraints.length), -1);
      }
      const outcome = await inner.advance(turn);
      return { ...outcome, candidate: { ...outcome.candidate, y } };
    },
  };
}

/** A quadratic rises from 0 to x by the mean of its slopes at both ends. */
const EXCESS = `
  let rise = sum((gradient + gradientAtZero) * x / 2)
  violation = max(excessAtZero + rise, 0)`;

/** Sets ∇f(x), and the violation max(f(x) - optimum, 0). */
function loadExcess(
  backend: Backend,
  { f, size }: MinimizeTask,
  optimum: number,
  state: { x: Vector; gradient: Vector; violation: Scalar },
): Step {
  if (!f.isQuadratic)
    return onHost(new Grid(backend, 1, size), state, (_, x, gradient, violation) => {
      const firstOrder = f.evaluate(x);
      gradient.set(firstOrder.gradient);
      violation[0] = Math.max(firstOrder.value - optimum, 0);
    });
  const { value, gradient } = f.evaluate(new Float64Array(size));
  const atZero = { gradientAtZero: upload(backend, gradient), excessAtZero: value - optimum };
  return [
    f.load(backend, size, 1).gradient(state.x, state.gradient),
    compute(backend, { ...state, ...atZero }, EXCESS),
  ];
}
