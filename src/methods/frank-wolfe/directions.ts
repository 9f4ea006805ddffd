/** The directions of the Frank-Wolfe methods. */
import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { scalars } from '../../kernels/allocate.js';
import { argmin } from '../../kernels/argmin.js';
import { limitsOf } from '../../kernels/limits.js';
import { Grid } from '../../sets/grid.js';
import { Simplex } from '../../sets/threshold.js';
import type { Direction, FrankWolfeState } from './state.js';

export function towardsMinimiser(walk: FrankWolfeState): Direction {
  const { vertex } = walk.lmo;
  return { step: walk.compute({}, 'v = s - x\ncap = 1'), sparse: vertex && { keep: -1, spikes: [vertex] } };
}

/** What x leaves of the radius is the weight of the vertex 0, whose slope is 0. */
const AWAY = `
  let used = sum(abs(x))
  let entry = sum(places == place ? x : 0)
  let slack = radius - used
  let isOrigin = hasOrigin && slack > 16 * noise * radius && least > 0
  fall = isOrigin ? 0 : -sign(entry)
  cap = isOrigin ? slack : abs(entry)
  rise = sign(height)`;

/** Moves weight from the worst vertex that x uses to the best of all. v has unit entries, so that α = cap leaves an exact 0. */
export function betweenVertices(walk: FrankWolfeState): Direction {
  const { backend, state, task, lmo } = walk;
  const vertex = lmo.vertex ?? walk.refuse('a simplex, a solid simplex or an l1 ball about 0');
  const own = scalars(backend, 'least', 'place', 'rise', 'fall');
  const { place: best, height, radius } = vertex;
  const operands = { ...own, best, height, radius, hasOrigin: Number(vertex.hasOrigin) };
  const spikes = [
    { place: best, height: own.rise },
    { place: own.place, height: own.fall },
  ];
  const step = [
    argmin(backend, task.size, { ...state, ...limitsOf(backend) }, 'x != 0 ? -g * sign(x) : huge', own),
    walk.compute(operands, AWAY),
    walk.compute(operands, 'v = (places == best) * rise + (places == place) * fall'),
  ];
  return { step, sparse: { keep: 0, spikes } };
}

const BRACKET = `
  low = smallest(x > 0 ? g : huge)
  high = largest(x > 0 ? g : -huge)
  mass = min(sqrt(size) * r / 2, total)
  middle = low
  moving = low < high`;

/** Each end moves to a slope that occurs, so a cluster of slopes is reached at once. */
const BISECT = `
  let above = sum(g > middle ? x : 0)
  let next = smallest(x > 0 && g > middle ? g : huge)
  let last = largest(x > 0 && g <= middle ? g : -huge)
  low = above >= mass ? min(next, high) : low
  high = above >= mass ? high : last
  middle = (low + high) / 2
  middle = middle < high ? middle : low
  moving = low < high`;

const SHARE = `
  let above = sum(g > high ? x : 0)
  let tied = sum(low <= g && g <= high ? x : 0)
  share = tied > 0 ? clamp((mass - above) / tied, 0, 1) : 0
  mass = above + share * tied
  cap = 1`;

/**
 * Algorithm 5, the local oracle of the simplex for the radius r: a mass of √n r/2 goes from the largest slopes to the
 * least. A bisection for the slope at which that mass is reached stands in for the sort. Ties give in proportion.
 */
export function withinRadius(walk: FrankWolfeState, r: Scalar): Direction {
  const { backend, task, over, lmo } = walk;
  if (!(over instanceof Simplex && !over.isSolid && lmo.vertex)) return walk.refuse('a simplex');
  const own = scalars(backend, 'low', 'high', 'middle', 'moving', 'mass', 'share');
  const operands = { ...own, r, size: task.size, total: over.total, best: lmo.vertex.place };
  const rounds = Math.min(task.size, 2 - Math.log2(backend.capabilities.epsilon));
  const run = (formula: string): Step => walk.compute(operands, formula);
  const bisection = new Grid(backend, 1, task.size).whileMoving(own.moving, Math.round(rounds), run(BISECT));
  const aim = run('v = (places == best) * mass - x * (g > high ? 1 : g >= low ? share : 0)');
  return { step: [run(BRACKET), bisection, run(SHARE), aim] };
}
