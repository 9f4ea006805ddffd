/** The numbers of a CSV file, in any locale. The whole file has one decimal mark, and the other marks thousands. */
import { cached } from '../../../common/cache.js';
import { ParseError } from '../../../common/errors.js';
import { NumberList } from '../../text/entries.js';
import { quote, readFinite, toAscii } from '../../text/fields.js';
import type { Lines } from '../../text/text.js';
import type { Warnings } from '../../text/warnings.js';
import { isMissing } from './cells.js';

export type Mark = '.' | ',';

/** 1,234 and 1.234 are numbers in both conventions. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Groups of three digits, or India's groups of two before the last, and then perhaps decimals. */
const GROUPED = /^[+-]?(?:[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+(,)\d{3})(?:([.,])\d*)?$/;
/** As accountants write it: (80) or 80-. */
const NEGATIVE = /^(?:\(\s*([\d.,][^()]*)\)|([\d.,][^()]*)-)$/;
/** A currency sign stands at either end, within or outside a sign or brackets. */
const CURRENCY = /(?<=^[(+-]?)[$€£¥]\s*|\s*[$€£¥](?=\)?$)/;
const LONGEST_FORMATTED = 100;
export const DECIMAL_HINT = 'give the decimal mark with the option decimal (--decimal on the command line)';
export const EMPTY_HINT = 'say what it stands for with the option empty (--empty on the command line)';

interface Notation {
  separator?: string;
  /** If the user stated it. */
  decimal?: Mark;
  /** Whether a heading shows that the cells were parted rightly. */
  isHeaded: boolean;
}

/** The cells that are ambiguous by one mark. They are read as decimals until the file shows otherwise. */
interface Doubt {
  cell: string;
  line: number;
  places: NumberList<Int32Array>;
}

const otherMark = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

export class NumberReader {
  readonly values = new NumberList(Float64Array);
  private decimal: Mark | undefined = this.notation.decimal;
  private readonly doubts = new Map<Mark, Doubt>();
  private currency: string | undefined;
  private hasWhole = false;

  constructor(
    private readonly lines: Lines,
    private readonly notation: Notation,
    private readonly warnings: Warnings,
  ) {}

  add(cell: string): void {
    this.values.push(this.read(cell));
  }

  /** Takes back the values from `length` on. */
  truncate(length: number): void {
    this.values.length = length;
    for (const { places } of this.doubts.values())
      while (places.length > 0 && places.view()[places.length - 1] >= length) places.length--;
  }

  /** Settles the ambiguous cells, and gives all the values. */
  finish(): Float64Array {
    const values = this.values.view();
    for (const [mark, doubt] of this.doubts) {
      if (!this.decimal) this.assumeDecimal(mark, doubt);
      if (!this.decimal || mark === this.decimal) continue;
      for (const k of doubt.places.view()) values[k] = Math.round(1000 * values[k]);
      if (this.notation.decimal) continue;
      const what = `'${mark}' was read as a separator of thousands, as other numbers show the decimal mark to be '${this.decimal}'`;
      this.warnings.addLine(what, doubt.line, doubt.cell);
    }
    return values;
  }

  private read(cell: string): number {
    const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : undefined;
    const plain = mark === ',' ? cell.replace(',', '.') : cell;
    if (Number.isNaN(Number(plain))) {
      const value = cell.length > LONGEST_FORMATTED ? undefined : this.readFormatted(cell);
      if (value !== undefined) return value;
    }
    const value = readFinite(this.lines, plain);
    if (!mark) this.hasWhole = true;
    else if (mark !== this.decimal) {
      if (AMBIGUOUS.test(toAscii(cell))) this.doubt(mark, cell);
      else this.learn(mark, cell);
    }
    return value;
  }

  /** A number in brackets, with a currency sign, or with separators of thousands. */
  private readFormatted(cell: string): number | undefined {
    const { lines, notation, warnings } = this;
    if (isMissing(cell)) lines.fail(`${quote(cell)} is not a number; fill it in, or ${EMPTY_HINT}`);
    const text = toAscii(cell);
    const currency = CURRENCY.exec(text)?.[0].trim();
    if (currency && /\d/.test(text)) {
      this.currency ??= currency;
      if (currency !== this.currency)
        lines.fail(`${quote(cell)} is in ${currency}, but earlier numbers are in ${this.currency}`);
      warnings.addLine('Currency signs were passed over', lines.number, cell);
      return this.read(text.replace(CURRENCY, ''));
    }
    const size = NEGATIVE.exec(text)?.slice(1).find(Boolean)?.trim();
    if (size !== undefined && /^[\d.,'’\s]+(?:e[+-]?\d+)?$/i.test(size)) {
      warnings.addLine(
        'Numbers in brackets, or with a minus after them, were read as negative',
        lines.number,
        cell,
      );
      return 0 - this.read(size);
    }
    const [match, western, indian, decimal] = GROUPED.exec(text) ?? [];
    const group = western ?? indian;
    if (AMBIGUOUS.test(text)) return undefined;
    if (match === undefined || group === decimal) {
      if (/^[+-]?\d[\d.,'’\s]*\d$/.test(text) && /\d\D\d+\D\d|\d[\s'’]\d/.test(text))
        lines.fail(
          `${quote(cell)} is not a number; a separator of thousands stands before each three digits`,
        );
      // Quoted as the file has it.
      return text.includes(',') && !/^[+-]?\d*,\d*(?:[ed][+-]?\d+)?$/i.test(text)
        ? lines.fail(`${quote(cell)} is not a number`)
        : undefined;
    }
    // In 1,5 200,5 blanks may part the cells, and commas mark decimals.
    if (group === ' ' && notation.separator === ',' && !notation.isHeaded && decimal !== ',')
      lines.fail(
        `${quote(cell)} may be one number or two; put a heading above the table, or remove the blank`,
      );
    if (/\s/.test(group) && !notation.separator)
      warnings.addLine('A no-break space was read as a separator of thousands', lines.number, cell);
    if (group === '.' || group === ',') this.learn(otherMark(group), cell);
    else if (decimal) this.learn(decimal as Mark, cell);
    else this.hasWhole = true;
    return Number(text.replaceAll(group, '').replace(',', '.'));
  }

  private learn(decimal: Mark, cell: string): void {
    this.decimal ??= decimal;
    if (decimal === this.decimal) return;
    const source = this.notation.decimal ? 'the option decimal gives' : 'earlier numbers have';
    this.lines.fail(`${quote(cell)} needs a decimal '${decimal}', but ${source} a decimal '${this.decimal}'`);
  }

  private doubt(mark: Mark, cell: string): void {
    const first = (): Doubt => ({ cell, line: this.lines.number, places: new NumberList(Int32Array) });
    cached(this.doubts, mark, first).places.push(this.values.length);
  }

  /** No number shows the decimal mark. It is taken on trust only if it is the usual one beside the separator. */
  private assumeDecimal(mark: Mark, { cell, line }: Doubt): void {
    const { separator } = this.notation;
    const isUsual = mark === (separator === ';' ? ',' : '.');
    // A table in which every number has three places after a point was written with a fixed format.
    const isFixed = mark === '.' && !this.hasWhole;
    if (this.doubts.size > 1 || !(isUsual || isFixed))
      throw new ParseError(
        `the '${mark}' of ${quote(cell)} may mark decimals or thousands; ${DECIMAL_HINT}`,
        line,
      );
    if (separator !== ',')
      this.warnings.addLine(`'${mark}' was read as the decimal mark, but may mark thousands`, line, cell);
  }
}
