/** Joins two passes that follow each other into one, where that has the same effect. Their operands are matched by memory. */

import type { Handle } from '../../backend/memory.js';
import { overlap } from '../../backend/memory.js';
import { cached } from '../../common/cache.js';
import type { Statement, Term } from './parse.js';
import { namesIn } from './parse.js';
import type { Kind } from './pass.js';
import { Pass } from './pass.js';

/** A pass with its operands. */
export interface BoundPass {
  readonly pass: Pass;
  readonly operands: Readonly<Record<string, Handle | number>>;
}

interface Access {
  readonly name: string;
  readonly handle: Handle;
  readonly writes: boolean;
}

export function accessesOf({ pass, operands }: BoundPass): Access[] {
  return [...pass.names].flatMap((name) => {
    const handle = operands[name];
    return typeof handle === 'object' ? { name, handle, writes: pass.stores.has(name) } : [];
  });
}

export function writesTo(bound: BoundPass, handles: readonly Handle[]): boolean {
  return accessesOf(bound).some(
    ({ handle, writes }) => writes && handles.some((other) => overlap(handle, other)),
  );
}

const isSame = (a: Handle, b: Handle): boolean =>
  a.kind === b.kind && a.buffer === b.buffer && a.offset === b.offset && a.length === b.length;

const clash = (a: Access, b: Access): boolean => (a.writes || b.writes) && overlap(a.handle, b.handle);

/** A pass keeps each name in a variable, so two names for memory that it writes cannot become one. */
function hasAliases(accesses: readonly Access[]): boolean {
  return accesses.some((a, k) => accesses.slice(0, k).some((b) => clash(a, b)));
}

const fused = new WeakMap<Pass, WeakMap<Pass, Map<string, Pass>>>();

/**
 * With `leads`, `first` is a merge, which each group of `second` repeats for itself. Otherwise the lines of both run entry
 * by entry, and then those of both that run once.
 */
export function joinPasses(first: BoundPass, second: BoundPass, leads: boolean): BoundPass | undefined {
  const [before, after] = [first, second].map(accessesOf);
  if (hasAliases(before) || hasAliases(after)) return undefined;
  const early = new Set(second.pass.entrywise.flatMap(({ target, value }) => [target, ...namesIn(value)]));
  const shared: Record<string, string> = {};
  for (const b of after) {
    const twin = before.find((a) => isSame(a.handle, b.handle));
    const clashes = before.filter((a) => clash(a, b));
    // A scalar is complete only after the last entry.
    const isTooEarly = !leads && b.handle.kind === 'scalar' && early.has(b.name);
    if (clashes.some((a) => a !== twin || isTooEarly)) return undefined;
    if (twin) shared[b.name] = twin.name;
  }

  // The count of lines grows with each fusion, so no suffix comes twice.
  const suffix = leads ? '_led' : `_f${first.pass.entrywise.length + first.pass.once.length}`;
  const rename = (name: string): string => shared[name] ?? name + suffix;
  const bySecond = cached(fused, first.pass, () => new WeakMap<Pass, Map<string, Pass>>());
  const variants = cached(bySecond, second.pass, () => new Map<string, Pass>());
  const pass = cached(variants, JSON.stringify([leads, shared]), () =>
    joined(first.pass, second.pass, rename, leads),
  );
  const renamed = Object.entries(second.operands).map(([name, operand]) => [rename(name), operand]);
  return { pass, operands: { ...Object.fromEntries(renamed), ...first.operands } };
}

function joined(first: Pass, second: Pass, rename: (name: string) => string, leads: boolean): Pass {
  const term = (given: Term): Term => {
    if (typeof given === 'number') return given;
    return typeof given === 'string' ? rename(given) : { ...given, args: given.args.map(term) };
  };
  const line = (given: Statement): Statement => ({
    ...given,
    target: rename(given.target),
    value: term(given.value),
  });
  const entrywise = second.entrywise.map(line);
  const theirs = Object.entries(second.kinds).map(([name, kind]) => [rename(name), kind]);
  const kinds: Record<string, Kind> = { ...first.kinds, ...Object.fromEntries(theirs) };
  if (!leads)
    return new Pass(kinds, [...first.entrywise, ...entrywise], [...first.once, ...second.once.map(line)]);
  for (const name of first.loaded('vector')) kinds[name] = 'partials';
  return new Pass(kinds, entrywise, [], [...first.entrywise, ...first.once]);
}
