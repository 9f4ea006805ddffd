import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { HalfspaceError, InputError } from '../common/errors.js';
import { type Foreign, vetCallbackFields, warned } from '../common/fields.js';
import { checkDimension, checkNonNegative } from '../common/validate.js';
import { axpy, dot, infinityNorm, noise } from '../common/vectors.js';
import {
  type CheckedCode,
  CODE_FIELDS,
  checkUserCode,
  type Filler,
  guarded,
  guardedValue,
  type UserCode,
} from '../operators/user-code.js';
import { type Batch, ConvexSet } from './convex-set.js';
import type { Grid, PerSet } from './grid.js';
import { outerSets } from './outer.js';
import { FURTHER_SETS, keyOf, onDevice, onHost } from './user-batch.js';

/** The set value(x) <= 0. */
export interface LevelSetInput extends UserCode {
  /** A convex function. */
  value(x: Float64Array): number;
  /** Writes a subgradient into `out`, which arrives as zeros, or returns one. */
  subgradient(x: Float64Array, out: Float64Array): unknown;
  /** The function less modulus ‖x‖²/2 must still be convex. Default 0. */
  modulus?: number;
  /** The length of x, if only one will do. */
  dimension?: number;
}

const LEVELS: Foreign = [
  /^(level|bound|limit|threshold|rhs|offset|lower|upper|min|max|lb|ub|atmost|atleast|equals?|sense)$/,
  'the set is value(x) <= 0, so subtract the level within value',
];

/** value(x) <= 0. It needs no projection: methods use a half-space or a ball that contains it. */
export function levelSet(input: LevelSetInput): ConvexSet {
  const fields = ['value', 'subgradient', 'modulus', 'dimension', ...CODE_FIELDS];
  const warnings = vetCallbackFields(input, { owner: 'levelSet', fields, foreign: [LEVELS, FURTHER_SETS] });
  const value = guardedValue(input);
  const dimension = checkDimension(input.dimension);
  const code = checkUserCode(input, 'level set', ['term', 'subgradient']);
  const modulus = checkNonNegative('modulus', input.modulus ?? 0);
  return warned(new LevelSet(dimension, value, guarded(input, 'subgradient'), modulus, code), warnings);
}

/** A convex function has its least value where a subgradient is 0, and that value is above 0. */
export class EmptySet extends HalfspaceError {
  constructor(readonly witness: Float64Array) {
    super('The level set is empty: its function is positive at a point where its subgradient is 0.');
  }
}

export class LevelSet extends ConvexSet {
  override readonly isExact = false;
  override readonly cpuOnly = this.code.cpuOnly;
  override readonly batchKey = keyOf('level', this.code);

  constructor(
    dimension: number | undefined,
    readonly value: (x: Float64Array) => number,
    private readonly subgradient: Filler,
    private readonly modulus: number,
    readonly code: CheckedCode,
  ) {
    super(dimension);
  }

  /** The value and a subgradient. */
  evaluate(x: Float64Array): [value: number, xi: Float64Array] {
    const xi = new Float64Array(x.length);
    this.subgradient(x, xi);
    return [this.value(x), xi];
  }

  nearest(v: Float64Array, base: Float64Array): Float64Array {
    if (v === base && this.value(v) <= 0) return v.slice();
    const [value, xi] = this.evaluate(base);
    // Where the set holds, the subgradient may well be undefined, as that of a norm is at 0.
    if (value <= 0 && !xi.every(Number.isFinite)) return v.slice();
    const size = infinityNorm(xi);
    if (size === 0) return value <= 0 ? v.slice() : this.concludeEmpty(base, value);
    // The squares of the subgradient itself could leave the range of f64.
    const normal = xi.map((entry) => entry / size);
    const level = value / size;
    const squares = dot(normal, normal);
    if ((2 * this.modulus * level) / size > squares * (1 + 1e-6)) {
      throw new InputError(
        'modulus',
        `is ${this.modulus}, which leaves no point: it is too large, or the level set is empty`,
      );
    }
    const height = level + dot(normal, axpy(v, -1, base));
    return height <= 0 ? v.slice() : axpy(v, -height / squares, normal);
  }

  /** A callback that forgot to write its subgradient looks just like a minimum, so look round first. */
  private concludeEmpty(x: Float64Array, value: number): Float64Array {
    if (!(value < Infinity)) return x.map(() => Number.NaN);
    const reach = 1 + infinityNorm(x);
    const nearby = [1e-6, -1e-6, 1e-3, -1e-3, 1, -1].map((t) =>
      this.value(axpy(x, t * reach, noise(x.length))),
    );
    if (nearby.every((other) => !(other < value * (1 - 1e-12)))) throw new EmptySet(x.slice());
    throw new InputError(
      'subgradient',
      'is 0 at a point where the value still falls; write it into out, or return it',
    );
  }

  load(grid: Grid, sets: readonly LevelSet[], useModuli: boolean): Batch {
    const moduli = useModuli ? grid.numbers(sets.map(({ modulus }) => modulus)) : 0;
    return outerSets(grid, moduli, this.loadFunctions(grid, sets, !useModuli));
  }

  /** Sets the values and subgradients at a point. With `rescales`, a pair may be divided by any positive number. */
  loadFunctions(
    grid: Grid,
    sets: readonly LevelSet[],
    rescales: boolean,
  ): (at: Vector, value: PerSet, xi: Vector) => Step {
    if (grid.backend.capabilities.runsOnHost) {
      return (at, value, xi) =>
        onHost(grid, { at, value, xi }, (k, x, ownValue, ownXi) => {
          ownValue[0] = sets[k].value(x);
          sets[k].subgradient(x, ownXi);
          // A half-space is the same at any scale, so take one at which nothing overflows.
          const size = rescales ? infinityNorm(ownXi) : 1;
          if (size > 1e100 || (size > 0 && size < 1e-100))
            for (const part of [ownValue, ownXi]) part.set(part.map((entry) => entry / size));
        });
    }
    const fill = onDevice(grid, sets);
    return (at, value, xi) => [
      fill('term(j)', at, xi),
      grid.sum({ value, xi }, { value: 'xi' }),
      fill('subgradient(j, value)', at, xi, value),
    ];
  }
}
