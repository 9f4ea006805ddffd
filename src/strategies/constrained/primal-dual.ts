/** A quadratic f under constraints c(x) = Kx ∈ S is the saddle point of f(x) + g(x) + y·Kx - support(y). */
import { joined } from '../../common/vectors.js';
import { GradientMap } from '../../functions/maps/vector-map.js';
import { Entrywise } from '../../functions/proximable/elastic-net.js';
import { indicatorOf } from '../../functions/proximable/indicator.js';
import { Joined } from '../../functions/proximable/joined.js';
import { restartedPdps } from '../../methods/primal-dual/restarted-pdps.js';
import { stacked } from '../../operators/implicit/block.js';
import { identity } from '../../operators/structured.js';
import { merged } from '../../problems/constrained/constraint-list.js';
import { Membership } from '../../problems/constrained/membership.js';
import { Rows } from '../../problems/constrained/rows.js';
import type { ConstrainedTask } from '../../problems/constrained/task.js';
import type { Saddle } from '../../problems/variational/saddle-map.js';
import { SaddleTask } from '../../problems/variational/saddle-task.js';
import type { Method } from '../../solver/contracts.js';

/** What a step's calls and its share of a check cost, however small the problem, in multiplications. */
const CALL_WORK = 20_000;

const isLinear = (item: unknown): item is Rows | Membership =>
  item instanceof Rows || item instanceof Membership;

export function isSaddleForm({ plain, constraints }: ConstrainedTask): boolean {
  return plain.f.isQuadratic && constraints.items.every(isLinear);
}

export function primalDual(): Method {
  const method = restartedPdps();
  return {
    ...method,
    async start(task: ConstrainedTask, backend, clock) {
      const { f, g = new Entrywise({}), size } = task.plain;
      const saddle = { H: new GradientMap(f), G: g, offset: 0, ...coupling(task) };
      const inner = await method.start(
        new SaddleTask(saddle, (_, run) => run.exhaust(method)),
        backend,
        clock,
      );
      return {
        work: inner.work + CALL_WORK,
        async advance(turn) {
          const { x, y = [] } = turn.from.candidate;
          const outcome = await inner.advance({
            ...turn,
            from: { ...turn.from, candidate: { x: joined([x, y]) } },
          });
          const pair = outcome.candidate.x;
          return { ...outcome, candidate: { x: pair.slice(0, size), y: pair.slice(size) } };
        },
      };
    },
  };
}

function coupling({ constraints }: ConstrainedTask): Pick<Saddle, 'K' | 'F'> {
  const items = constraints.items.filter(isLinear);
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
