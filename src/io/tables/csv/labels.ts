/** Which columns of a CSV file hold no data: names, ids, dates, remarks. */

import { quote } from '../../text/fields.js';
import type { Warnings } from '../../text/warnings.js';
import { isMissing, isNumeric, type Row } from './cells.js';

/** A column under one of these is never data. pandas, readr and R give the last ones to an index that they read back. */
const NAME_HEADING = /^(?:name|date|unnamed: 0|\.\.\.1|row[._ ]?names?)$/i;
/** id, item_id, Item ID, itemId. */
const ID_HEADING = /^(?:.*[\s._-])?(?:id|Id|ID)$|\p{Ll}I[dD]$/u;
/** These head ids in the first column, but may also name a variable. */
const KEY_HEADING =
  /^(?:#|n[or]\.?|n[°º]|(?:.+[\s._-])(?:n[or]\.?|number|code|key)|index|idx|key|code|sku|row|item|constraint|identifier|nummer|names|nom|nome|nombre|naam|namn)$/i;
/** Over numbers, these head data as often as names. */
const TOPIC_HEADING =
  /^(?:(?:date|id|item|row|label|key|region|product|sample|year|period)s?|country|number)$/i;
/** A column of these is data that we cannot read, not names: truth values, and numbers with a unit. */
const UNREADABLE = /^(?:(?:true|false)$|[+\-−]?[\d.,]{1,40}\s?[\p{L}°])/iu;
/** The same in the first column, where names such as 1st and 2B are at home. */
const UNREADABLE_FIRST =
  /^(?:[Tt]rue|[Ff]alse|TRUE|FALSE|[+\-−]?[\d.,]{1,40}\s?(?:[nµμmck]?(?:[gmslLVW]|Gy|Hz)|°[CF]?|min|h|lbs?|ft|in))$/;
const LONGEST_HEADING = 100;

/** By column. Those known by their heading may hold numbers, and the others only words. */
export type Labels = Map<number, 'headed' | 'words'>;

/** Whether this heading, and no row's name, is what the cell must be. */
export function headsNames(cell: string): boolean {
  return NAME_HEADING.test(cell) || /^id$/i.test(cell);
}

/** Whether the cell is of the kind that usually heads the names of the rows. */
export function mayHeadNames(cell: string): boolean {
  const headings = [NAME_HEADING, ID_HEADING, KEY_HEADING, TOPIC_HEADING];
  return cell.length <= LONGEST_HEADING && headings.some((heading) => heading.test(cell));
}

/** 0, 1, 2, ... or 1, 2, 3, ... */
export function areCounting(cells: readonly string[]): boolean {
  return [0, 1].some((first) => cells.every((cell, k) => cell === String(first + k)));
}

export function describeColumn(index: number, heading?: string): string {
  return `column ${index + 1}${heading ? ` (${quote(heading)})` : ''}`;
}

/** From the first rows. Without a heading, only the first column may hold words. */
export function findLabels(
  sample: readonly Row[],
  heading: readonly string[] | undefined,
  width: number,
  warnings: Warnings,
): Labels {
  const labels: Labels = new Map();
  const known = Math.min(width, Math.max(sample[0].cells.length, heading?.length ?? 0));
  const columns = Array.from({ length: known }, (_, k) => sample.map(({ cells }) => cells[k] ?? ''));
  // A sheet may have a margin of empty columns.
  const first = heading ? columns.findIndex((cells, k) => heading[k] || cells.some(Boolean)) : 0;
  for (const [k, cells] of columns.entries()) {
    const name = heading?.[k];
    const cell = cells.find((text) => !isMissing(text)) ?? cells[0];
    const isWords = cell !== '' && !isNumeric(cell);
    const holdsWords =
      isWords && (k === first ? !UNREADABLE_FIRST.test(cell) : heading && !UNREADABLE.test(cell));
    const isHeaded = name === '' ? k === 0 : NAME_HEADING.test(name ?? '');
    if (k < first || (width > 1 && isHeaded)) labels.set(k, 'headed');
    else if (width > 1 && holdsWords) labels.set(k, name && mayHeadNames(name) ? 'headed' : 'words');
  }
  for (const [k, cells] of columns.entries()) {
    const name = heading?.[k];
    if (!name || name.length > LONGEST_HEADING || labels.has(k) || labels.size + 1 >= width) continue;
    const isFirst = k === first || (k === 1 && heading?.[0] === '');
    const looksLikeNames = isFirst && (mayHeadNames(name) || (cells.length > 2 && areCounting(cells)));
    if (holdsIds(name, cells, isFirst)) labels.set(k, 'headed');
    else if (ID_HEADING.test(name) || looksLikeNames)
      warnings.add(
        "A column that may name the rows was read as data; to make it names, head it 'name'",
        describeColumn(k, name),
      );
  }
  return labels;
}

function holdsIds(heading: string, cells: readonly string[], isFirst: boolean): boolean {
  const ids = cells.filter(Boolean);
  if (!ids.every((cell) => /^\d+(?:\.0)?$/.test(cell) || !isNumeric(cell))) return false;
  const areDistinct = new Set(ids).size === ids.length;
  return ID_HEADING.test(heading)
    ? isFirst || areDistinct
    : isFirst && areDistinct && KEY_HEADING.test(heading);
}
