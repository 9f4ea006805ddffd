/** The rows of a CSV file, without its comments. */
import { ParseError } from '../../../common/errors.js';
import type { Lines } from '../../text/text.js';
import type { Warnings } from '../../text/warnings.js';
import { FAILED_CELL } from './cells.js';

/** Neither a failed cell, nor the # that heads a column of row numbers. */
const COMMENT = new RegExp(String.raw`^\s*(?!#[,;]"?[A-Za-z]|${FAILED_CELL}(?:[\s,;|]|$)|#{3,}[,;|\t])#`);
/** `#7,1,2` may be a row with that name. */
const ROW_LIKE = /^#[^\s#][^,;|\t]*[,;|\t](?=.*\d)(?!.*\d-\d)[\d\s.,;|eE+\-−]*$/;
const MOST_LINES_IN_A_CELL = 100;
/** So many rows, or characters, show what the columns hold. */
const MOST_PEEKED = { rows: 100, characters: 2 ** 18 };
const COMMENTS = 'Comments after # were passed over';

export interface Line {
  text: string;
  line: number;
}

export class CsvRows {
  /** The line of the first comment that could be a named row. */
  doubtfulComment: number | undefined;
  /** The last blank line that had another line after it. */
  lastBlank = 0;
  private readonly returned: Line[] = [];

  constructor(
    readonly lines: Lines,
    private readonly warnings: Warnings,
  ) {}

  /** A cell in quotes may run over several lines. */
  next(): string | undefined {
    const { lines } = this;
    const again = this.returned.pop();
    if (again) {
      lines.number = again.line;
      return again.text;
    }
    let row = this.nextLine();
    for (; row !== undefined && COMMENT.test(row); row = this.nextLine()) {
      if (ROW_LIKE.test(row.slice(0, 1000))) this.doubtfulComment ??= lines.number;
      this.warnings.addLine(COMMENTS, lines.number, row);
    }
    if (row === undefined) return undefined;
    const first = lines.number;
    let isOpen = opensQuote(row);
    while (isOpen) {
      const more = lines.next();
      if (more === undefined || lines.number - first > MOST_LINES_IN_A_CELL || more.length > 2 ** 20)
        throw new ParseError('a quotation mark is never closed', first);
      row += ` ${more}`;
      isOpen = countQuotes(more) % 2 === 0;
    }
    const text = withoutRemark(row);
    if (text.length < row.length) this.warnings.addLine(COMMENTS, lines.number, row.slice(text.length));
    return text;
  }

  /** It will come next. */
  putBack(line: Line): void {
    this.returned.push(line);
  }

  /** The next few rows, which stay to be read. */
  peek(most = MOST_PEEKED.rows): string[] {
    const ahead: Line[] = [];
    for (let size = 0; ahead.length < most && size < MOST_PEEKED.characters; ) {
      const text = this.next();
      if (text === undefined) break;
      ahead.push({ text, line: this.lines.number });
      size += text.length;
    }
    this.returned.push(...ahead.toReversed());
    return ahead.map(({ text }) => text);
  }

  private nextLine(): string | undefined {
    const { lines } = this;
    const expected = lines.number + 1;
    const text = lines.next();
    if (text !== undefined && lines.number > expected) this.lastBlank = lines.number - 1;
    return text;
  }
}

function withoutRemark(row: string): string {
  const remark = row.includes('#') ? /\s#\s/g : undefined;
  for (let [from, quotes] = [0, 0]; remark?.test(row); from = remark.lastIndex) {
    quotes += countQuotes(row.slice(from, remark.lastIndex));
    if (quotes % 2 === 0) return row.slice(0, remark.lastIndex - 3);
  }
  return row;
}

/** A mark within a cell, as for inches, opens nothing. */
function opensQuote(line: string): boolean {
  return countQuotes(line) % 2 === 1 && /(?:^|[,;|\t])"/.test(line);
}

function countQuotes(text: string): number {
  let count = 0;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) count++;
  return count;
}
