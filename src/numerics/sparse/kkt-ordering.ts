/**
 * The order in which to factorise [P Aᵀ; A -Q].
 *
 * One side goes first, which leaves the normal equations of the other: a definite matrix, whose factorisation is
 * stable however P and Q are scaled. Lines of the first side that are long would fill that in, and those that P couples
 * are not independent. They stay with the other side, in the core, which alone is ordered and stored as a factor.
 */
import type { Pause } from '../../backend/platform.js';
import { sequenceOf } from '../../common/vectors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { type EliminationTree, eliminationTree } from './elimination-tree.js';
import { type Graph, type Resumable, subgraph } from './graph.js';
import { minimumDegree } from './minimum-degree.js';
import { DISSECTION_DEPTH, nestedDissection } from './nested-dissection.js';
import { saddleMatrix, schurGraph } from './saddle-matrix.js';

/** What a factor may cost: some ten seconds of one core, and 0.5 GiB. */
const MOST_WORK = 5e10;
const MOST_ENTRIES = 2 ** 26;
/** One term of the normal equations, and one visit of an ordering, in multiplications of the factorisation. */
const [FORMING_COST, VISIT_COST] = [6, 36];
/** The same for one multiplication of a sparse product. */
export const PRODUCT_COST = 6;
/** How many factorisations a plan is taken to serve, and by what factor their work must exceed that of a further search. */
const [USES, RETURN] = [25, 3];
/** What nested dissection costs, in passes over its graph. */
const DISSECTION_PASSES = 25 * DISSECTION_DEPTH;
/** The visits of the likelier split before the other gets any. */
const HEAD_START = 2 ** 21;
/** A less stable choice must save this factor. */
const CLEAR_GAIN = 2;
/** A line is long if it has this many entries, and this many times the usual count. */
const [SHORTEST_LONG, OUTLYING] = [30, 8];

export type Side = 'cols' | 'rows';

export interface FactorPlan {
  /** All entries off the diagonal. The first `cols` nodes are those of P. */
  readonly matrix: CsrMatrix;
  readonly cols: number;
  /** Whether it has entries of P. */
  readonly isCoupled: boolean;
  /** The nodes that go first. */
  readonly early: Int32Array;
  /** The others, and the graph and the tree on their places in that list. */
  readonly core: Int32Array;
  readonly graph: Graph;
  readonly tree: EliminationTree;
  /** Multiplications in one factorisation. */
  readonly work: number;
}

/** Looks for ever better plans, for as long as that may pay. It can be stopped and taken up again. */
export class FactorPlanner {
  /** The best so far. Nothing while every factor would be too large. */
  plan: FactorPlan | undefined;
  /** All that is left to try is another order for the same core. */
  isRefining = false;
  isFinished = false;
  private spent = 0;
  private readonly search: Resumable<void>;
  private readonly isCoupled: boolean;

  /** `first` should be the side with fewer tiny diagonal entries. `coupling` has the entries of P off its diagonal. */
  constructor(A: CsrMatrix, first: Side, coupling?: CsrMatrix) {
    this.isCoupled =
      coupling?.colIndex.some((j, k) => k < coupling.rowPtr[j] || k >= coupling.rowPtr[j + 1]) ?? false;
    this.search = this.tryBothSides(saddleMatrix(A, coupling), A.cols, first);
  }

  /** Goes on until the whole search has cost as much as `budget` multiplications of a product. */
  async advance(pause: Pause, budget = Infinity): Promise<FactorPlan | undefined> {
    while (!this.isFinished && this.spent < budget) {
      const { done = false, value } = this.search.next();
      this.isFinished = done;
      this.spent += (VISIT_COST / PRODUCT_COST) * (value ?? 0);
      await pause();
    }
    return this.plan;
  }

  private *tryBothSides(matrix: CsrMatrix, cols: number, first: Side): Resumable<void> {
    const [stable, other] = [first, first === 'cols' ? 'rows' : 'cols'].map((side) =>
      split(matrix, cols, side === 'cols'),
    );
    const attempts: Attempt[] = [stable, other].map((each) => ({
      matrix,
      cols,
      ...each,
      handicap: each === other ? CLEAR_GAIN : 1,
    }));
    const [likely, unlikely] = attempts.sort((a, b) => a.handicap * a.guess - b.handicap * b.guess);
    const [one, two] = [likely, unlikely].map((attempt) => this.byMinimumDegree(attempt));
    // A poor split is slow to order, and a plan from the other cuts that short.
    yield* inTurns(one, two, likely.guess / unlikely.guess);
    const best = this.plan?.core === unlikely.core ? unlikely : likely;
    this.isRefining = true;
    if (best.dissect) yield* best.dissect();
  }

  private *byMinimumDegree(attempt: Attempt): Resumable<void> {
    const { matrix, cols, early, core, forming, handicap } = attempt;
    const mostWork = (): number =>
      (this.plan ? this.plan.work / (this.plan.core === core ? 1 : handicap) : MOST_WORK) -
      FORMING_COST * forming;
    if (mostWork() <= 0 || !this.isWorth(5 * (forming + matrix.rows))) return;
    const graph = yield* schurGraph(matrix, core, MOST_ENTRIES / 2);
    if (!graph) return;
    const { size, start } = graph;
    // Crowded nodes go last, as they would anyway, because they make the ordering slow.
    const isCrowded = (i: number): boolean => start[i + 1] - start[i] > 16 + 10 * Math.sqrt(size);
    const crowded = sequenceOf(size).filter(isCrowded);
    if (crowded.length ** 3 / 6 > mostWork()) return;
    const rest = sequenceOf(size).filter((i) => !isCrowded(i));
    const part = crowded.length > 0 ? subgraph(graph, rest, new Int32Array(size).fill(-1)) : graph;
    const consider = (ofRest: Int32Array | undefined): void => {
      if (!ofRest) return;
      const order = new Int32Array(size);
      for (let k = 0; k < rest.length; k++) order[k] = rest[ofRest[k]];
      order.set(crowded, rest.length);
      const tree = eliminationTree(graph, order);
      if (tree.work < mostWork() && tree.entries <= MOST_ENTRIES)
        this.plan = {
          matrix,
          cols,
          isCoupled: this.isCoupled,
          early,
          core,
          graph,
          tree,
          work: tree.work + FORMING_COST * forming,
        };
    };
    const isWorth = (): boolean => this.isWorth(DISSECTION_PASSES * (part.size + part.start[part.size]));
    attempt.dissect = function* () {
      if (isWorth()) consider(yield* nestedDissection(part, mostWork));
    };
    consider(yield* minimumDegree(part, mostWork));
  }

  private isWorth(visits: number): boolean {
    return !this.plan || USES * this.plan.work > RETURN * VISIT_COST * visits;
  }
}

/** Runs both to their ends. While the first lasts, the second gets this share of its visits. */
function* inTurns(first: Resumable<void>, second: Resumable<void>, share: number): Resumable<void> {
  let credit = -HEAD_START;
  for (const visits of first) {
    yield visits;
    for (credit += share * visits; credit > 0; ) {
      const { done, value = 0 } = second.next();
      credit -= done ? Infinity : value;
      yield value;
    }
  }
  yield* second;
}

interface Attempt extends Split, Pick<FactorPlan, 'matrix' | 'cols'> {
  readonly handicap: number;
  /** Tries nested dissection, once the graph is there. */
  dissect?(): Resumable<void>;
}

interface Split extends Pick<FactorPlan, 'early' | 'core'> {
  /** The terms of the normal equations. */
  readonly forming: number;
  /** At the work of a factorisation, to tell which split to try first. */
  readonly guess: number;
}

function split({ rows: size, rowPtr, colIndex }: CsrMatrix, cols: number, isByCols: boolean): Split {
  const lengthOf = (p: number): number => rowPtr[p + 1] - rowPtr[p];
  const isCoupled = (p: number): boolean => p < cols && lengthOf(p) > 0 && colIndex[rowPtr[p]] < cols;
  const isCandidate = (p: number): boolean => p < cols === isByCols && !isCoupled(p);
  let count = 0;
  let entries = 0;
  let squares = 0;
  for (let p = 0; p < size; p++) {
    if (!isCandidate(p)) continue;
    count++;
    entries += lengthOf(p);
    squares += lengthOf(p) ** 2;
  }
  // Where even a dense core costs less than forming it, no line is worth keeping apart.
  const isSmall = (size - count) ** 3 / 6 < FORMING_COST * squares;
  const longest = isSmall ? Infinity : Math.max(SHORTEST_LONG, (OUTLYING * entries) / (count || 1));
  const nodes = new Int32Array(size);
  let early = 0;
  let forming = 0;
  for (let p = 0, late = size; p < size; p++) {
    if (isCandidate(p) && lengthOf(p) <= longest) {
      nodes[early++] = p;
      forming += lengthOf(p) ** 2 / 2;
    } else nodes[--late] = p;
  }
  const core = nodes.subarray(early).reverse();
  return { early: nodes.subarray(0, early), core, forming, guess: forming + 10 * core.length };
}
