/** The problems that a quadratic f under linear constraints comes to. */

import { joined } from '../../common/vectors.js';
import { GradientMap } from '../../functions/maps/vector-map.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import { indicatorOf } from '../../functions/proximable/indicator.js';
import { Joined } from '../../functions/proximable/joined.js';
import { hessianMapOf } from '../../functions/smooth/hessian-map.js';
import { stacked } from '../../operators/implicit/block.js';
import { identity } from '../../operators/structured.js';
import { merged } from '../../problems/constrained/constraint-list.js';
import { Membership } from '../../problems/constrained/membership.js';
import { Rows } from '../../problems/constrained/rows.js';
import type { ConstrainedTask } from '../../problems/constrained/task.js';
import { ProgramTask } from '../../problems/linear/program-task.js';
import { QuadraticTerm } from '../../problems/linear/quadratic-term.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Saddle } from '../../problems/variational/saddle-map.js';
import { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { Reduction } from '../../solver/contracts.js';

/** What a step's calls and its share of a check cost, however small the problem, in multiplications. */
const CALL_WORK = 20_000;

/** Under rows and bounds it is a quadratic program, with the same points, multipliers and certificates. */
export function asProgram(task: ConstrainedTask): Reduction<LinearTask> | undefined {
  const { f, g, over, size } = task.plain;
  const isPolyhedral =
    task.constraints.items.every((item) => item instanceof Rows) && (!g || (over && g instanceof Entrywise));
  const system = f.isQuadratic && isPolyhedral ? task.linearPart()?.system : undefined;
  if (!system) return undefined;
  const cost = f.evaluate(new Float64Array(size)).gradient;
  const Q = hessianMapOf(f, size);
  const program = new ProgramTask(system, { cost, offset: 0, sign: 1, term: Q && new QuadraticTerm(Q) });
  return { task: program.start({}).task };
}

/** Under Kx ∈ S it is the saddle point of f(x) + g(x) + y·Kx - support(y). */
export function asSaddlePoint({ plain, constraints }: ConstrainedTask): Reduction<SaddleTask> | undefined {
  const { f, g = new Entrywise({}), size } = plain;
  const { items } = constraints;
  if (!(f.isQuadratic && items.every((item) => item instanceof Rows || item instanceof Membership)))
    return undefined;
  return {
    task: new SaddleTask({ H: new GradientMap(f), G: g, offset: 0, ...coupling(items) }),
    into: ({ x, y = new Float64Array(constraints.length) }) => ({ x: joined([x, y]) }),
    back: ({ x }) => ({ x: x.slice(0, size), y: x.slice(size) }),
    overhead: CALL_WORK,
  };
}

function coupling(items: readonly (Rows | Membership)[]): Pick<Saddle, 'K' | 'F'> {
  // Rows alone can each take a step of their own.
  if (items.every((item) => item instanceof Rows)) {
    const { A, bounds } = merged(items);
    return { K: A, F: new Entrywise(bounds) };
  }
  const parts = items.map((item) => ({
    term: item instanceof Rows ? new Entrywise(item.bounds) : indicatorOf(item.set, item.length),
    length: item.length,
  }));
  const K = stacked(items.map((item) => (item instanceof Rows ? item.A : identity(item.length))));
  return { K, F: new Joined(parts) };
}
