/** A matrix's entries, gathered before their count is known. Typed arrays keep them off the JavaScript heap. */
import { InputError, ParseError } from '../../common/errors.js';
import type { CsrMatrix } from '../../operators/csr-matrix.js';
import { coo } from '../../operators/sparse.js';
import { MOST_ENTRIES, overLimit } from './limits.js';

export class NumberList<Store extends Float64Array | Int32Array> {
  length = 0;
  private store: Store = new this.Store(64);

  constructor(private readonly Store: new (length: number) => Store) {}

  push(value: number): void {
    if (this.length === this.store.length) this.grow();
    this.store[this.length++] = value;
  }

  /** Not a copy. The pages of the store that lie beyond it were never touched. */
  view(): Store {
    return this.store.subarray(0, this.length) as Store;
  }

  private grow(): void {
    if (this.length >= MOST_ENTRIES) throw new ParseError(overLimit('entries', MOST_ENTRIES));
    const larger = new this.Store(2 * this.length);
    larger.set(this.store);
    this.store = larger;
  }
}

export class Triplets {
  private readonly rowIndex = new NumberList(Int32Array);
  private readonly colIndex = new NumberList(Int32Array);
  private readonly values = new NumberList(Float64Array);

  get length(): number {
    return this.values.length;
  }

  add(row: number, column: number, value: number): void {
    this.rowIndex.push(row);
    this.colIndex.push(column);
    this.values.push(value);
  }

  /** Repeated entries are added up, so the matrix may have fewer than `length`. */
  toMatrix(rows: number, cols: number): CsrMatrix {
    const rowIndex = this.rowIndex.view();
    const colIndex = this.colIndex.view();
    try {
      return coo({ rows, cols, rowIndex, colIndex, values: this.values.view() });
    } catch (error) {
      throw error instanceof InputError ? new ParseError(`repeated ${error.message}`) : error;
    }
  }
}
