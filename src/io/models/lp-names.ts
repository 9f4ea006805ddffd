/** The LP format lets a name hold most signs, so mathematics that it lacks would pass for a name. */
import { quote } from '../text/fields.js';
import type { LpScanner } from './lp-scanner.js';
import type { ModelDraft } from './model.js';

const STARTS_WITH_SIGN = /^[–—‐‑×·⋅∗÷]/;
const HOLDS_SIGN = /[–—‐‑×·⋅∗÷/²³√]|^[|(].*[|)]$|;$/;

/** For the first use of a variable, on which the scanner rests. */
export function checkNewName(name: string, scanner: LpScanner, draft: ModelDraft): void {
  const { lines } = scanner;
  if (scanner.startsLine && /^end$/i.test(name) && scanner.follows(name, /\s*$/y))
    scanner.expected('a variable');
  if (name[0] === '(' && (!name.includes(')') || draft.columnIndex.has(name.slice(1, -1))))
    lines.fail('round brackets cannot group terms; multiply them out');
  if (name.endsWith('!') && scanner.follows(name, /=/y)) lines.fail('!= is no linear constraint');
  if (STARTS_WITH_SIGN.test(name))
    lines.fail(`${quote(name[0])} is not a sign of the LP format, which has +, - and *`);
  // An index in square brackets is plainly part of the name.
  if (HOLDS_SIGN.test(name.split('[', 1)[0]))
    draft.warn('A sign, such as a divisor, a long dash or a semicolon, was read as part of a name', name);
}

export function checkRowName(name: string, { lines }: LpScanner, draft: ModelDraft): void {
  if (name.startsWith('/')) lines.fail('a comment starts with a backslash, and no name with a slash');
  if (/^[#%!]/.test(name)) draft.warn('Only a backslash starts a comment, so some rows were kept', name);
}
