/** Writes a pass as WGSL. The loop comes from a `traverse` function, which calls `visit` for each entry. */
import reductions from '../../../shaders/reductions.wgsl?raw';
import { saturate } from '../../backend/webgpu/link.js';
import type { Statement, Term } from './parse.js';
import type { Pass } from './pass.js';

/** Prefixes keep a formula's names apart from WGSL's and from those of the loop. */
export const parameterOf = (name: string): string => `at_${name}`;
const variableOf = (name: string): string => `v_${name}`;

export function termToWgsl(term: Term, resolve: (name: string) => string): string {
  if (typeof term === 'number') return `${saturate(term).toExponential()}f`;
  if (typeof term === 'string') return resolve(term);
  return term.operation.wgsl(...term.args.map((arg) => termToWgsl(arg, resolve)));
}

export function passToWgsl(pass: Pass, traverse: string): string {
  const { totals } = pass;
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

    fn main(group: u32, groups: u32, lane: u32) {
      ${load(pass.loaded('number'), '')}
      ${load(pass.loaded('scalar'), '0')}
      ${each(totals, ({ target, reduction }) => assign({ target, value: reduction.identity }))}
      traverse(group, groups, lane);
      ${each(totals, ({ target }, k) => `table[${k}][lane] = ${variableOf(target)};`)}
      ${totals.length > 0 ? 'mergeLanes(lane);' : ''}
      if (lane == 0) {
        ${each(totals, ({ target }, k) => `${variableOf(target)} = table[${k}][0];`)}
        ${each(pass.once, assign)}
        ${store(pass.stored('scalar'), 'group')}
      }
    }`;
}
