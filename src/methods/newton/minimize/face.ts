/**
 * FISTA soon finds which entries are 0 or at a bound, but is slow on the rest if the model is ill-conditioned. On that
 * face the proximable term is smooth, so a factorisation finishes the job.
 */
import type { Pause } from '../../../backend/platform.js';
import { at } from '../../../common/entries.js';
import { axpy, dot, tabulate } from '../../../common/vectors.js';
import type { Entrywise } from '../../../functions/proximable/elastic-net.js';
import { solveDefinite } from '../../../numerics/dense/cholesky.js';

/** ⟨r, p - x⟩ + ½⟨M(p - x), p - x⟩ + g(p), on the host. */
export interface DenseModel extends Record<'M' | 'r' | 'x', Float64Array> {
  g: Entrywise;
}

const MOST_FACES = 20;

/** Moves p towards the least point of its face. An entry that reaches 0 or a bound on the way stays there. */
export async function descendFace({ M, r, x, g }: DenseModel, p: Float64Array, pause: Pause): Promise<void> {
  const size = p.length;
  const { l1, l2, center, lower, upper } = g.parts;
  const isFree = (j: number): boolean =>
    at(lower, j) < p[j] && p[j] < at(upper, j) && (p[j] !== at(center, j) || at(l1, j) === 0);
  /** Where the face ends, for an entry that moves in this direction. */
  const edgeOf = (j: number, direction: number): number => {
    const kink =
      at(l1, j) > 0 && direction * (p[j] - at(center, j)) < 0 ? at(center, j) : direction * Infinity;
    return direction > 0 ? Math.min(at(upper, j), kink) : Math.max(at(lower, j), kink);
  };

  for (let face = 0; face < MOST_FACES; face++) {
    const free = [...p.keys()].filter(isFree);
    const d = axpy(p, -1, x);
    const s = g.subgradient(p);
    const count = free.length;
    const descent = Float64Array.from(
      free,
      (j) => -(r[j] + dot(M.subarray(j * size, (j + 1) * size), d) + s[j]),
    );
    const block = tabulate(count * count, (k) => M[free[Math.floor(k / count)] * size + free[k % count]]);
    for (const [k, j] of free.entries()) block[k * count + k] += at(l2, j);
    const step = await solveDefinite(block, descent, pause);
    if (!step) return;

    const edges = step.map((entry, k) => (entry === 0 ? Infinity : edgeOf(free[k], entry)));
    const room = edges.map((edge, k) => Math.abs((edge - p[free[k]]) / step[k]));
    const t = room.reduce((least, own) => Math.min(least, own), 1);
    for (const [k, j] of free.entries()) p[j] = room[k] <= t ? edges[k] : p[j] + t * step[k];
    if (t === 1) return;
  }
}
