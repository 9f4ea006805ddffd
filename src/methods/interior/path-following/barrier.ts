/** Self-concordant barriers B, in f64 on the host. */
import { addTo, joined, startsOf } from '../../../common/vectors.js';

export type Linear = (v: Float64Array) => Float64Array;

/** At an interior point, with the Hessian H. */
export interface Local {
  readonly gradient: Float64Array;
  /** H v */
  readonly times: Linear;
  entry(i: number, j: number): number;
  /** R v and Rᵀ v, where R Rᵀ = H⁻¹. So the dual norm of v is ‖Rᵀ v‖. */
  readonly root: Linear;
  readonly rootTransposed: Linear;
}

/** row·z = value */
export interface Equation {
  readonly row: Float64Array;
  readonly value: number;
}

export interface Barrier {
  readonly size: number;
  /** ν: on the central path, the gap is at most ν t. */
  readonly nu: number;
  readonly isCone: boolean;
  /** Multiplications in a product with H. */
  readonly work: number;
  /** They hold beside the barrier, as in a simplex. */
  readonly equations: readonly Equation[];
  /** A point well inside, with what the barrier leaves free taken from z. */
  centre(z: Float64Array): Float64Array;
  /** Nothing, if z is not strictly inside. */
  at(z: Float64Array): Local | undefined;
}

/**
 * The curvature of an entry that no barrier holds. As if one lay that far off, it keeps H definite and a damped step
 * within the size of z. It has no gradient, so the path stays the same.
 */
export function freeCurvature(entry: number): number {
  return 1 / (1 + Math.abs(entry)) ** 2;
}

/** The sum of barriers on consecutive parts of z. */
export function sumOfBarriers(parts: readonly Barrier[]): Barrier {
  if (parts.length === 1) return parts[0];
  const starts = startsOf(parts.map(({ size }) => size));
  const size = starts[parts.length];
  const owners = joined(parts.map((part, k) => new Float64Array(part.size).fill(k)));
  const partOf = (v: Float64Array, k: number): Float64Array => v.subarray(starts[k], starts[k + 1]);
  const padded = (row: Float64Array, k: number): Float64Array => {
    const whole = new Float64Array(size);
    addTo(partOf(whole, k), 1, row);
    return whole;
  };
  return {
    size,
    nu: parts.reduce((sum, { nu }) => sum + nu, 0),
    work: parts.reduce((sum, { work }) => sum + work, 0),
    isCone: parts.every(({ isCone }) => isCone),
    equations: parts.flatMap(({ equations }, k) =>
      equations.map(({ row, value }) => ({ row: padded(row, k), value })),
    ),
    centre: (z) => joined(parts.map((part, k) => part.centre(partOf(z, k)))),
    at(z) {
      const locals = parts.flatMap((part, k) => part.at(partOf(z, k)) ?? []);
      if (locals.length < parts.length) return undefined;
      const each =
        (name: 'times' | 'root' | 'rootTransposed'): Linear =>
        (v) =>
          joined(locals.map((local, k) => local[name](partOf(v, k))));
      return {
        gradient: joined(locals.map(({ gradient }) => gradient)),
        entry: (i, j) =>
          owners[i] === owners[j] ? locals[owners[i]].entry(i - starts[owners[i]], j - starts[owners[i]]) : 0,
        ...{ times: each('times'), root: each('root'), rootTransposed: each('rootTransposed') },
      };
    },
  };
}
