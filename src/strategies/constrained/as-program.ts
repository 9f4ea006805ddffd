/** A quadratic f under rows and bounds is a quadratic program, and takes the methods for those. */
import { cached } from '../../common/cache.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import { hessianMapOf } from '../../functions/smooth/hessian-map.js';
import { Rows } from '../../problems/constrained/rows.js';
import type { ConstrainedTask } from '../../problems/constrained/task.js';
import { ProgramTask } from '../../problems/linear/program-task.js';
import { QuadraticTerm } from '../../problems/linear/quadratic-term.js';
import { Reduction } from '../../solver/reduction.js';
import { linearStrategy } from '../linear/strategy.js';

const programs = new WeakMap<ConstrainedTask, Reduction<ProgramTask>>();

/** Its points, multipliers and certificates are those of the task. */
export function programOf(task: ConstrainedTask): Reduction<ProgramTask> | undefined {
  const { f, g, over, size } = task.plain;
  const isPolyhedral =
    task.constraints.items.every((item) => item instanceof Rows) && (!g || (over && g instanceof Entrywise));
  const system = f.isQuadratic && isPolyhedral ? task.linearPart()?.system : undefined;
  if (!system) return undefined;
  return cached(programs, task, () => {
    const cost = f.evaluate(new Float64Array(size)).gradient;
    const Q = hessianMapOf(f, size);
    const program = new ProgramTask(
      system,
      { cost, offset: 0, sign: 1, term: Q && new QuadraticTerm(Q) },
      linearStrategy,
    );
    program.start({});
    return new Reduction(program);
  });
}
