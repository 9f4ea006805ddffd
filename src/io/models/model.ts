/** A model, and what its readers gather, whatever the format. */

import { INFINITE_BOUND } from '../../common/bounds.js';
import { ParseError } from '../../common/errors.js';
import type { Relaxed } from '../../common/relaxed.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { Triplets } from '../text/entries.js';
import { excerpt } from '../text/fields.js';
import { MOST_NAMES, overLimit } from '../text/limits.js';
import type { Lines } from '../text/text.js';
import { Warnings } from '../text/warnings.js';

/** An optimisation model. It can be passed to `linearProgram`, or to `linearSystem`, which ignores its objective. */
export interface Model {
  /** Empty if the file gives none. */
  name: string;
  /** The constraints are lower <= Ax <= upper and xLower <= x <= xUpper. An absent bound is infinite. */
  A: CsrMatrix;
  /** One for each row. */
  lower: Float64Array;
  /** One for each row. */
  upper: Float64Array;
  /** One for each column. */
  xLower: Float64Array;
  /** One for each column. */
  xUpper: Float64Array;
  /** The objective is cost·x + offset, plus x·Qx/2 if there is a `Q`. */
  cost: Float64Array;
  /** The objective's constant. */
  offset: number;
  /** With both triangles. */
  Q?: CsrMatrix;
  /** The objective keeps the file's own sign. */
  sense: 'min' | 'max';
  /** The objective is not among the rows. */
  rowNames: string[];
  /** In the order in which the file first names them. */
  columnNames: string[];
  /** What was relaxed, assumed or passed over, a sentence each. */
  warnings: string[];
  /** If the file has integer or semi-continuous columns: which they are. The other fields are the relaxation. */
  relaxed?: Relaxed;
}

/** What a file may hold that no method here solves. */
export const UNSOLVABLE = {
  quadratic: 'quadratic constraints',
  cones: 'cone constraints',
  sets: 'special ordered sets',
  indicators: 'indicator constraints',
  general: 'general constraints',
  piecewise: 'piecewise linear functions',
  objectives: 'several objectives',
  scenarios: 'several scenarios',
} as const;

export type Unsolvable = keyof typeof UNSOLVABLE;

export function refuse(lines: Lines, feature: Unsolvable): never {
  return lines.fail(`the model has ${UNSOLVABLE[feature]}, which cannot be solved`);
}

/** The rows of a model, or its columns. */
class Axis {
  readonly names: string[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];

  constructor(private readonly plural: string) {}

  add(name: string, lower: number, upper: number): number {
    if (this.names.length === MOST_NAMES) throw new ParseError(overLimit(this.plural, MOST_NAMES));
    this.lower.push(lower);
    this.upper.push(upper);
    return this.names.push(name) - 1;
  }

  side(key: 'lower' | 'upper'): Float64Array {
    return Float64Array.from(this[key]).map((bound) =>
      Math.abs(bound) < INFINITE_BOUND ? bound : bound * Infinity,
    );
  }
}

export class ModelDraft {
  name = '';
  sense: Model['sense'] = 'min';
  offset = 0;
  readonly rows = new Axis('rows');
  readonly columns = new Axis('columns');
  readonly columnIndex = new Map<string, number>();
  readonly cost: number[] = [];
  readonly integer = new Set<number>();
  /** Each is either 0 or within its bounds. */
  readonly semiContinuous = new Set<number>();
  readonly entries = new Triplets();
  readonly quadratic = new Triplets();
  private readonly warnings = new Warnings(1);

  /** The index of a column. A new one lies between 0 and infinity. */
  column(name: string): number {
    let index = this.columnIndex.get(name);
    if (index === undefined) {
      index = this.columns.add(name, 0, Infinity);
      this.columnIndex.set(name, index);
      this.cost.push(0);
    }
    return index;
  }

  addCost(column: number, value: number): void {
    if (this.cost[column] !== 0 && value !== 0)
      this.warn('Repeated costs were added up', this.columns.names[column]);
    this.cost[column] += value;
  }

  /** Warnings of one kind become one sentence, which names the first subject and counts the rest. */
  warn(what: string, subject?: string): void {
    this.warnings.add(what, subject === undefined ? undefined : excerpt(subject));
  }

  /** The continuous relaxation. */
  finish(): Model {
    const { name, sense, offset, rows, columns, entries, quadratic } = this;
    const size = columns.names.length;
    const cost = Float64Array.from(this.cost);
    if (!Number.isFinite(offset) || !cost.every(Number.isFinite))
      throw new ParseError('the terms of the objective add up to a number that is not finite');
    const A = entries.toMatrix(rows.names.length, size);
    const repeats = entries.length - A.values.length;
    if (repeats > 0) this.warn(`Repeated matrix entries were added up (${repeats})`);
    const relaxed = this.relax();
    for (const { names, lower, upper } of [rows, columns]) {
      for (let k = 0; k < names.length; k++)
        if (lower[k] > upper[k])
          this.warn('No point exists, as a lower bound lies above its upper bound', names[k]);
    }
    return {
      name,
      A,
      lower: rows.side('lower'),
      upper: rows.side('upper'),
      xLower: columns.side('lower'),
      xUpper: columns.side('upper'),
      cost,
      offset,
      ...(quadratic.length > 0 && { Q: quadratic.toMatrix(size, size) }),
      sense,
      rowNames: rows.names,
      columnNames: columns.names,
      ...(this.integer.size + this.semiContinuous.size > 0 && { relaxed }),
      warnings: this.warnings.sentences(),
    };
  }

  private relax(): Relaxed {
    const { names, lower, upper } = this.columns;
    const withBounds = (j: number) => ({ column: j, lower: lower[j], upper: upper[j] });
    const semiContinuous = [...this.semiContinuous].map(withBounds);
    for (const j of this.integer) this.warn('Integer columns were relaxed to continuous ones', names[j]);
    for (const j of this.semiContinuous) {
      this.warn(
        'Semi-continuous columns were relaxed to include every value between 0 and their bounds',
        names[j],
      );
      lower[j] = Math.min(lower[j], 0);
      upper[j] = Math.max(upper[j], 0);
    }
    return { integer: [...this.integer], semiContinuous };
  }
}
