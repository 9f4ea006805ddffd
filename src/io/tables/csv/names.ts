/** Gathers the columns of a CSV file that hold no data, and chooses the one that names the rows. */

import { quote } from '../../text/fields.js';
import { MOST_NAMES, overLimit } from '../../text/limits.js';
import type { Warnings } from '../../text/warnings.js';
import { isNumeric } from './cells.js';
import { areCounting, describeColumn, mayHeadNames } from './labels.js';
import type { Layout } from './layout.js';

/** Names by which the rows of two tables can be matched. */
export interface Key {
  heading: string;
  names: string[];
  /** The names are only the row numbers that pandas and R add. */
  isCounter: boolean;
}

interface Column extends Key {
  index: number;
}

const COUNTER_HEADING = /^(?:|#|index|unnamed: 0|\.\.\.1|row[._ ]?names?)$/i;
const REMARK_HEADING = /^(?:note|comment|remark|unit|source|description|category|type)s?$/i;
const PASSED_OVER = 'Columns that hold no data, and do not name the rows, were passed over';

export class RowNames {
  private readonly columns: Column[];
  private count = 0;

  constructor(
    { labels, heading }: Layout,
    private readonly warnings: Warnings,
  ) {
    this.columns = [...labels.keys()]
      .sort((a, b) => a - b)
      .map((index) => ({ index, heading: heading?.[index] ?? '', names: [], isCounter: false }));
  }

  /** A row's labels, from left to right. */
  add(cells: readonly string[]): void {
    this.count += cells.length;
    if (this.count > MOST_NAMES) return;
    // A copy, as a slice would keep the whole piece of the file alive.
    for (const [k, cell] of cells.entries()) this.columns[k].names.push(` ${cell}`.slice(1));
  }

  /** The first word in a column. */
  firstIn(index: number): string {
    return this.columns.find((column) => column.index === index)?.names.find(Boolean) ?? '';
  }

  /** The first gives the names of the rows. */
  keys(): Key[] {
    const { warnings } = this;
    if (this.count > MOST_NAMES) {
      warnings.add(`The names of the rows were passed over, as ${overLimit('of them', MOST_NAMES)}`);
      return [];
    }
    const columns = this.columns.filter(({ heading, names }) => heading !== '' || names.some(Boolean));
    for (const column of columns)
      column.isCounter = COUNTER_HEADING.test(column.heading) && areCounting(column.names);
    // Beyond the first column of data, words name the rows only if their heading says so, or no two are the same.
    const isLeading = (column: Column): boolean => this.columns[column.index] === column;
    const rank = ({ heading, isCounter }: Key): number => (isCounter ? 2 : /^name$/i.test(heading) ? 0 : 1);
    const mayName = (column: Column): boolean =>
      isLeading(column) ||
      mayHeadNames(column.heading) ||
      (!REMARK_HEADING.test(column.heading) && isDistinct(column));
    const ranked = columns.filter((column) => column.names.some(Boolean) && mayName(column));
    ranked.sort((a, b) => rank(a) - rank(b));
    const used = chooseNames(ranked);

    for (const column of columns) {
      const subject = describeColumn(column.index, column.heading);
      if (!used.includes(column)) warnings.add(PASSED_OVER, subject);
      else if (!column.isCounter && column.names.every(isNumeric))
        warnings.add(
          'A column of numbers was taken for the names of the rows, because of its heading',
          subject,
        );
      else if (used.length > 1 || !(isLeading(column) || rank(column) === 0))
        warnings.add('The names of the rows were taken from these columns', subject);
    }
    if (used.length === 0) return [];
    const key = joined(used);
    const repeated = findRepeat(key.names);
    if (repeated !== undefined) warnings.add('Several rows have the same name', quote(repeated));
    return [key, ...ranked.filter((other) => !used.includes(other) && isDistinct(other))];
  }
}

/** One column that tells the rows apart, or else the first few together, such as plant and product. */
function chooseNames(ranked: readonly Column[]): Column[] {
  const named = ranked.filter(({ isCounter }) => !isCounter);
  if (named.length <= 1) return ranked.slice(0, 1);
  for (let count = 1; count <= Math.min(named.length, 4); count++) {
    const columns = named.slice(0, count);
    const areAdjacent = columns.every(({ index }, k) => index === columns[0].index + k);
    if (areAdjacent && isDistinct(joined(columns))) return columns;
  }
  const chosen = named.find((column) => mayHeadNames(column.heading) && isDistinct(column));
  return chosen ? [chosen] : ranked.slice(0, 1);
}

function joined(columns: readonly Key[]): Key {
  if (columns.length === 1) return columns[0];
  return {
    heading: columns.map(({ heading }) => heading).join(' / '),
    names: columns[0].names.map((_, i) => columns.map(({ names }) => names[i]).join(' / ')),
    isCounter: false,
  };
}

function isDistinct({ names }: Key): boolean {
  return !names.includes('') && findRepeat(names) === undefined;
}

export function findRepeat(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}
