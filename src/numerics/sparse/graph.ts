/** Undirected graphs, and long computations on them that can be put aside and taken up again. */

/** The neighbours of node i are links[start[i]] to links[start[i + 1] - 1]. Each link is listed at both ends. */
export interface Graph {
  readonly size: number;
  readonly start: Int32Array;
  readonly links: Int32Array;
}

/** A computation that now and then yields how many entries it has visited since. */
export type Resumable<Result> = Generator<number, Result, void>;

export const VISITS_BETWEEN_YIELDS = 2 ** 20;

/** The graph on `nodes`, numbered in that order. `places` is work space that holds -1 before and after. */
export function subgraph({ start, links }: Graph, nodes: Int32Array, places: Int32Array): Graph {
  let most = 0;
  for (let k = 0; k < nodes.length; k++) {
    places[nodes[k]] = k;
    most += start[nodes[k] + 1] - start[nodes[k]];
  }
  const part = { size: nodes.length, start: new Int32Array(nodes.length + 1), links: new Int32Array(most) };
  for (let k = 0, count = 0; k < nodes.length; k++) {
    for (let p = start[nodes[k]], end = start[nodes[k] + 1]; p < end; p++)
      if (places[links[p]] >= 0) part.links[count++] = places[links[p]];
    part.start[k + 1] = count;
  }
  for (let k = 0; k < nodes.length; k++) places[nodes[k]] = -1;
  return part;
}

/** The place of each number below `size` in `order`, or -1 if it has none. */
export function positionsIn(order: Int32Array, size = order.length): Int32Array {
  const positions = new Int32Array(size).fill(-1);
  for (let k = 0; k < order.length; k++) positions[order[k]] = k;
  return positions;
}

/** Nodes in doubly linked lists, one for each key from 0 to `largestKey`. The newest of the least key comes first. */
export class BucketQueue {
  /** -1 for a node that is not in the queue. */
  readonly key = new Int32Array(this.nodes).fill(-1);
  count = 0;
  private readonly heads = new Int32Array(this.largestKey + 1).fill(-1);
  private readonly next = new Int32Array(this.nodes);
  private readonly previous = new Int32Array(this.nodes);
  private least = this.largestKey;

  constructor(
    private readonly nodes: number,
    private readonly largestKey: number,
  ) {}

  insert(node: number, key: number): void {
    const head = this.heads[key];
    if (head >= 0) this.previous[head] = node;
    this.next[node] = head;
    this.previous[node] = -1;
    this.heads[key] = node;
    this.key[node] = key;
    if (key < this.least) this.least = key;
    this.count++;
  }

  remove(node: number): void {
    if (this.key[node] < 0) return;
    const before = this.previous[node];
    const after = this.next[node];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.heads[this.key[node]] = after;
    this.key[node] = -1;
    if (--this.count === 0) this.least = this.largestKey;
  }

  takeLeast(): number {
    while (this.heads[this.least] < 0) this.least++;
    const node = this.heads[this.least];
    this.remove(node);
    return node;
  }
}
