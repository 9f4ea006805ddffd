/** Cuts an MPS file into sections and fields, in the free or the fixed layout. */
import { quote, splitFields } from './fields.js';
import type { Lines } from './text.js';

export type Layout = 'free' | 'fixed';

/** These may carry a value on their own line. */
const HEADERS_WITH_VALUE = ['NAME', 'OBJSENSE', 'OBJSENS', 'OBJNAME', 'QSECTION', 'QCMATRIX', 'CSECTION'];
const UNSUPPORTED = new Map([
  ['QCMATRIX', 'quadratic constraints'],
  ['CSECTION', 'cone constraints'],
  ['SOS', 'special ordered sets'],
  ['SETS', 'special ordered sets'],
  ['INDICATORS', 'indicator constraints'],
  ['GENCONS', 'general constraints'],
  ['PWLOBJ', 'a piecewise linear objective'],
]);
const SECTIONS = [
  ...HEADERS_WITH_VALUE,
  ...['ROWS', 'LAZYCONS', 'COLUMNS', 'RHS', 'RANGES', 'BOUNDS', 'QUADOBJ', 'QMATRIX', 'ENDATA'],
  ...UNSUPPORTED.keys(),
];

/** The six fields of the fixed layout start in columns 2, 5, 15, 25, 40 and 50, with blanks between. */
const FIXED_FIELDS = /^ (.{2}) (.{8}) {2}(.{8}) {2}(.{12}) {3}(.{8}) {2}(.{12})(?: |$)/;

export interface MpsRecord {
  section: string;
  /** With blank ones left out. */
  fields: string[];
  /** The fields follow the section's name on its own line. */
  inHeader: boolean;
}

export function* mpsRecords(lines: Lines, layout: Layout): Generator<MpsRecord> {
  let section = '';
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    const words = splitFields(line);
    if (line[0] === '*' || words[0] === '*') continue;
    const keyword = words[0].toUpperCase();
    const atMargin = !/^\s/.test(line);
    const mayHaveValue = HEADERS_WITH_VALUE.includes(keyword) && (atMargin || !section);
    if (SECTIONS.includes(keyword) && (words.length === 1 || mayHaveValue)) {
      section = keyword;
      if (section === 'ENDATA') return;
      if (UNSUPPORTED.has(section))
        lines.fail(`the model has ${UNSUPPORTED.get(section)} (${section}), which cannot be solved`);
      yield { section, fields: words.slice(1), inHeader: true };
    } else if (!section) {
      lines.fail(`this is not an MPS file, which starts with NAME or ROWS, not ${quote(line)}`);
    } else if (atMargin && words.length === 1 && !section.startsWith('OBJ')) {
      lines.fail(`${quote(line)} is not a section of an MPS file`);
    } else {
      const isFree = layout === 'free' || section.startsWith('OBJ') || line.includes("'MARKER'");
      yield { section, fields: isFree ? words : fixedFields(lines, line), inHeader: false };
    }
  }
  lines.fail(section ? 'the file is cut short: it has no ENDATA' : 'the file is empty');
}

function fixedFields(lines: Lines, line: string): string[] {
  const match = FIXED_FIELDS.exec(line.padEnd(61)) ?? lines.fail('the fields are not in their fixed columns');
  return match
    .slice(1)
    .map((field) => field.trim())
    .filter(Boolean);
}
