/**
 * A fill-reducing order, after Amestoy, Davis and Duff, "An Approximate Minimum Degree Ordering Algorithm", with the score
 * of Rothberg and Eisenstat, "Node Selection Strategies for Bottom-Up Sparse Matrix Ordering".
 *
 * Eliminating a node joins its neighbours into a clique. That is stored as an element, a list of its members,
 * so the graph never grows. Nodes that come to have the same neighbours are merged, and go together.
 */
import { BucketQueue, type Graph, type Resumable, VISITS_BETWEEN_YIELDS } from './graph.js';

/**
 * The nodes in order of elimination, or nothing once the factorisation is seen to need more than `mostWork`
 * multiplications. A node of a lower `stage` goes before one of a higher.
 */
export function* minimumDegree(
  graph: Graph,
  mostWork: () => number,
  stage: Uint8Array = new Uint8Array(graph.size),
): Resumable<Int32Array | undefined> {
  const quotient = new QuotientGraph(graph, stage);
  while (quotient.eliminated < graph.size) {
    yield quotient.eliminateSome(mostWork());
    if (quotient.leastWork > mostWork()) return undefined;
  }
  return quotient.order;
}

class QuotientGraph {
  private readonly nodes = this.graph.size;
  readonly order = new Int32Array(this.nodes);
  eliminated = 0;
  /** A lower bound on the multiplications of the factorisation. */
  leastWork = 0;
  private workDone = 0;
  private visits = 0;
  private currentStage = -1;
  private readonly queue = new BucketQueue(this.nodes, this.nodes);
  /** All lists. A node's has its elements and then its neighbours. An element's has its members. */
  private lists = new Int32Array(Math.ceil(1.25 * this.graph.start[this.nodes]) + 2 * this.nodes);
  private used = this.graph.start[this.nodes];
  private readonly start = this.graph.start.slice(0, this.nodes);
  private readonly length = new Int32Array(this.nodes);
  private readonly elementCount = new Int32Array(this.nodes);
  /** How many nodes each stands for, itself included. None once it is merged or eliminated. */
  private readonly weight = new Int32Array(this.nodes).fill(1);
  /** Those nodes, as a ring. */
  private readonly nextTwin = new Int32Array(this.nodes);
  private readonly degree = new Int32Array(this.nodes);
  /** An element takes the number of the node that made it. One that is absorbed has the size 0. */
  private readonly size = new Int32Array(this.nodes);
  /** The size of the part of an element that lies outside the newest one. */
  private readonly outside = new Int32Array(this.nodes);
  /** Members of the newest element whose lists have the same sum are chained. */
  private readonly hash = new Int32Array(this.nodes);
  private readonly firstAlike = new Int32Array(this.nodes).fill(-1);
  private readonly nextAlike = new Int32Array(this.nodes);
  private readonly marks = new Int32Array(this.nodes);
  private stamp = 0;

  constructor(
    private readonly graph: Graph,
    private readonly stage: Uint8Array,
  ) {
    this.lists.set(graph.links.subarray(0, this.used));
    for (let i = 0; i < this.nodes; i++) {
      this.length[i] = graph.start[i + 1] - graph.start[i];
      this.degree[i] = this.length[i];
      this.nextTwin[i] = i;
    }
  }

  /** Gives the count of entries that it visited. */
  eliminateSome(mostWork: number): number {
    this.visits = 0;
    while (this.eliminated < this.nodes && this.visits < VISITS_BETWEEN_YIELDS && this.leastWork <= mostWork)
      if (this.queue.count > 0) this.eliminate(this.queue.takeLeast());
      else this.openNextStage();
    return this.visits;
  }

  private openNextStage(): void {
    this.currentStage++;
    for (let i = this.nodes - 1; i >= 0; i--)
      if (this.weight[i] > 0 && this.stage[i] === this.currentStage) this.queue.insert(i, this.degree[i]);
  }

  private eliminate(pivot: number): void {
    const { weight, degree, queue, stage } = this;
    const before = this.eliminated;
    this.retire(pivot);
    this.formElement(pivot);
    const { lists } = this;
    const first = this.start[pivot];
    const end = this.used;
    for (let k = first; k < end; k++) this.measureOutside(lists[k]);
    for (let k = first; k < end; k++) this.prune(lists[k], pivot);
    for (let k = first; k < end; k++) this.mergeTwins(this.hash[lists[k]]);

    let size = 0;
    this.used = first;
    for (let k = first; k < end; k++) {
      size += weight[lists[k]];
      if (weight[lists[k]] > 0) lists[this.used++] = lists[k];
    }
    this.length[pivot] = this.used - first;
    this.size[pivot] = size;
    for (let k = first; k < this.used; k++) {
      const i = lists[k];
      const joined = size - weight[i];
      degree[i] = Math.min(size + degree[i], this.nodes - this.eliminated) - weight[i];
      // The root of twice the fill for each node eliminated. The newest element is a clique already.
      const score = Math.sqrt((degree[i] * degree[i] - joined * joined) / weight[i]);
      if (stage[i] === this.currentStage) queue.insert(i, Math.round(score));
    }
    const front = size + this.eliminated - before;
    this.leastWork = this.workDone + (front * front * front) / 6;
    this.workDone = this.leastWork - (size * size * size) / 6;
  }

  private retire(node: number): void {
    for (let i = node; this.weight[node] > 0; i = this.nextTwin[i]) {
      this.order[this.eliminated++] = i;
      this.weight[node]--;
    }
  }

  /** Appends the pivot's element, which absorbs all that the pivot was in. Its members are left marked. */
  private formElement(pivot: number): void {
    if (this.used + this.nodes - this.eliminated > this.lists.length) this.compact(pivot);
    const { lists, start, length, size } = this;
    const first = this.used;
    const firstNeighbour = start[pivot] + this.elementCount[pivot];
    this.stamp++;
    for (let k = start[pivot]; k < firstNeighbour; k++) {
      const e = lists[k];
      if (size[e] > 0) this.append(start[e], start[e] + length[e]);
      size[e] = 0;
    }
    this.append(firstNeighbour, start[pivot] + length[pivot]);
    start[pivot] = first;
  }

  private append(from: number, to: number): void {
    const { lists, marks, stamp, weight } = this;
    for (let k = from; k < to; k++) {
      const i = lists[k];
      if (marks[i] === stamp || weight[i] === 0) continue;
      marks[i] = stamp;
      lists[this.used++] = i;
      this.queue.remove(i);
    }
    this.visits += to - from;
  }

  /** Drops the lists of all that is merged or absorbed. What is left never exceeds the first graph. */
  private compact(pivot: number): void {
    const { lists, start, length, weight, size } = this;
    const kept = new Int32Array(lists.length);
    let used = 0;
    for (let i = 0; i < this.nodes; i++) {
      if (weight[i] === 0 && size[i] === 0 && i !== pivot) continue;
      const from = start[i];
      start[i] = used;
      for (let k = 0; k < length[i]; k++) kept[used++] = lists[from + k];
    }
    this.lists = kept;
    this.used = used;
  }

  private measureOutside(member: number): void {
    const { lists, marks, stamp, outside, size } = this;
    const weight = this.weight[member];
    for (let k = this.start[member], end = k + this.elementCount[member]; k < end; k++) {
      const e = lists[k];
      outside[e] = (marks[e] === stamp ? outside[e] : size[e]) - weight;
      marks[e] = stamp;
    }
  }

  /** Drops the links of a node that the new element covers, and bounds its degree outside that. */
  private prune(node: number, pivot: number): void {
    const { lists, weight, marks, stamp, outside } = this;
    const first = this.start[node];
    const firstNeighbour = first + this.elementCount[node];
    const end = first + this.length[node];
    let degree = 0;
    let sum = 0;
    let kept = first;
    for (let k = first; k < firstNeighbour; k++) {
      const e = lists[k];
      if (outside[e] <= 0) {
        this.size[e] = 0;
        continue;
      }
      lists[kept++] = e;
      degree += outside[e];
      sum = (sum + e) | 0;
    }
    const keptElements = kept;
    for (let k = firstNeighbour; k < end; k++) {
      const i = lists[k];
      if (marks[i] === stamp || weight[i] === 0) continue;
      lists[kept++] = i;
      degree += weight[i];
      sum = (sum + i) | 0;
    }
    // The link that led here from the pivot is gone, so there is room for the element.
    lists[kept] = lists[keptElements];
    lists[keptElements] = pivot;
    this.elementCount[node] = keptElements + 1 - first;
    this.length[node] = kept + 1 - first;
    this.degree[node] = Math.min(this.degree[node], degree);
    this.visits += 10 + 2 * (end - first);

    const hash = (sum & 0x3fffffff) % this.nodes;
    this.hash[node] = hash;
    this.nextAlike[node] = this.firstAlike[hash];
    this.firstAlike[hash] = node;
    if (degree === 0 && this.stage[node] === this.currentStage) this.retire(node);
  }

  private mergeTwins(hash: number): void {
    const { lists, start, length, weight, marks, nextAlike, nextTwin, stage } = this;
    for (let i = this.firstAlike[hash]; i >= 0 && nextAlike[i] >= 0; i = nextAlike[i]) {
      if (weight[i] === 0) continue;
      const stamp = ++this.stamp;
      for (let k = 0; k < length[i]; k++) marks[lists[start[i] + k]] = stamp;
      for (let j = nextAlike[i]; j >= 0; j = nextAlike[j]) {
        if (weight[j] === 0 || length[j] !== length[i] || stage[j] !== stage[i]) continue;
        let k = 0;
        while (k < length[j] && marks[lists[start[j] + k]] === stamp) k++;
        if (k < length[j]) continue;
        weight[i] += weight[j];
        weight[j] = 0;
        const after = nextTwin[i];
        nextTwin[i] = nextTwin[j];
        nextTwin[j] = after;
      }
    }
    this.firstAlike[hash] = -1;
  }
}
