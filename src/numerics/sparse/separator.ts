/**
 * A small set of nodes that cuts a graph in two, by the multilevel scheme of Karypis and Kumar, "A Fast and High Quality
 * Multilevel Scheme for Partitioning Irregular Graphs": merge neighbours until the graph is small, cut that, and improve
 * the cut on the way back.
 */
import { BucketQueue, type Graph, type Resumable } from './graph.js';

/** A node lies on side 0, on side 1, or in the separator. */
export const SEPARATOR = 2;

const COARSEST = 100;
/** Merging ends when it no longer shrinks the graph to this share. */
const LEAST_SHRINKING = 0.9;
const STARTS = 6;
/** Neither side may have more than this share of all nodes. */
const LARGEST_SIDE = 0.62;
const MOST_PASSES = 12;
/** A pass ends after this many moves that find nothing better. */
const MOST_VAIN_MOVES = 300;

/** Its nodes and links stand for so many of the first graph's. */
interface Weighted extends Graph {
  readonly weights: Int32Array;
  readonly strengths: Int32Array;
}

/** The side of each node. */
export function separate(graph: Graph): Resumable<Uint8Array> {
  const ones = (length: number): Int32Array => new Int32Array(length).fill(1);
  const { size, start, links } = graph;
  const weighted = { size, start, links, weights: ones(size), strengths: ones(start[size]) };
  return separateWeighted(weighted, graph.size, new BucketQueue(graph.size, 2 * graph.size));
}

function* separateWeighted(graph: Weighted, total: number, queue: BucketQueue): Resumable<Uint8Array> {
  const { size, start } = graph;
  yield 6 * (size + start[size]);
  const { merged, count } = match(graph, (2 * total) / COARSEST);
  if (size > COARSEST && count < LEAST_SHRINKING * size) {
    const coarse = yield* separateWeighted(contract(graph, merged, count), total, queue);
    const sides = new Uint8Array(size);
    for (let i = 0; i < size; i++) sides[i] = coarse[merged[i]];
    return new Cut(graph, sides, total, queue).improved().sides;
  }
  const cuts = Array.from({ length: STARTS }, (_, k) =>
    new Cut(graph, grow(graph, Math.floor((k * size) / STARTS), total), total, queue).improved(),
  );
  return cuts.reduce((best, cut) => (cut.score < best.score ? cut : best)).sides;
}

/** Pairs each node with the free neighbour to which it has the strongest link. Gives the number of each node's pair. */
function match({ size, start, links, weights, strengths }: Weighted, heaviest: number) {
  const merged = new Int32Array(size).fill(-1);
  let count = 0;
  for (let i = 0; i < size; i++) {
    if (merged[i] >= 0) continue;
    let mate = i;
    let strongest = 0;
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = links[k];
      // Ties are broken by a hash, or a grid would be merged in stripes.
      const strength = strengths[k] + (Math.imul(k + 1, 0x9e3779b9) >>> 0) / 2 ** 32;
      if (merged[j] >= 0 || strength <= strongest || weights[i] + weights[j] > heaviest) continue;
      mate = j;
      strongest = strength;
    }
    merged[i] = count;
    merged[mate] = count++;
  }
  return { merged, count };
}

function contract(fine: Weighted, merged: Int32Array, size: number): Weighted {
  const pairs = new Int32Array(2 * size).fill(-1);
  for (let i = 0; i < fine.size; i++) pairs[2 * merged[i] + Number(pairs[2 * merged[i]] >= 0)] = i;
  const start = new Int32Array(size + 1);
  const weights = new Int32Array(size);
  const links = new Int32Array(fine.start[fine.size]);
  const strengths = new Int32Array(links.length);
  const places = new Int32Array(size).fill(-1);
  const { links: fineLinks, strengths: fineStrengths } = fine;
  for (let half = 0, count = 0; half < 2 * size; half++) {
    const node = half >> 1;
    const i = pairs[half];
    if (i < 0) continue;
    weights[node] += fine.weights[i];
    for (let k = fine.start[i], end = fine.start[i + 1], first = start[node]; k < end; k++) {
      const other = merged[fineLinks[k]];
      if (other === node) continue;
      if (places[other] >= first) strengths[places[other]] += fineStrengths[k];
      else {
        places[other] = count;
        links[count] = other;
        strengths[count++] = fineStrengths[k];
      }
    }
    start[node + 1] = count;
  }
  return { size, start, links, weights, strengths };
}

/** Side 0 grows from `seed`, breadth first, to nearly half. Its front is the separator. */
function grow({ size, start, links, weights }: Weighted, seed: number, total: number): Uint8Array {
  const sides = new Uint8Array(size).fill(1);
  const reached: number[] = [];
  for (let next = 0, weight = 0, root = seed; weight < (1 - LARGEST_SIDE) * total; next++) {
    while (next === reached.length && sides[root] !== 1) root = (root + 1) % size;
    if (next === reached.length) reached.push(root);
    const i = reached[next];
    sides[i] = 0;
    weight += weights[i];
    for (let k = start[i]; k < start[i + 1]; k++) {
      if (sides[links[k]] !== 1) continue;
      sides[links[k]] = SEPARATOR;
      reached.push(links[k]);
    }
  }
  return sides;
}

/** The local search of Fiduccia and Mattheyses. A node leaves the separator for one side, and pulls in its neighbours on the other. */
class Cut {
  private readonly sizes = new Int32Array(3);

  constructor(
    private readonly graph: Weighted,
    readonly sides: Uint8Array,
    private readonly total: number,
    private readonly queue: BucketQueue,
  ) {
    for (let i = 0; i < graph.size; i++) this.sizes[sides[i]] += graph.weights[i];
  }

  /** The size of the separator, and a little for imbalance. */
  get score(): number {
    const { sizes, total } = this;
    return (sizes[SEPARATOR] + 1) * (1 + 0.5 * ((sizes[0] - sizes[1]) / total) ** 2);
  }

  improved(): this {
    let side = Number(this.sizes[1] < this.sizes[0]);
    for (let pass = 0, idle = 0; pass < MOST_PASSES && idle < 2; pass++, side = 1 - side)
      idle = this.pushTowards(side) ? 0 : idle + 1;
    return this;
  }

  /** Makes the cheapest moves to one side, and then goes back to the best cut on the way. True if that is a new one. */
  private pushTowards(side: number): boolean {
    const { sides, sizes, queue, total } = this;
    const { size, start, links, weights } = this.graph;
    const other = 1 - side;
    const moved: number[] = [];
    for (let i = 0; i < size; i++) if (sides[i] === SEPARATOR) this.enqueue(i, other);
    const patience = Math.min(3 * queue.count, MOST_VAIN_MOVES);
    let best = this.score;
    let kept = 0;
    for (let vain = 0; queue.count > 0 && vain < patience; vain++) {
      const i = queue.takeLeast();
      if (sizes[side] + weights[i] > LARGEST_SIDE * total) break;
      this.move(i, side);
      moved.push(i);
      for (let k = start[i]; k < start[i + 1]; k++) {
        if (sides[links[k]] !== other) continue;
        this.pullIn(links[k], other);
        moved.push(links[k]);
      }
      if (this.score >= best) continue;
      best = this.score;
      kept = moved.length;
      vain = -1;
    }
    for (let k = moved.length - 1; k >= kept; k--)
      this.move(moved[k], sides[moved[k]] === side ? SEPARATOR : other);
    for (let i = 0; queue.count > 0; i++) queue.remove(i);
    return kept > 0;
  }

  /** The key is what the separator would gain in size, plus `total`. */
  private enqueue(node: number, other: number): void {
    const { start, links, weights } = this.graph;
    let key = this.total - weights[node];
    for (let k = start[node]; k < start[node + 1]; k++)
      if (this.sides[links[k]] === other) key += weights[links[k]];
    this.queue.insert(node, key);
  }

  private pullIn(node: number, other: number): void {
    const { queue } = this;
    const { start, links, weights } = this.graph;
    this.move(node, SEPARATOR);
    this.enqueue(node, other);
    for (let k = start[node]; k < start[node + 1]; k++) {
      const key = queue.key[links[k]];
      if (key < 0) continue;
      queue.remove(links[k]);
      queue.insert(links[k], key - weights[node]);
    }
  }

  private move(node: number, side: number): void {
    this.sizes[this.sides[node]] -= this.graph.weights[node];
    this.sizes[side] += this.graph.weights[node];
    this.sides[node] = side;
  }
}
