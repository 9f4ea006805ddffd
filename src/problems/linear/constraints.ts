import type { Host } from '../../backend/host.js';
import { type Bound, type Bounds, toBounds } from '../../common/bounds.js';
import type { Relaxed } from '../../common/relaxed.js';
import { checkArray, isArray } from '../../common/validate.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { type MatrixInput, toLinearMap } from '../../operators/matrix-input.js';
import { vetLinearFields } from './fields.js';

/** The bounds of a linear problem, which a solver or a batch may change. */
export interface LinearBounds {
  /** On Ax. */
  lower?: Bound;
  /** On Ax. */
  upper?: Bound;
  /** On x. */
  xLower?: Bound;
  /** On x. */
  xUpper?: Bound;
}

/** lower <= Ax <= upper and xLower <= x <= xUpper. An absent bound is infinite, as is one from 1e20 up. */
export interface LinearSystemInput extends LinearBounds {
  A: MatrixInput;
  /** For messages. */
  rowNames?: readonly string[];
  columnNames?: readonly string[];
  /** Set by `readModel`. The result then says that it is of the relaxation. */
  relaxed?: Relaxed;
}

export interface Constraints {
  readonly A: LinearMap;
  readonly rowBounds: Bounds;
  readonly box: Bounds;
  readonly rowNames?: readonly string[];
  readonly columnNames?: readonly string[];
  readonly relaxed?: Relaxed;
}

/** One row, or the bounds of one variable. */
export interface ConstraintRef {
  kind: 'row' | 'variable';
  /** Counted from 0. */
  index: number;
  /** From `rowNames` or `columnNames`, if they were given. */
  name?: string;
}

/** For the checks, which take the input of any linear problem. */
export function toCheckedSystem(input: LinearSystemInput): Constraints {
  vetLinearFields(input, 'linearSystem');
  return toConstraints(input);
}

/** `cost` shows the number of variables where A is `[]`. */
export function toConstraints(input: LinearSystemInput, cost?: unknown): Constraints {
  const { lower, upper, xLower, xUpper, rowNames, columnNames } = input;
  const A = toLinearMap('A', input.A, [cost, xLower, xUpper].find(isArray)?.length);
  if (rowNames !== undefined) checkArray('rowNames', rowNames, A.rows);
  if (columnNames !== undefined) checkArray('columnNames', columnNames, A.cols);
  return {
    A,
    rowBounds: toBounds(['lower', lower], ['upper', upper], A.rows),
    box: toBounds(['xLower', xLower], ['xUpper', xUpper], A.cols),
    rowNames,
    columnNames,
    relaxed: Array.isArray(input.relaxed?.integer) ? input.relaxed : undefined,
  };
}

export function hosted(constraints: Constraints, host?: Host): Constraints {
  return { ...constraints, A: constraints.A.hostedOn(host) };
}

/** The constraints with some of their bounds replaced. */
export function withBounds(constraints: Constraints, changes: LinearBounds): Constraints {
  const { rowBounds, box } = constraints;
  const changed = (old: Bounds, low: keyof LinearBounds, high: keyof LinearBounds): Bounds =>
    changes[low] === undefined && changes[high] === undefined
      ? old
      : toBounds([low, changes[low]], [high, changes[high]], old.lower.length, old);
  return {
    ...constraints,
    rowBounds: changed(rowBounds, 'lower', 'upper'),
    box: changed(box, 'xLower', 'xUpper'),
  };
}

/** The constraints without the rows for which `isDropped` holds. Those stay in A, with no bounds. */
export function withoutRows(constraints: Constraints, isDropped: (row: number) => boolean): Constraints {
  const { lower, upper } = constraints.rowBounds;
  const rowBounds = {
    lower: lower.map((bound, i) => (isDropped(i) ? -Infinity : bound)),
    upper: upper.map((bound, i) => (isDropped(i) ? Infinity : bound)),
  };
  return { ...constraints, rowBounds };
}

export function refer(constraints: Constraints, kind: ConstraintRef['kind'], index: number): ConstraintRef {
  const name = (kind === 'row' ? constraints.rowNames : constraints.columnNames)?.[index];
  return name === undefined ? { kind, index } : { kind, index, name };
}

export function describeConstraint({ kind, index, name }: ConstraintRef): string {
  return `${kind} ${name ?? index}`;
}
