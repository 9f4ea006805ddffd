/** Models in CPLEX's LP format, with what Gurobi, HiGHS, SCIP and GLPK add to it. docs/files.md lists the choices. */
import { ParseError } from '../../common/errors.js';
import { quote } from '../text/fields.js';
import { Lines, type Text } from '../text/text.js';
import { checkNewName, checkRowName } from './lp-names.js';
import { LpScanner, word } from './lp-scanner.js';
import { type Model, ModelDraft, refuse, UNSOLVABLE, type Unsolvable } from './model.js';

/** The first that matches counts. */
const SPELLINGS = {
  min: 'min(?:imi[sz]e|imum)?',
  max: 'max(?:imi[sz]e|imum)?',
  constraints: String.raw`subject\s*to|such\s+that|s\.\s?t\.?|st\.?`,
  lazy: String.raw`lazy\s+constraints(?:\s+-?\d\s*$)?|delayed\s+rows`,
  cuts: String.raw`(?:user|model)\s+cuts`,
  bounds: 'bounds?',
  general: String.raw`general\s+constr(?:aint)?s?|gencons`,
  integer: 'gen(?:erals?)?|int(?:egers?)?',
  binary: 'bin(?:ary|aries)?',
  semiInteger: String.raw`semi(?:-|\s+)?integers?`,
  semiContinuous: String.raw`semi(?:-|\s+)?continuous|semis?`,
  sets: 'sos[12]?',
  piecewise: 'pwl(?:obj)?',
  scenarios: 'scenario',
  end: 'end',
};
type Section = keyof typeof SPELLINGS;
const SECTIONS = Object.entries(SPELLINGS).map(
  ([name, spelling]) => [name as Section, word(spelling)] as const,
);
const KEYWORD = word(Object.values(SPELLINGS).join('|'));
const OPENING = new RegExp(
  String.raw`^\s*${word([SPELLINGS.min, SPELLINGS.max, SPELLINGS.constraints].join('|')).source}`,
  'i',
);

const LABEL = /[^\s:<>=]+\s*:/y;
const RELATION = /<=|=<|>=|=>|==|[<>=≤≥]/y;
/** After a keyword, these show that it is the name of a variable. */
const OPERATOR = /\s*(?:[<>=≤≥*^]|free\b)/iy;
const FREE = word('free');

type Relation = '<=' | '>=' | '=';
const REVERSED = { '<=': '>=', '>=': '<=', '=': '=' } as const;

/** A sum's terms go straight into the model, and this is what is left of it. */
interface Sum {
  constant: number;
  hasVariables: boolean;
}

/** Where a sum stands. The terms of a right side change their sign. */
type Place = 'objective' | 'left' | 'right';

export function opensLp(line: string): boolean {
  return OPENING.test(line);
}

export function parseLp(text: Text): Model {
  return new LpReader(new Lines(text)).read();
}

class LpReader {
  private readonly draft = new ModelDraft();
  private readonly scanner: LpScanner = new LpScanner(this.lines);
  private readonly binary = new Set<number>();
  private section: Section | undefined;
  private headingIndent = 0;
  /** People write "Subject To:", and then "Bounds:" is no row's name. */
  private headingsHaveColons = false;

  constructor(private readonly lines: Lines) {}

  read(): Model {
    const { draft, scanner } = this;
    while (this.section !== 'end') {
      if (scanner.isDone) this.lines.fail('the file is cut short: it has no End');
      const heading = this.peekHeading();
      if (heading) this.enter(heading);
      else this.takeStatement();
    }
    if (!scanner.isDone) scanner.expected('only comments after End');
    const { lower, upper } = draft.columns;
    for (const j of this.binary) {
      lower[j] = Math.max(lower[j], 0);
      upper[j] = Math.min(upper[j], 1);
    }
    return draft.finish();
  }

  /** Keywords are not reserved: `gen` and `bin` are also common names. */
  private peekHeading(): string | undefined {
    const { scanner, section } = this;
    const text = scanner.peek(KEYWORD);
    if (text === undefined || section === undefined || /\s/.test(text)) return text;
    if (scanner.follows(text, /\s*:/y))
      return this.headingsHaveColons && scanner.follows(text, /\s*:\s*$/y) ? text : undefined;
    if (scanner.follows(text, OPERATOR)) return undefined;
    if (scanner.follows(text, /\s*[+\-−]/y) && !/^(s\.?t\.?|bounds?)$/i.test(text)) return undefined;
    if (!this.draft.columnIndex.has(text)) return text;
    if (!scanner.startsLine || scanner.at > this.headingIndent) return undefined;
    return this.lines.fail(
      `${quote(text)} may be a section or the variable of that name; rename the variable`,
    );
  }

  private enter(heading: string): void {
    const { scanner, lines, section: previous } = this;
    const [section] = SECTIONS.find(([, pattern]) => scanner.peek(pattern) === heading) as [Section, RegExp];
    const isObjective = section === 'min' || section === 'max';
    if (isObjective && previous) lines.fail('an objective must come first, and there can be only one');
    if (section === 'constraints' && ![undefined, 'min', 'max'].includes(previous))
      lines.fail(`${quote(heading)} must come once, straight after the objective`);
    if (scanner.startsLine) this.headingIndent = scanner.at;
    this.section = section;
    if (isObjective && scanner.follows(heading, /\s*:.*;/y))
      lines.fail("this is lp_solve's format, not CPLEX's; have lp_solve write it as MPS");
    scanner.skip(heading);
    if (scanner.take(/:/y)) this.headingsHaveColons = true;
    if (!isObjective) return;
    this.draft.sense = section;
    if (scanner.peek(/multi-objectives?/iy)) refuse(lines, 'objectives');
    if (!this.peekHeading()) scanner.take(LABEL);
    if (scanner.startsLine && this.peekHeading()) return;
    this.draft.offset = this.takeSum('objective').constant;
  }

  private takeStatement(): void {
    const { draft, section = '' } = this;
    if (section === 'constraints' || section === 'lazy' || section === 'cuts') this.takeRow();
    else if (section === 'bounds') this.takeBound();
    else if (section === 'min' || section === 'max') this.scanner.expected('+, - or Subject To');
    else if (section in UNSOLVABLE) refuse(this.lines, section as Unsolvable);
    else {
      const column = this.takeVariable();
      if (section !== 'semiContinuous') draft.integer.add(column);
      if (section.startsWith('semi')) draft.semiContinuous.add(column);
      if (section === 'binary') this.binary.add(column);
    }
  }

  /** `sum relation sum`, or the range `constant relation sum relation constant`. */
  private takeRow(): void {
    const { draft, scanner, lines } = this;
    const { rows } = draft;
    const label = scanner.take(LABEL)?.slice(0, -1).trimEnd();
    if (label) checkRowName(label, scanner, draft);
    if (scanner.peek(/S[12]\s*::/iy)) refuse(lines, 'sets');
    const row = rows.add(label ?? `c${rows.names.length + 1}`, -Infinity, Infinity);
    if (this.section === 'cuts') draft.warn('User cuts were kept as ordinary rows', rows.names[row]);
    const isEmpty = label !== undefined && scanner.peek(RELATION) !== undefined;
    const left = isEmpty ? { constant: 0, hasVariables: false } : this.takeSum('left');
    const relation = this.takeRelation() ?? scanner.expected('+, -, <=, >= or =');
    const line = lines.number;
    const limit = (kind: Relation, near: number, far: number): void => {
      if (Number.isNaN(far - near)) throw new ParseError('infinity is taken from infinity', line);
      setBound(rows, row, kind, far - near);
    };
    if (left.hasVariables || isEmpty) {
      limit(relation, left.constant, this.takeSum('right').constant);
    } else {
      const middle = this.takeSum('left', 'mayBeConstant');
      if (middle.hasVariables) limit(REVERSED[relation], middle.constant, left.constant);
      else limit(relation, left.constant, middle.constant);
      if (middle.hasVariables && this.takeRangeEnd(relation))
        limit(relation, middle.constant, this.takeConstant());
    }
    if (scanner.peek(/<?->/y)) refuse(lines, 'indicators');
    if (!scanner.startsLine && !scanner.peek(LABEL) && !this.peekHeading())
      scanner.expected('the end of the row');
  }

  /** `x free`, or x with a constant on either side or on both. */
  private takeBound(): void {
    const { scanner } = this;
    const { columns } = this.draft;
    if (scanner.peek(/[+\-−]|\.?\d|inf(?:inity)?\s*[<>=≤≥]/iy)) {
      const value = this.takeConstant();
      const relation = this.takeRelation() ?? scanner.expected('<=, >= or = in a bound');
      const column = this.takeVariable();
      setBound(columns, column, REVERSED[relation], value);
      if (this.takeRangeEnd(relation)) setBound(columns, column, relation, this.takeConstant());
      return;
    }
    const column = this.takeVariable();
    if (scanner.take(FREE)) {
      columns.lower[column] = -Infinity;
      columns.upper[column] = Infinity;
    } else {
      const relation = this.takeRelation() ?? scanner.expected('<=, >=, = or free in a bound');
      setBound(columns, column, relation, this.takeConstant());
    }
  }

  private takeRelation(): Relation | undefined {
    const text = this.scanner.take(RELATION);
    if (text === undefined) return undefined;
    return /[<≤]/.test(text) ? '<=' : /[>≥]/.test(text) ? '>=' : '=';
  }

  /** Takes the second relation of a range, if there is one. */
  private takeRangeEnd(first: Relation): boolean {
    const line = this.lines.number;
    const second = this.scanner.peek(/<->/y) ? undefined : this.takeRelation();
    if (second && (second !== first || first === '='))
      throw new ParseError('a range must have <= on both sides, or >= on both', line);
    return second !== undefined;
  }

  private takeConstant(): number {
    const sign = this.scanner.takeSigns() || 1;
    return sign * (this.scanner.takeNumber() ?? this.scanner.expected('a number'));
  }

  /**
   * A sum runs on over lines while signs join its terms. But a row has no end mark, and the next may start with a sign,
   * so a sum that may be the last of its row ends with its line.
   */
  private takeSum(place: Place, mayBeConstant?: 'mayBeConstant'): Sum {
    const { draft, scanner, lines } = this;
    const sum = { constant: 0, hasVariables: false };
    const endsHere = (): boolean =>
      scanner.startsLine && (place === 'right' || (mayBeConstant !== undefined && !sum.hasVariables));
    for (let sign = scanner.takeSigns() || 1; sign !== 0; sign = endsHere() ? 0 : scanner.takeSigns()) {
      if (scanner.peek(/\[/y)) {
        this.takeQuadratic(place, sign);
        continue;
      }
      const line = lines.number;
      const number = scanner.takeNumber();
      const value = sign * (number ?? 1);
      if (number !== undefined && !scanner.take(/\*/y) && (endsHere() || !this.seesVariable(place))) {
        sum.constant += value;
        continue;
      }
      if (!Number.isFinite(value)) throw new ParseError('a coefficient is not finite', line);
      const column = this.takeVariable(place);
      if (scanner.peek(/[*^]/y)) {
        if (place !== 'objective') refuse(lines, 'quadratic');
        lines.fail('a square or a product must stand within [ ] / 2');
      }
      sum.hasVariables = true;
      if (place === 'objective') draft.addCost(column, value);
      else if (value !== 0)
        draft.entries.add(draft.rows.names.length - 1, column, place === 'right' ? -value : value);
    }
    return sum;
  }

  /** After a number, which is else a constant. */
  private seesVariable(place: Place): boolean {
    const { scanner } = this;
    const name = scanner.peekName();
    if (name === undefined || !scanner.startsWord) return name !== undefined;
    if (scanner.peek(LABEL)) return false;
    const mayBeHeading = scanner.startsLine || place === 'right' || scanner.follows(name, /\s+[\w.]/y);
    return !(mayBeHeading && this.peekHeading());
  }

  /** With no `place`, it is in a bound or a list. */
  private takeVariable(place?: Place): number {
    const { draft, scanner, lines } = this;
    const name = scanner.peekName() ?? scanner.expected(place ? 'a number or a variable' : 'a variable');
    if (!draft.columnIndex.has(name)) {
      checkNewName(name, scanner, draft);
      if (place === 'right')
        lines.fail(`${quote(name)} stands on the right side, but is no variable of an earlier term`);
      if (!place) draft.warn('Some variables occur in no row, nor in the objective', name);
    }
    scanner.skip(name);
    return draft.column(name);
  }

  /** `[ a x ^ 2 + b x * y ] / 2` */
  private takeQuadratic(place: Place, outerSign: number): void {
    const { draft, scanner, lines } = this;
    if (place !== 'objective') refuse(lines, 'quadratic');
    scanner.take(/\[/y);
    const first = scanner.peek(/\]/y) ? 0 : scanner.takeSigns() || 1;
    for (let sign = first; sign !== 0; sign = scanner.takeSigns()) {
      const value = outerSign * sign * (scanner.takeNumber() ?? 1);
      if (!Number.isFinite(value)) lines.fail('a coefficient is not finite');
      scanner.take(/\*/y);
      const i = this.takeVariable(place);
      const isSquare = (scanner.take(/[*^]/y) ?? scanner.expected('^ 2, or * and a variable')) === '^';
      if (isSquare) this.takeTwo('the exponent 2');
      const j = isSquare ? i : this.takeVariable(place);
      if (value === 0) continue;
      draft.quadratic.add(i, j, i === j ? value : value / 2);
      if (i !== j) draft.quadratic.add(j, i, value / 2);
    }
    if (!scanner.take(/\]/y)) scanner.expected('+, - or ]');
    // Without it, some solvers halve the terms all the same, and others do not.
    if (!scanner.take(/\//y)) scanner.expected('/ 2 after the quadratic terms');
    this.takeTwo('the divisor 2');
  }

  private takeTwo(what: string): void {
    if (!this.scanner.take(/2(?:\.0*)?(?![\d.])/y)) this.scanner.expected(what);
  }
}

function setBound({ lower, upper }: ModelDraft['rows'], index: number, kind: Relation, value: number): void {
  if (kind !== '<=') lower[index] = value;
  if (kind !== '>=') upper[index] = value;
}
