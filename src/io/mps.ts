/** MPS models. Where dialects differ, this follows CPLEX and HiGHS; docs/files.md lists the choices. */
import { cached } from '../common/cache.js';
import { ParseError } from '../common/errors.js';
import { quote, readFinite, readNumber } from './fields.js';
import { type ColumnDraft, type Model, ModelDraft, type RowDraft } from './model.js';
import { type Layout, type MpsRecord, mpsRecords } from './mps-records.js';
import { Lines, type Text } from './text.js';

/** Only the fixed layout allows blanks in names, and those make the free reading fail. */
export function parseMps(text: Text): Model {
  const errors: ParseError[] = [];
  for (const layout of ['free', 'fixed'] as const) {
    try {
      return new MpsReader(new Lines(text)).read(layout);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      errors.push(error);
    }
  }
  // The layout that got further is the file's own.
  throw (errors[1].line ?? 0) > (errors[0].line ?? 0) ? errors[1] : errors[0];
}

interface Row {
  name: string;
  type: string;
  /** Among the constraints; an N row has none. */
  index?: number;
  rhs: number;
  range?: number;
}

interface Column extends ColumnDraft {
  index: number;
  hasBound?: boolean;
  hasLower?: boolean;
}

/** What each type of bound sets. Those that declare a parameter need a value. */
const BOUND_TYPES = new Map<string, (value: number) => Partial<Column>>([
  ['UP', (upper) => ({ upper })],
  ['LO', (lower) => ({ lower })],
  ['FX', (value) => ({ lower: value, upper: value })],
  ['UI', (upper) => ({ upper, integer: true })],
  ['LI', (lower) => ({ lower, integer: true })],
  ['FR', () => ({ lower: -Infinity, upper: Infinity })],
  ['MI', () => ({ lower: -Infinity })],
  ['PL', () => ({ upper: Infinity })],
  ['BV', () => ({ lower: 0, upper: 1, integer: true })],
  ['SC', (upper) => ({ upper: upper || Infinity, semiContinuous: true })],
  ['SI', (upper) => ({ upper: upper || Infinity, semiContinuous: true, integer: true })],
]);

class MpsReader {
  private readonly draft = new ModelDraft();
  private readonly rows = new Map<string, Row>();
  private readonly columns = new Map<string, Column>();
  private readonly firstSets = new Map<string, string>();
  private constraintCount = 0;
  private objectiveName: string | undefined;
  private inIntegers = false;

  constructor(private readonly lines: Lines) {}

  read(layout: Layout): Model {
    const seen = new Set<string>();
    for (const record of mpsRecords(this.lines, layout)) {
      seen.add(record.section);
      if (record.fields.length > 0) this.take(record);
    }
    if (!seen.has('ROWS')) this.lines.fail('the model has no ROWS section');
    if (this.objectiveName !== undefined && this.rows.get(this.objectiveName)?.type !== 'N') {
      this.lines.fail(`OBJNAME names ${quote(this.objectiveName)}, which is not a row of type N`);
    }
    for (const row of this.rows.values()) if (row.index !== undefined) this.draft.rows.push(rowBounds(row));
    const freed: Column[] = [];
    for (const column of this.columns.values()) {
      if (column.integer && !column.hasBound) column.upper = 1;
      if (column.upper < 0 && !column.hasLower) freed.push(Object.assign(column, { lower: -Infinity }));
      this.draft.columns.push(column);
    }
    this.draft.warnOf('A negative upper bound with no lower bound was taken to free the lower one', freed);
    return this.draft.finish();
  }

  private take({ section, fields, inHeader }: MpsRecord): void {
    if (section === 'NAME') {
      if (!inHeader) this.lines.fail(`expected ROWS, but found ${quote(fields.join(' '))}`);
      this.draft.name = fields.join(' ');
    } else if (section === 'OBJNAME') this.objectiveName = fields.join(' ');
    else if (section.startsWith('OBJSENS')) this.takeSense(fields.join(' '));
    else if (section === 'ROWS' || section === 'LAZYCONS') this.takeRow(fields);
    else if (section === 'COLUMNS') this.takeColumn(fields);
    else if (section === 'RHS' || section === 'RANGES') this.takeSides(section, fields);
    else if (section === 'BOUNDS') this.takeBound(fields);
    else if (!inHeader) this.takeQuadratic(section, fields);
    else if (fields.join(' ') !== this.objectiveName) {
      this.lines.fail('the model has quadratic constraints (QSECTION), which cannot be solved');
    }
  }

  private takeSense(word: string): void {
    if (!/^(min|max)(imi[sz]e)?$/i.test(word))
      this.lines.fail(`the sense must be MIN or MAX, but is ${quote(word)}`);
    this.draft.sense = /^max/i.test(word) ? 'max' : 'min';
  }

  private takeRow(fields: string[]): void {
    this.expect(fields, [2], 'a type and a name');
    const [type, name] = [fields[0].toUpperCase(), fields[1]];
    if (!/^[NLGE]$/.test(type)) this.lines.fail(`a row's type must be N, L, G or E, but is ${quote(type)}`);
    if (this.rows.has(name)) this.lines.fail(`the row ${quote(name)} is declared twice`);
    this.rows.set(name, { name, type, rhs: 0, index: type === 'N' ? undefined : this.constraintCount++ });
    if (type === 'N') this.objectiveName ??= name;
  }

  private takeColumn(fields: string[]): void {
    if (/^'marker'$/i.test(fields.at(-2) ?? '')) {
      const marker = fields[fields.length - 1].toUpperCase();
      if (!["'INTORG'", "'INTEND'"].includes(marker))
        this.lines.fail(`the marker ${marker} cannot be solved`);
      this.inIntegers = marker === "'INTORG'";
      return;
    }
    this.expect(fields, [3, 5], 'a column, then one or two rows with their values');
    const [name] = fields;
    const column = cached(this.columns, name, () => {
      return { name, index: this.columns.size, lower: 0, upper: Infinity, cost: 0, integer: this.inIntegers };
    });
    for (let k = 1; k < fields.length; k += 2) {
      const [row, value] = [this.find(this.rows, 'row', fields[k]), readFinite(this.lines, fields[k + 1])];
      if (row.index !== undefined) this.draft.entries.add(row.index, column.index, value);
      else if (row.name === this.objectiveName) column.cost += value;
    }
  }

  private takeSides(section: string, fields: string[]): void {
    this.expect(fields, [2, 3, 4, 5], 'a set name, then one or two rows with their values');
    const start = fields.length % 2;
    const counts = start === 0 || this.isFirstSet(section, fields[0]);
    for (let k = start; k < fields.length; k += 2) {
      const [row, value] = [this.find(this.rows, 'row', fields[k]), readNumber(this.lines, fields[k + 1])];
      if (!counts) continue;
      if (section === 'RANGES') row.range = value;
      else if (row.name === this.objectiveName) this.draft.offset = 0 - value;
      else row.rhs = value;
    }
  }

  private takeBound(fields: string[]): void {
    this.expect(fields, [2, 3, 4], 'a type, a set name, a column and a value');
    const type = fields[0].toUpperCase();
    const bound = BOUND_TYPES.get(type) ?? this.lines.fail(`${quote(type)} is not a type of bound`);
    const needsValue = bound.length > 0 && !type.startsWith('S');
    // The set name may be blank, so three fields can be read in two ways.
    const namesColumnFirst = this.columns.has(fields[1]) && (needsValue || !this.columns.has(fields[2]));
    const hasSet =
      fields.length === 4 ||
      (fields.length === 3 && !namesColumnFirst && (!needsValue || this.columns.has(fields[2])));
    const [name, value] = fields.slice(hasSet ? 2 : 1);
    const column = this.find(this.columns, 'column', name);
    if (needsValue && value === undefined)
      this.lines.fail(`the ${type} bound of ${quote(name)} has no value`);
    const change = bound(value === undefined ? 0 : readNumber(this.lines, value));
    if (hasSet && !this.isFirstSet('BOUNDS', fields[1])) return;
    Object.assign(column, change, { hasBound: true, hasLower: column.hasLower || 'lower' in change });
  }

  /** QMATRIX lists the whole matrix, the other sections one triangle. */
  private takeQuadratic(section: string, fields: string[]): void {
    this.expect(fields, [3], 'two columns and a value');
    const [i, j] = fields.slice(0, 2).map((name) => this.find(this.columns, 'column', name).index);
    const value = readFinite(this.lines, fields[2]);
    this.draft.quadratic.add(i, j, value);
    if (section !== 'QMATRIX' && i !== j) this.draft.quadratic.add(j, i, value);
  }

  /** A file may offer several sets of right sides, ranges or bounds, of which the first applies. */
  private isFirstSet(section: string, name: string): boolean {
    const first = cached(this.firstSets, section, () => name);
    if (name !== first) this.draft.warnings.add(`Only the first ${section} set, ${first}, was used.`);
    return name === first;
  }

  private find<T>(known: Map<string, T>, kind: string, name: string): T {
    return known.get(name) ?? this.lines.fail(`the ${kind} ${quote(name)} has not been declared`);
  }

  /** Also drops a comment that starts with $ after a complete record. */
  private expect(fields: string[], counts: number[], wanted: string): void {
    const isName = (field: string): boolean => this.rows.has(field) || this.columns.has(field);
    const comment = fields.findIndex((field, k) => field[0] === '$' && counts.includes(k) && !isName(field));
    if (comment > 0) fields.length = comment;
    if (!counts.includes(fields.length))
      this.lines.fail(`expected ${wanted}, but found ${quote(fields.join(' '))}`);
  }
}

/** A range R makes a row two-sided, of width |R|. For an equation, its sign says on which side. */
function rowBounds({ name, type, rhs, range }: Row): RowDraft {
  const width = Math.abs(range ?? (type === 'E' ? 0 : Infinity));
  const extendsDown = type === 'L' || (type === 'E' && (range ?? 0) < 0);
  const far = width === Infinity ? (extendsDown ? -width : width) : rhs + (extendsDown ? -width : width);
  return extendsDown ? { name, lower: far, upper: rhs } : { name, lower: rhs, upper: far };
}
