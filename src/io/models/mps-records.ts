/** Cuts an MPS file into sections and fields, in the free or the fixed layout. */
import { quote, splitFields } from '../text/fields.js';
import type { Lines } from '../text/text.js';
import { refuse, type Unsolvable } from './model.js';

export type Layout = 'free' | 'fixed';

/** Each spelling of a section, and the one that its records get. */
const SECTIONS = new Map([
  ...['NAME', 'OBJSENSE', 'OBJNAME', 'ROWS', 'USERCUTS', 'COLUMNS', 'RHS', 'RANGES', 'BOUNDS', 'ENDATA']
    .concat('QUADOBJ', 'QMATRIX', 'QSECTION')
    .map((name) => [name, name] as const),
  ['OBJSENS', 'OBJSENSE'],
  ['OBJSEN', 'OBJSENSE'],
  ['LAZYCONS', 'ROWS'],
  ['DELAYEDROWS', 'ROWS'],
  ['MODELCUTS', 'USERCUTS'],
]);
const REFUSED = new Map<string, Unsolvable>([
  ['QCMATRIX', 'quadratic'],
  ['CSECTION', 'cones'],
  ['SOS', 'sets'],
  ['SETS', 'sets'],
  ['REFROW', 'sets'],
  ['INDICATORS', 'indicators'],
  ['GENCONS', 'general'],
  ['PWLOBJ', 'piecewise'],
  ['PWLNAM', 'piecewise'],
  ['SCENARIOS', 'scenarios'],
]);
/** These may carry a value on their own line. */
const HAS_VALUE = /^(NAME|OBJSEN(SE?)?|OBJNAME|QSECTION|QCMATRIX|CSECTION)$/;
/** PuLP states the sense only in a comment. */
const SENSE_COMMENT = /^\*\s*SENSE:\s*(Max|Min)imi[sz]e\s*$/i;

/**
 * The six fields of the fixed layout start in columns 2, 5, 15, 25, 40 and 50, with blanks between. Only a comment or
 * a punched card's number, in columns 73 to 80, may follow.
 */
const FIXED_FIELDS = /^ (.{2}) (.{8}) {2}(.{8}) {2}(.{12}) {3}(.{8}) {2}(.{12})(?: {11}.{0,8}\s*$| +\$|\s*$)/;

export interface MpsRecord {
  /** `COMMENTED SENSE` and `AFTER ENDATA` stand for what is found outside any. */
  section: string;
  /** With blank ones left out. */
  fields: string[];
  /** The fields follow the section's name on its own line. */
  inHeader: boolean;
}

export function isMpsComment(line: string): boolean {
  return /^(?:\*|\s+\*(?:\s|$))/.test(line);
}

export function opensMps(line: string): boolean {
  return /^\s*(?:NAME|ROWS|OBJSEN(?:SE?)?|OBJNAME)(?:\s|$)/i.test(line);
}

export function* mpsRecords(lines: Lines, layout: Layout): Generator<MpsRecord> {
  let section = '';
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    if (isMpsComment(line)) {
      const sense = section ? undefined : SENSE_COMMENT.exec(line)?.[1];
      if (sense) yield { section: 'COMMENTED SENSE', fields: [sense], inHeader: true };
      continue;
    }
    const words = splitFields(line);
    const atMargin = !/^\s/.test(line);
    const keyword = words.length === 1 || atMargin || !section ? words[0].toUpperCase() : '';
    const isHeader =
      (SECTIONS.has(keyword) || REFUSED.has(keyword)) && (words.length === 1 || HAS_VALUE.test(keyword));
    if (section === 'ENDATA') {
      if (isHeader) lines.fail(`the section ${keyword} comes after ENDATA; keep one ENDATA, at the end`);
      yield { section: 'AFTER ENDATA', fields: words, inHeader: false };
    } else if (isHeader) {
      section = SECTIONS.get(keyword) ?? keyword;
      if (!REFUSED.has(section)) yield { section, fields: words.slice(1), inHeader: true };
    } else if (atMargin && words.length === 1 && !section.startsWith('OBJ')) {
      lines.fail(`${quote(line)} is not a section of an MPS file`);
    } else {
      // Some programs write such a section even when it is empty.
      const feature = REFUSED.get(section);
      if (feature) refuse(lines, feature);
      const isFree = layout === 'free' || section.startsWith('OBJ') || /'MARKER'/i.test(line);
      yield { section, fields: isFree ? words : fixedFields(lines, line), inHeader: false };
    }
  }
  if (section !== 'ENDATA') lines.fail('the file is cut short: it has no ENDATA');
}

function fixedFields(lines: Lines, line: string): string[] {
  const match = FIXED_FIELDS.exec(line.padEnd(61)) ?? lines.fail('the fields are not in their fixed columns');
  return match
    .slice(1)
    .map((field) => field.trim())
    .filter(Boolean);
}
