/** Tells the formats of a model apart by their contents. */
import { ParseError } from '../../common/errors.js';
import { type Source, unpack } from '../text/bytes.js';
import { quote } from '../text/fields.js';
import { Lines, toText } from '../text/text.js';
import { opensLp, parseLp } from './lp.js';
import { withoutComment } from './lp-scanner.js';
import type { Model } from './model.js';
import { parseMps } from './mps.js';
import { isMpsComment, opensMps } from './mps-records.js';

/** The file does not even start as a model does. */
export class NotAModel extends ParseError {}

/**
 * Reads a model in MPS, fixed or free, or in CPLEX's LP format. Integer and semi-continuous columns are relaxed, with a
 * warning. What cannot be solved, such as a quadratic constraint, is refused by name.
 */
export async function readModel(source: Source): Promise<Model> {
  const text = toText(await unpack(source));
  const lines = new Lines(text);
  let line = lines.next();
  while (line !== undefined && (isMpsComment(line) || withoutComment(line).trim() === ''))
    line = lines.next();
  if (line === undefined) return lines.fail('the file is empty, or holds only comments');
  if (opensMps(line)) return parseMps(text);
  if (opensLp(withoutComment(line))) return parseLp(text);
  throw new NotAModel(
    `a model starts with NAME or ROWS (MPS), or with Minimize or Maximize (CPLEX LP), not with ${quote(line)}`,
    lines.number,
  );
}
