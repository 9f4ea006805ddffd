/**
 * A fill-reducing order, after Amestoy, Davis and Duff, "An Approximate Minimum Degree Ordering Algorithm".
 *
 * Eliminating a node joins its neighbours into a clique. That is stored as an element, a list of its members,
 * so the graph never grows. Nodes that come to have the same neighbours are merged, and go together.
 */
import type { Pause } from '../../backend/platform.js';

const VISITS_BETWEEN_PAUSES = 2 ** 20;

/**
 * The nodes in order of elimination, or nothing once the factorisation is seen to need more than `mostWork`
 * multiplications. `neighbours` must be symmetric, and is used up.
 */
export async function minimumDegree(
  neighbours: number[][],
  mostWork: number,
  pause: Pause,
): Promise<number[] | undefined> {
  const graph = new QuotientGraph(neighbours);
  for (let pausedAt = 0; graph.order.length < neighbours.length; ) {
    graph.eliminateNext();
    if (graph.leastWork > mostWork) return undefined;
    if (graph.visits < pausedAt + VISITS_BETWEEN_PAUSES) continue;
    pausedAt = graph.visits;
    await pause();
  }
  return graph.order;
}

class QuotientGraph {
  readonly order: number[] = [];
  /** A lower bound on the multiplications of the factorisation. */
  leastWork = 0;
  visits = 0;
  private workDone = 0;
  private readonly queue = new DegreeQueue(this.neighbours.length);
  /** The nodes that each stands for, itself included. None once it is merged or eliminated. */
  private readonly group: number[][] = this.neighbours.map((_, i) => [i]);
  private readonly elementsOf: number[][] = this.neighbours.map(() => []);
  /** An element takes the number of the node that made it. One that is absorbed has the size 0. */
  private readonly members: number[][] = [];
  private readonly size = new Int32Array(this.neighbours.length);
  /** The size of the part of an element that lies outside the newest one. */
  private readonly outside = new Int32Array(this.neighbours.length);
  private readonly marks = new Float64Array(this.neighbours.length);
  private stamp = 0;

  constructor(private readonly neighbours: number[][]) {
    for (let i = neighbours.length - 1; i >= 0; i--) this.queue.insert(i, neighbours[i].length);
  }

  eliminateNext(): void {
    const { group, queue } = this;
    const pivot = queue.takeLeast();
    const before = this.order.length;
    this.retire(pivot);
    const reached = this.reach(pivot);
    this.measureOutside(reached);

    const beyond = new Map<number, number>();
    const byHash = new Map<number, number[]>();
    for (const i of reached) {
      queue.remove(i);
      const { degree, hash } = this.prune(i, pivot);
      if (degree === 0) this.retire(i);
      else if (byHash.has(hash)) byHash.get(hash)?.push(i);
      else byHash.set(hash, [i]);
      beyond.set(i, degree);
    }
    for (const alike of byHash.values()) this.mergeTwins(alike);

    const members = reached.filter((i) => group[i].length > 0);
    const size = members.reduce((sum, i) => sum + group[i].length, 0);
    this.members[pivot] = members;
    this.size[pivot] = size;
    const remaining = group.length - this.order.length;
    for (const i of members) {
      const others = Math.min(queue.degree[i], beyond.get(i) ?? 0);
      queue.insert(i, Math.min(size + others, remaining) - group[i].length);
    }
    const front = size + this.order.length - before;
    this.leastWork = this.workDone + front ** 3 / 6;
    this.workDone = this.leastWork - size ** 3 / 6;
  }

  private retire(node: number): void {
    for (const i of this.group[node]) this.order.push(i);
    this.group[node] = [];
  }

  /** The members of the pivot's element, which absorbs all that the pivot was in. They are left marked. */
  private reach(pivot: number): number[] {
    const { group, marks, members, size } = this;
    const stamp = ++this.stamp;
    const reached: number[] = [];
    const lists = [
      this.neighbours[pivot],
      ...this.elementsOf[pivot].map((e) => (size[e] > 0 ? members[e] : [])),
    ];
    for (const list of lists) {
      for (const i of list) {
        if (marks[i] === stamp || group[i].length === 0) continue;
        marks[i] = stamp;
        reached.push(i);
      }
    }
    for (const e of this.elementsOf[pivot]) {
      size[e] = 0;
      members[e] = [];
    }
    return reached;
  }

  private measureOutside(reached: number[]): void {
    const { marks, stamp, outside, size } = this;
    for (const i of reached) {
      const weight = this.group[i].length;
      for (const e of this.elementsOf[i]) {
        outside[e] = (marks[e] === stamp ? outside[e] : size[e]) - weight;
        marks[e] = stamp;
      }
    }
  }

  /** Drops the links of a node that the new element covers. `degree` bounds its neighbours outside that. */
  private prune(node: number, pivot: number): { degree: number; hash: number } {
    const { group, marks, stamp, outside } = this;
    const elements = this.elementsOf[node];
    const neighbours = this.neighbours[node];
    this.visits += 1 + elements.length + neighbours.length;
    let degree = 0;
    let hash = 0;
    let kept = 0;
    for (const e of elements) {
      if (outside[e] <= 0) {
        this.size[e] = 0;
        continue;
      }
      elements[kept++] = e;
      degree += outside[e];
      hash += e;
    }
    elements.length = kept;
    elements.push(pivot);
    kept = 0;
    for (const i of neighbours) {
      if (marks[i] === stamp || group[i].length === 0) continue;
      neighbours[kept++] = i;
      degree += group[i].length;
      hash += i;
    }
    neighbours.length = kept;
    return { degree, hash };
  }

  private mergeTwins(nodes: number[]): void {
    const { group, marks, elementsOf, neighbours } = this;
    for (let a = 0; a < nodes.length - 1; a++) {
      const i = nodes[a];
      if (group[i].length === 0) continue;
      const stamp = ++this.stamp;
      for (const link of [...elementsOf[i], ...neighbours[i]]) marks[link] = stamp;
      const match = (own: number[], other: number[]): boolean =>
        own.length === other.length && other.every((link) => marks[link] === stamp);
      for (const j of nodes.slice(a + 1)) {
        if (!(match(elementsOf[i], elementsOf[j]) && match(neighbours[i], neighbours[j]))) continue;
        for (const twin of group[j]) group[i].push(twin);
        group[j] = [];
      }
    }
  }
}

/** Nodes in doubly linked lists, one for each degree. */
class DegreeQueue {
  readonly degree = new Int32Array(this.nodes);
  private readonly heads = new Int32Array(this.nodes).fill(-1);
  private readonly next = new Int32Array(this.nodes);
  private readonly previous = new Int32Array(this.nodes);
  private least = 0;

  constructor(private readonly nodes: number) {}

  insert(node: number, degree: number): void {
    const head = this.heads[degree];
    if (head >= 0) this.previous[head] = node;
    this.next[node] = head;
    this.previous[node] = -1;
    this.heads[degree] = node;
    this.degree[node] = degree;
    this.least = Math.min(this.least, degree);
  }

  remove(node: number): void {
    const before = this.previous[node];
    const after = this.next[node];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.heads[this.degree[node]] = after;
  }

  takeLeast(): number {
    while (this.heads[this.least] < 0) this.least++;
    const node = this.heads[this.least];
    this.remove(node);
    return node;
  }
}
