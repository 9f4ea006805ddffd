/** The definitions of a certificate, a ray and an optimum, in code that shares nothing with the library. */
import { boundsOf, type PlainSystem } from '../src/benchmark/system.js';

export interface PlainProgram extends PlainSystem {
  cost: ArrayLike<number>;
  Q?: PlainSystem['A'];
  offset?: number;
  sense?: 'min' | 'max';
}

type Numbers = ArrayLike<number>;

const total = (terms: number[]): number => terms.reduce((sum, term) => sum + term, 0);
const largest = (terms: number[]): number => terms.reduce((most, term) => Math.max(most, Math.abs(term)), 0);

function products({ A }: PlainSystem, x: Numbers, y: Numbers): Record<'Ax' | 'ATy' | 'norms', number[]> {
  const [Ax, ATy, norms] = [A.rows, A.cols, A.rows].map((length) => Array<number>(length).fill(0));
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowPtr[i]; k < A.rowPtr[i + 1]; k++) {
      Ax[i] += A.values[k] * (x[A.colIndex[k]] ?? 0);
      ATy[A.colIndex[k]] += A.values[k] * (y[i] ?? 0);
      norms[i] += A.values[k] ** 2;
    }
  }
  return { Ax, ATy, norms: norms.map(Math.sqrt) };
}

/** v_i times the bound to which it points. */
function atBounds(v: Numbers, ifPositive: Numbers, ifNegative: Numbers): number[] {
  return Array.from(v, (entry, i) => entry && entry * (entry > 0 ? ifPositive[i] : ifNegative[i]));
}

export function isCertificate(system: PlainSystem, y: Numbers): boolean {
  const { lower, upper, xLower, xUpper } = boundsOf(system);
  const { ATy: g, norms } = products(system, [], y);
  const [ofRows, ofBox] = [atBounds(y, upper, lower), atBounds(g, xLower, xUpper)];
  const kept = ofBox.filter(Number.isFinite);
  const gap = total(kept) - total(ofRows);
  const leftOut = largest(g.filter((_, j) => !Number.isFinite(ofBox[j])));
  const isClear = gap > 1e-10 * total([...kept, ...ofRows].map(Math.abs));
  return (
    y.length === system.A.rows &&
    isClear &&
    leftOut <= 1e-8 * Math.min(gap, largest(norms.map((norm, i) => norm * y[i])))
  );
}

/** The largest distance to one constraint, over 1 + the size of its bound. */
export function relativeDistance(system: PlainSystem, x: Numbers): number {
  const { lower, upper, xLower, xUpper } = boundsOf(system);
  const { Ax, norms } = products(system, x, []);
  const miss = (value: number, low: number, high: number, norm: number): number => {
    const bound = Math.max(low, Math.min(value, high));
    return value === bound ? 0 : (value - bound) / (norm && norm + Math.abs(bound));
  };
  return largest([
    ...Ax.map((value, i) => miss(value, lower[i], upper[i], norms[i])),
    ...Array.from(x, (value, j) => miss(value, xLower[j], xUpper[j], 1)),
  ]);
}

export function objectiveOf({ cost, offset = 0 }: PlainProgram, x: Numbers): number {
  return total(Array.from(cost, (c, j) => c * x[j])) + offset;
}

export function isRay(program: PlainProgram, d: Numbers): boolean {
  const cone = Object.entries(boundsOf(program)).map(([side, bounds]) => [
    side,
    bounds.map((b) => (Number.isFinite(b) ? 0 : b)),
  ]);
  const gain = objectiveOf({ ...program, offset: 0 }, d) * (program.sense === 'max' ? 1 : -1);
  return (
    gain > 0 &&
    relativeDistance({ A: program.A, ...Object.fromEntries(cone) }, d) <= 1e-9 * largest(Array.from(d))
  );
}

/** The linear program that touches a quadratic one at x. An optimum of one is an optimum of the other. */
export function tangentAt(program: PlainProgram, x: Numbers): PlainProgram {
  const { Q, cost, offset = 0 } = program;
  if (!Q) return program;
  const Qx = products({ A: Q }, x, []).Ax;
  const curved = total(Qx.map((entry, j) => entry * x[j])) / 2;
  return { ...program, Q: undefined, cost: Qx.map((entry, j) => entry + cost[j]), offset: offset - curved };
}

/** The residual of a linear program. A reduced cost whose bound is absent or remote is a dual violation. */
export function programResidual(program: PlainProgram, x: Numbers, duals: Numbers): number {
  const { lower, upper, xLower, xUpper } = boundsOf(program);
  const { ATy } = products(program, [], duals);
  const reduced = ATy.map((entry, j) => program.cost[j] - entry);
  const [ofRows, ofBox] =
    program.sense === 'max'
      ? [atBounds(duals, upper, lower), atBounds(reduced, xUpper, xLower)]
      : [atBounds(duals, lower, upper), atBounds(reduced, xLower, xUpper)];
  const isAnswered = (j: number): boolean =>
    Math.abs(ofBox[j]) <= 1e3 * Math.abs(reduced[j]) * (1 + Math.abs(x[j]));
  const primal = objectiveOf(program, x);
  const dual = total(ofRows) + total(ofBox.filter((_, j) => isAnswered(j))) + (program.offset ?? 0);
  return Math.max(
    relativeDistance(program, x),
    largest(reduced.filter((_, j) => !isAnswered(j))) / (1 + largest(Array.from(program.cost))),
    Math.abs(primal - dual) / (1 + Math.abs(primal) + Math.abs(dual)),
  );
}

/** A result's status, marked if it is a claim that does not hold. */
export function checked({ status }: { status: string }, holds: boolean): string {
  return !holds && (status === 'solved' || status === 'infeasible') ? `FALSELY ${status}` : status;
}
