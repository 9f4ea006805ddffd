/**
 * George's nested dissection, which suits grids and networks: a separator goes after the two parts that it leaves, so no fill
 * joins those. Only the largest parts are cut, and minimum degree orders the rest, as in Liu, "The Minimum Degree Ordering with
 * Constraints".
 */
import { sequenceOf } from '../../common/vectors.js';
import { type Graph, type Resumable, subgraph } from './graph.js';
import { minimumDegree } from './minimum-degree.js';
import { SEPARATOR, separate } from './separator.js';

export const DISSECTION_DEPTH = 6;
const SMALLEST_PART = 300;

/** The nodes in order of elimination, or nothing if the factorisation would need more than `mostWork` multiplications. */
export function* nestedDissection(graph: Graph, mostWork: () => number): Resumable<Int32Array | undefined> {
  const stage = new Uint8Array(graph.size);
  const places = new Int32Array(graph.size).fill(-1);
  let parts = [sequenceOf(graph.size)];
  let leastWork = 0;
  for (let level = DISSECTION_DEPTH; level > 0; level--) {
    const halves: Int32Array[] = [];
    for (const nodes of parts.filter(({ length }) => length > SMALLEST_PART)) {
      const sides = yield* separate(subgraph(graph, nodes, places));
      const on = (side: number): Int32Array => nodes.filter((_, k) => sides[k] === side);
      const separator = on(SEPARATOR);
      for (const node of separator) stage[node] = level;
      leastWork += separator.length ** 3 / 6;
      if (leastWork > mostWork()) return undefined;
      halves.push(on(0), on(1));
    }
    parts = halves;
  }
  return yield* minimumDegree(graph, mostWork, stage);
}
