/** MPS models. Where dialects differ, this follows CPLEX and HiGHS; docs/files.md lists the choices. */
import { cached } from '../../common/cache.js';
import { ParseError } from '../../common/errors.js';
import { excerpt, quote, readFinite, readNumber } from '../text/fields.js';
import { MOST_NAMES, overLimit } from '../text/limits.js';
import { Lines, type Text } from '../text/text.js';
import { type Model, ModelDraft, refuse } from './model.js';
import { type Layout, type MpsRecord, mpsRecords } from './mps-records.js';

/** Only the fixed layout allows blanks in names, and those make the free reading fail. */
export function parseMps(text: Text): Model {
  const errors: ParseError[] = [];
  for (const layout of ['free', 'fixed'] as const) {
    try {
      return new MpsReader(new Lines(text)).read(layout);
    } catch (error) {
      if (!(error instanceof ParseError && error.line)) throw error;
      errors.push(error);
    }
  }
  // The layout that got further is the file's own.
  throw (errors[1].line ?? 0) > (errors[0].line ?? 0) ? errors[1] : errors[0];
}

/** The indices of rows of type N. */
const [OBJECTIVE, FREE] = [-1, -2];

interface Bound {
  lower?: number;
  upper?: number;
  integer?: boolean;
  semiContinuous?: boolean;
}

/** What each type of bound sets. Those that declare a parameter need a value. */
const BOUND_TYPES = new Map<string, (value: number) => Bound>([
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
  private readonly rowIndex = new Map<string, number>();
  private readonly rowTypes: string[] = [];
  /** By row. */
  private readonly sides = { RHS: new Map<number, number>(), RANGES: new Map<number, number>() };
  /** The columns that BOUNDS names, and whether it gives them a lower bound. */
  private readonly hasLower = new Map<number, boolean>();
  /** Pyomo leaves a column out of COLUMNS if it has only quadratic terms. Until those are seen, each is an error. */
  private readonly undeclared = new Map<string, number>();
  private readonly firstSets = new Map<string, string>();
  private objectiveName: string | undefined;
  private sense: Model['sense'] | undefined;
  private inIntegers = false;
  /** Then a word that starts with $ may be a misspelt row. */
  private hasDollarRows = false;
  private quadraticLine: number | undefined;

  constructor(private readonly lines: Lines) {}

  read(layout: Layout): Model {
    const { draft, lines } = this;
    let hasRows = false;
    for (const record of mpsRecords(lines, layout)) {
      hasRows ||= record.section === 'ROWS';
      if (record.fields.length > 0) this.take(record);
    }
    for (const [name, line] of this.undeclared)
      throw new ParseError(`the column ${quote(name)} has not been declared`, line);
    if (!hasRows) lines.fail('the model has no ROWS section');
    if (this.objectiveName !== undefined && this.rowIndex.get(this.objectiveName) !== OBJECTIVE)
      lines.fail(`OBJNAME names ${quote(this.objectiveName)}, which is not a row of type N`);
    if (!this.sense && draft.sense === 'max')
      draft.warn('The objective is maximised, as only a comment says; other solvers may minimise it');
    draft.sense = this.sense ?? draft.sense;
    draft.offset = 0 - (this.sides.RHS.get(OBJECTIVE) ?? 0);
    this.settleBounds();
    const model = draft.finish();
    if (model.Q && model.Q.values.length < draft.quadratic.length) {
      throw new ParseError(
        'the quadratic objective gives an entry twice; only QMATRIX lists both triangles',
        this.quadraticLine,
      );
    }
    return model;
  }

  private settleBounds(): void {
    const { rows, columns, integer } = this.draft;
    for (const [i, type] of this.rowTypes.entries())
      [rows.lower[i], rows.upper[i]] = rowBounds(type, this.sides.RHS.get(i) ?? 0, this.sides.RANGES.get(i));
    for (const j of integer) if (!this.hasLower.has(j)) columns.upper[j] = 1;
    for (const [j, hasLower] of this.hasLower) {
      if (hasLower || columns.upper[j] >= 0) continue;
      columns.lower[j] = -Infinity;
      this.draft.warn(
        'A negative upper bound with no lower bound was taken to free the lower one',
        columns.names[j],
      );
    }
  }

  private take({ section, fields, inHeader }: MpsRecord): void {
    const { draft, lines } = this;
    if (section === 'COLUMNS') this.takeColumn(fields);
    else if (section === 'ROWS' || section === 'USERCUTS') this.takeRow(section, fields);
    else if (section === 'RHS' || section === 'RANGES') this.takeSides(section, fields);
    else if (section === 'BOUNDS') this.takeBound(fields);
    else if (section === 'OBJSENSE') this.sense = this.readSense(fields.join(' '));
    else if (section === 'COMMENTED SENSE') draft.sense = this.readSense(fields[0]);
    else if (section === 'AFTER ENDATA') draft.warn('The text after ENDATA was passed over');
    else if (section === 'OBJNAME') {
      if (this.rowIndex.size > 0) lines.fail('OBJNAME must come before ROWS');
      this.objectiveName = fields.join(' ');
    } else if (section === 'NAME') {
      if (!inHeader) lines.fail(`expected ROWS, but found ${quote(fields.join(' '))}`);
      draft.name = fields.join(' ');
    } else if (!inHeader) this.takeQuadratic(section, fields);
    else if (fields.join(' ') !== this.objectiveName) refuse(lines, 'quadratic');
  }

  private readSense(word: string): Model['sense'] {
    if (!/^(min|max)(imi[sz]e)?$/i.test(word))
      this.lines.fail(`the sense must be MIN or MAX, but is ${quote(word)}`);
    return /^max/i.test(word) ? 'max' : 'min';
  }

  private takeRow(section: string, fields: string[]): void {
    const { draft, lines, rowIndex } = this;
    const type = fields[0].toUpperCase();
    const name = fields[1];
    // Each then has a priority, a weight and two tolerances.
    if (type === 'N' && fields.length === 6 && Number.isFinite(Number(fields[5])))
      refuse(lines, 'objectives');
    this.expect(fields, [2], 'a type and a name');
    if (!/^[NLGE]$/.test(type)) lines.fail(`a row's type must be N, L, G or E, but is ${quote(type)}`);
    if (rowIndex.has(name)) lines.fail(`the row ${quote(name)} is declared twice`);
    if (rowIndex.size > MOST_NAMES) lines.fail(overLimit('rows', MOST_NAMES));
    this.hasDollarRows ||= name[0] === '$';
    if (type === 'N') {
      this.objectiveName ??= name;
      rowIndex.set(name, name === this.objectiveName ? OBJECTIVE : FREE);
      if (name !== this.objectiveName)
        draft.warn('Rows of type N other than the objective were left out', name);
      return;
    }
    rowIndex.set(name, draft.rows.add(name, -Infinity, Infinity));
    this.rowTypes.push(type);
    if (section === 'USERCUTS') draft.warn('User cuts were kept as ordinary rows', name);
  }

  private takeColumn(fields: string[]): void {
    const { draft, lines } = this;
    if (/^'marker'$/i.test(fields.at(-2) ?? '')) {
      const marker = fields[fields.length - 1].toUpperCase();
      if (marker.startsWith("'SOS")) refuse(lines, 'sets');
      if (!["'INTORG'", "'INTEND'"].includes(marker)) lines.fail(`the marker ${excerpt(marker)} is unknown`);
      this.inIntegers = marker === "'INTORG'";
      return;
    }
    this.expect(fields, [3, 5], 'a column, then one or two rows with their values');
    const column = draft.column(fields[0]);
    if (this.inIntegers) draft.integer.add(column);
    for (let k = 1; k < fields.length; k += 2) {
      const row = this.findRow(fields[k]);
      const value = readFinite(lines, fields[k + 1]);
      if (row === OBJECTIVE) draft.addCost(column, value);
      else if (row !== FREE && value !== 0) draft.entries.add(row, column, value);
    }
  }

  private takeSides(section: 'RHS' | 'RANGES', fields: string[]): void {
    this.expect(fields, [2, 3, 4, 5], 'a set name, then one or two rows with their values');
    const start = fields.length % 2;
    const counts = start === 0 || this.isFirstSet(section, fields[0]);
    for (let k = start; k < fields.length; k += 2) {
      const row = this.findRow(fields[k]);
      const value = (row === OBJECTIVE ? readFinite : readNumber)(this.lines, fields[k + 1]);
      if (!counts || row === FREE) continue;
      if (section === 'RANGES' && row === OBJECTIVE) this.draft.warn("The objective's range was passed over");
      if ((this.sides[section].get(row) ?? value) !== value)
        this.draft.warn(`Of a row's several values in ${section}, the last was used`, fields[k]);
      this.sides[section].set(row, value);
    }
  }

  private takeBound(fields: string[]): void {
    const { columns, columnIndex, integer, semiContinuous } = this.draft;
    this.expect(fields, [2, 3, 4], 'a type, a set name, a column and a value');
    const type = fields[0].toUpperCase();
    const boundOf = BOUND_TYPES.get(type) ?? this.lines.fail(`${quote(type)} is not a type of bound`);
    const needsValue = boundOf.length > 0 && !type.startsWith('S');
    // The set name may be blank, so three fields can be read in two ways.
    const namesColumnFirst = columnIndex.has(fields[1]) && (needsValue || !columnIndex.has(fields[2]));
    const hasSet =
      fields.length === 4 ||
      (fields.length === 3 && !namesColumnFirst && (!needsValue || columnIndex.has(fields[2])));
    const [name, value] = fields.slice(hasSet ? 2 : 1);
    if (!columnIndex.has(name)) this.undeclared.set(name, this.lines.number);
    const j = this.draft.column(name);
    if (needsValue && value === undefined)
      this.lines.fail(`the ${type} bound of ${quote(name)} has no value`);
    const bound = boundOf(value === undefined ? 0 : readNumber(this.lines, value));
    if (hasSet && !this.isFirstSet('BOUNDS', fields[1])) return;
    columns.lower[j] = bound.lower ?? columns.lower[j];
    columns.upper[j] = bound.upper ?? columns.upper[j];
    if (bound.integer) integer.add(j);
    if (bound.semiContinuous) semiContinuous.add(j);
    this.hasLower.set(j, this.hasLower.get(j) || bound.lower !== undefined);
  }

  /** QMATRIX lists the whole matrix, the other sections one triangle. */
  private takeQuadratic(section: string, fields: string[]): void {
    this.expect(fields, [3, 5], 'two columns and a value');
    this.quadraticLine ??= this.lines.number;
    const i = this.quadraticColumn(fields[0]);
    for (let k = 1; k < fields.length; k += 2) {
      const j = this.quadraticColumn(fields[k]);
      const value = readFinite(this.lines, fields[k + 1]);
      if (value === 0) continue;
      this.draft.quadratic.add(i, j, value);
      if (section !== 'QMATRIX' && i !== j) this.draft.quadratic.add(j, i, value);
    }
  }

  /** A file may offer several sets of right sides, ranges or bounds, of which the first applies. */
  private isFirstSet(section: string, name: string): boolean {
    const first = cached(this.firstSets, section, () => name);
    if (name !== first) this.draft.warn(`Only the first ${section} set, ${excerpt(first)}, was used`);
    return name === first;
  }

  private findRow(name: string): number {
    return this.rowIndex.get(name) ?? this.lines.fail(`the row ${quote(name)} has not been declared`);
  }

  private quadraticColumn(name: string): number {
    if (!this.draft.columnIndex.has(name) || this.undeclared.delete(name))
      this.draft.warn('Some columns of the quadratic objective are not in COLUMNS', name);
    return this.draft.column(name);
  }

  /** Also drops a comment that starts with $ after a complete record. */
  private expect(fields: string[], counts: number[], wanted: string): void {
    const isName = (field: string): boolean =>
      this.rowIndex.has(field) ||
      this.draft.columnIndex.has(field) ||
      (this.hasDollarRows && field !== '$' && counts.includes(fields.length));
    const comment = fields.findIndex((field, k) => field[0] === '$' && counts.includes(k) && !isName(field));
    if (comment > 0) fields.length = comment;
    if (!counts.includes(fields.length))
      this.lines.fail(`expected ${wanted}, but found ${quote(fields.join(' '))}`);
  }
}

/** A range R makes a row two-sided, of width |R|. For an equation, its sign says on which side. */
function rowBounds(type: string, rhs: number, range?: number): [lower: number, upper: number] {
  const width = Math.abs(range ?? (type === 'E' ? 0 : Infinity));
  const extendsDown = type === 'L' || (type === 'E' && (range ?? 0) < 0);
  const reach = extendsDown ? -width : width;
  const far = width === Infinity ? reach : rhs + reach;
  return extendsDown ? [far, rhs] : [rhs, far];
}
