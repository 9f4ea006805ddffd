/** Sorts the lines above a CSV file's first numbers into titles, a heading, and rows whose numbers are missing. */
import { isMissing, isNumeric, type Row } from './cells.js';
import { headsNames, mayHeadNames } from './labels.js';

const UNIT =
  /^(?:|[([].*[)\]]|[-=:]+|units?|einheit|[%$€£]|[nµμmck]?(?:g|m|s|l|Gy|Hz|cal|J|Wh?)(?:\/\w+)?)$/i;

export interface Heading {
  /** Among the lines above. */
  index: number;
  /** One for each column, as far as it goes. */
  cells: string[];
  filled: number;
  /** R gives the names of the rows no heading, so its heading is a cell short. */
  lacksCorner: boolean;
}

/** Whether a line has the shape of the `first` row of numbers, but nothing where that has them. */
export function lacksNumbers(line: Row, first: Row): boolean {
  if (first.count === 1) return isMissing(line.cells[0] ?? '');
  if (line.count !== first.count && line.count !== first.filled) return false;
  if (/^units?$/i.test(line.cells[0] ?? '')) return false;
  // The first cell may be an id, if there are numbers after it.
  const mayBeId = first.cells.slice(1).some(isNumeric);
  return line.cells.every((cell, k) => (k === 0 && mayBeId) || isMissing(cell) || isWord(first.cells[k]));
}

/** Whether a line is one of units, with dashes where there is none. */
function isUnits({ cells }: Row): boolean {
  return cells.every((cell) => UNIT.test(cell.slice(0, 40)));
}

/** Whether a line that passed for words has numbers, such as years, wherever the `first` row has them. */
export function hasNumbers(line: Row, first: Row): boolean {
  return first.cells.every((cell, k) => !isNumeric(cell) || isNumeric(line.cells[k] ?? ''));
}

function isWord(cell = ''): boolean {
  return cell !== '' && !isNumeric(cell);
}

export function findHeading(above: readonly Row[], first: Row): Heading | undefined {
  // `Date,2024-01-02` is a note. Taken for a heading, it would make names of a column of numbers.
  const isNote = ({ cells, filled }: Row): boolean =>
    filled === 2 && /^(?:name|date)$/i.test(cells[0]) && isNumeric(first.cells[0]);
  const fits = (line?: Row): line is Row =>
    line !== undefined && (line.count === first.count || (line.filled === first.filled && !isNote(line)));
  const at = (index: number): Heading => {
    const { cells, filled } = above[index];
    return { index, cells, filled, lacksCorner: false };
  };
  const nearest = above.findLastIndex((line) => !lacksNumbers(line, first));
  // A heading may name nothing but the names.
  const last = above.length - 1;
  const bare = last > nearest && headsNames(above[last].cells[0] ?? '') ? at(last) : undefined;
  if (nearest < 0) return bare;
  const line = above[nearest];
  const corner = line.cells[0] ?? '';

  // The heading may have a line of units, a note or a spoilt row below it.
  const upper = above[nearest - 1];
  if (fits(upper) && upper.filled >= first.filled && !isNote(upper) && !mayHeadNames(corner)) {
    const isNamed = isWord(first.cells[0]) && mayHeadNames(upper.cells[0]);
    if (isNamed || (isUnits(line) && line.cells.some((cell) => cell.length > 1))) return at(nearest - 1);
  }
  if (fits(line) && (line.filled > 1 || first.filled === 1 || headsNames(corner))) return at(nearest);
  // R quotes its names, and not its numbers.
  const isQuoted =
    line.text[0] === '"' && first.text[0] === '"' && /\d|NA/.test(first.text.replace(/"[^"]*"/g, ''));
  const isShifted = line.count > 1 && isWord(first.cells[0]) && !mayHeadNames(corner);
  if (line.count === first.count - 1 && (isQuoted || isShifted))
    return { index: nearest, cells: ['', ...line.cells], filled: line.filled + 1, lacksCorner: true };
  return bare;
}

/** pandas puts the name of the index on a line of its own, below a heading of several levels. */
export function hasLevels(above: readonly Row[], { index, filled }: Heading): boolean {
  const upper = above[index - 1];
  if (upper?.filled !== filled) return false;
  const groups = upper.cells.slice(1);
  return new Set(groups).size < filled - 1 && groups.every(Boolean);
}
