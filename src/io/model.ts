import { INFINITE_BOUND } from '../common/bounds.js';
import type { CsrMatrix } from '../operators/csr-matrix.js';
import { coo } from '../operators/sparse.js';

/** An optimisation model. It can be passed to `linearSystem`, which ignores its objective. */
export interface Model {
  name: string;
  A: CsrMatrix;
  lower: Float64Array;
  upper: Float64Array;
  xLower: Float64Array;
  xUpper: Float64Array;
  /** The objective is cost·x + offset, plus x·Qx/2 if there is a `Q`. */
  cost: Float64Array;
  offset: number;
  Q?: CsrMatrix;
  sense: 'min' | 'max';
  rowNames: string[];
  columnNames: string[];
  /** What was relaxed, assumed or passed over, a sentence each. */
  warnings: string[];
}

export interface RowDraft {
  name: string;
  lower: number;
  upper: number;
}

export interface ColumnDraft extends RowDraft {
  cost: number;
  /** Either 0 or within its bounds. */
  semiContinuous?: boolean;
  integer?: boolean;
}

export class Triplets {
  readonly rowIndex: number[] = [];
  readonly colIndex: number[] = [];
  readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    if (value === 0) return;
    this.rowIndex.push(row);
    this.colIndex.push(column);
    this.values.push(value);
  }

  toMatrix(rows: number, cols: number): CsrMatrix {
    return coo({ rows, cols, rowIndex: this.rowIndex, colIndex: this.colIndex, values: this.values });
  }
}

/** What a reader gathers, whatever the format. */
export class ModelDraft {
  name = '';
  sense: Model['sense'] = 'min';
  offset = 0;
  readonly rows: RowDraft[] = [];
  readonly columns: ColumnDraft[] = [];
  readonly entries = new Triplets();
  readonly quadratic = new Triplets();
  readonly warnings = new Set<string>();

  /** The continuous relaxation. */
  finish(): Model {
    const { name, sense, offset, rows, columns, entries, quadratic, warnings } = this;
    const A = entries.toMatrix(rows.length, columns.length);
    const repeats = entries.values.length - A.values.length;
    if (repeats > 0) warnings.add(`Repeated matrix entries were added up (${repeats}).`);
    this.warnOf(
      'Integer columns were relaxed to continuous ones',
      columns.filter((column) => column.integer),
    );
    const semiContinuous = columns.filter((column) => column.semiContinuous);
    this.warnOf(
      'Semi-continuous columns were relaxed to include every value between 0 and their bounds',
      semiContinuous,
    );
    for (const column of semiContinuous) {
      column.lower = Math.min(column.lower, 0);
      column.upper = Math.max(column.upper, 0);
    }
    const side = (drafts: RowDraft[], key: 'lower' | 'upper'): Float64Array =>
      Float64Array.from(drafts, ({ [key]: bound }) =>
        Math.abs(bound) < INFINITE_BOUND ? bound : bound * Infinity,
      );
    return {
      name,
      A,
      lower: side(rows, 'lower'),
      upper: side(rows, 'upper'),
      xLower: side(columns, 'lower'),
      xUpper: side(columns, 'upper'),
      cost: Float64Array.from(columns, ({ cost }) => cost),
      offset,
      ...(quadratic.values.length > 0 && { Q: quadratic.toMatrix(columns.length, columns.length) }),
      sense,
      rowNames: rows.map((row) => row.name),
      columnNames: columns.map((column) => column.name),
      warnings: [...warnings],
    };
  }

  warnOf(what: string, subjects: readonly { name: string }[]): void {
    if (subjects.length === 0) return;
    const others = subjects.length > 1 ? ` and ${subjects.length - 1} more` : '';
    this.warnings.add(`${what}: ${subjects[0].name}${others}.`);
  }
}
