/** Writes a pass as WGSL. The loop comes from a `traverse` function, which calls `visit` for each entry. */

import reductions from '../../../shaders/reductions.wgsl?raw';
import { saturate } from '../../backend/webgpu/link.js';
import { OPERATIONS } from './operations.js';
import type { Statement, Term } from './parse.js';
import type { Pass } from './pass.js';
import { isTotal } from './pass.js';

/** Prefixes keep a formula's names apart from WGSL's and from those of the loop. */
export const parameterOf = (name: string): string => `at_${name}`;
const variableOf = (name: string): string => `v_${name}`;

const ORDERINGS = ['<', '>', '<=', '>='].map((symbol) => OPERATIONS[symbol]);
const isNanByBits = (value: string): string => `((bitcast<u32>(${value}) & 0x7fffffffu) > 0x7f800000u)`;

/** The sides of !(a < b) or the like, which holds if one is NaN. A driver may make it a >= b, so their bits are tested too. */
function sidesOfNegation({ operation, args: [inner] }: Exclude<Term, number | string>): readonly Term[] {
  const isNegation = operation === OPERATIONS.not && typeof inner === 'object';
  return isNegation && ORDERINGS.includes(inner.operation) ? inner.args : [];
}

export function termToWgsl(term: Term, resolve: (name: string) => string): string {
  if (typeof term === 'number') return `${saturate(term).toExponential()}f`;
  if (typeof term === 'string') return resolve(term);
  const write = (part: Term): string => termToWgsl(part, resolve);
  const plain = term.operation.wgsl(...term.args.map(write));
  const nanTests = sidesOfNegation(term).map(write).map(isNanByBits);
  return nanTests.length > 0 ? `(${[plain, ...nanTests].join(' | ')})` : plain;
}

export function passToWgsl(pass: Pass, traverse: string): string {
  const { lead } = pass;
  const totals = lead.length > 0 ? lead.filter(isTotal) : pass.totals;
  const each = <T>(items: Iterable<T>, line: (item: T, k: number) => string): string =>
    [...items].map(line).join('\n');
  const load = (names: string[], index: string): string =>
    each(names, (name) => `${variableOf(name)} = ${parameterOf(name)}(${index});`);
  const store = (names: string[], index: string): string =>
    each(names, (name) => `set_${parameterOf(name)}(${index}, ${variableOf(name)});`);
  const assign = ({ target, value, reduction }: Statement): string => {
    const term = reduction ? { operation: reduction.combine, args: [target, value] } : value;
    return `${variableOf(target)} = ${termToWgsl(term, variableOf)};`;
  };
  const merging = `
    const TOTALS = ${totals.length}u;
    fn combine(k: u32, a: f32, b: f32) -> f32 {
      ${each(totals, ({ reduction }, k) => `if (k == ${k}) { return ${reduction.combine.wgsl('a', 'b')}; }`)}
      return a;
    }
    ${reductions}`;
  const clearTotals = each(totals, ({ target, reduction }) => assign({ target, value: reduction.identity }));
  const mergeTotals = `
${each(totals, ({ target }, k) => `table[${k}][lane] = ${variableOf(target)};`)}
${totals.length > 0 ? 'mergeLanes(lane);' : ''}`;
  const takeTotals = each(totals, ({ target }, k) => `${variableOf(target)} = table[${k}][0];`);
  const constants = `${load(pass.loaded('number'), '')}\n${load(pass.loaded('scalar'), '0')}`;
  const stored = pass.stored('scalar');
  // Lane 0 must not store a scalar before the others have loaded it.
  const mayRace = stored.length > 0 && pass.once.length > 0 && pass.entrywise.length > 0;

  const plain = `
${pass.entrywise.length > 0 ? '' : 'if (lane > 0) { return; }'}
${constants}
${clearTotals}
traverse(group, groups, lane);
${mergeTotals}
${mayRace ? 'storageBarrier();' : ''}
if (lane == 0) {
${takeTotals}
${each(pass.once, assign)}
${store(stored, 'group')}
}`;

  const led = `
${constants}
${clearTotals}
for (var i = lane; i < partials(); i += WORKGROUP_SIZE) {
${load(pass.loaded('partials'), 'i')}
${each(totals, assign)}
}
${mergeTotals}
workgroupBarrier();
${takeTotals}
${each(lead.slice(totals.length), assign)}
if (group == 0 && lane == 0) {
${store(stored, '0')}
}
traverse(group, groups, lane);`;

  return `
${each(pass.names, (name) => `var<private> ${variableOf(name)}: f32;`)}
${totals.length > 0 ? merging : ''}
${traverse}

fn visit(i: u32, product: f32) {
${each(pass.loaded('product'), (name) => `${variableOf(name)} = product;`)}
${load(pass.loaded('vector'), 'i')}
${each(pass.entrywise, assign)}
${store(pass.stored('vector'), 'i')}
}

fn main(group: u32, groups: u32, lane: u32) {${lead.length > 0 ? led : plain}
}`;
}
