/** Sorts a formula's lines into those that run for each entry and those that run once afterwards. */

import type { Role } from '../../backend/kernel.js';
import { lazy } from '../../common/cache.js';
import { namesIn, type Statement } from './parse.js';

/** `partials` are the totals that the groups of an earlier call have left. */
export type Kind = 'vector' | 'product' | 'scalar' | 'number' | 'partials';
export type Kinds = Readonly<Record<string, Kind>>;

type Total = Statement & Required<Pick<Statement, 'reduction'>>;

export const isTotal = (line: Statement): line is Total => line.reduction !== undefined;

/** What one kernel does. Each of its groups stores its scalars at its own index. */
export class Pass {
  /** Operands whose old value is used. */
  readonly loads = new Set<string>();
  /** Operands that are assigned. */
  readonly stores = new Set<string>();
  /** Operands in use, and the formula's own names. */
  readonly names = new Set<string>();
  /** The statements that reduce. */
  readonly totals: Total[];

  constructor(
    readonly kinds: Kinds,
    readonly entrywise: readonly Statement[],
    readonly once: readonly Statement[],
    /** Lines that each group runs first, for itself: reductions over `partials`, and what follows from them. */
    readonly lead: readonly Statement[] = [],
  ) {
    this.totals = entrywise.filter(isTotal);
    for (const { target, value } of [...lead, ...entrywise, ...once]) {
      for (const name of namesIn(value)) {
        if (this.names.has(name)) continue;
        if (!kinds[name]) throw new ReferenceError(`A formula uses ${name}, which is not defined`);
        this.loads.add(name);
        this.names.add(name);
      }
      this.names.add(target);
      if (kinds[target]) this.stores.add(target);
    }
  }

  loaded(kind: Kind): string[] {
    return [...this.loads].filter((name) => this.kinds[name] === kind);
  }

  stored(kind: Kind): string[] {
    return [...this.stores].filter((name) => this.kinds[name] === kind);
  }

  /** The operands that the kernel is handed. A product is not one: the kernel works it out. */
  roles(): [name: string, role: Role][] {
    const operands = [...this.names].filter((name) => this.kinds[name] && this.kinds[name] !== 'product');
    return operands.map((name) => {
      if (this.kinds[name] === 'number') return [name, 'real'];
      return [name, this.stores.has(name) ? 'out' : 'in'];
    });
  }

  /** The same work for many groups: each leaves partial totals, and a second pass merges them. */
  readonly split = lazy((): [partial: Pass, merge: Pass] => {
    const forTotals = (rename: (name: string) => string, kind: Kind): Kinds => ({
      ...this.kinds,
      ...Object.fromEntries(this.totals.map(({ target }) => [rename(target), kind])),
    });
    const merges = this.totals.map((total) => ({ ...total, value: partialsOf(total.target) }));
    return [
      new Pass(forTotals(String, 'scalar'), this.entrywise, []),
      new Pass(forTotals(partialsOf, 'vector'), merges, this.once),
    ];
  });
}

export function partialsOf(total: string): string {
  return `${total}_partials`;
}

/** Lines run for each entry up to the last one that involves a vector. */
export function planPass(statements: readonly Statement[], kinds: Kinds): Pass {
  checkTargets(statements, kinds);
  const varying = new Set(Object.keys(kinds).filter((name) => ['vector', 'product'].includes(kinds[name])));
  let end = 0;
  for (const [i, { target, value, reduction }] of statements.entries()) {
    if (![target, ...namesIn(value)].some((name) => varying.has(name))) continue;
    end = i + 1;
    if (!reduction) varying.add(target);
  }
  const pass = new Pass(kinds, statements.slice(0, end), statements.slice(end));
  const refuse = (name: string, reason: string): never => {
    throw new TypeError(`In a formula, ${name} ${reason}`);
  };

  const totals = pass.totals.map(({ target }) => target);
  const perEntry = pass.entrywise.map(({ target }) => target).filter((name) => !totals.includes(name));
  for (const { target, value, reduction } of pass.entrywise) {
    const wanted = reduction ? 'scalar' : 'vector';
    if ((kinds[target] ?? wanted) !== wanted) refuse(target, `must be a ${wanted} to be assigned there`);
    for (const name of namesIn(value))
      if (totals.includes(name)) refuse(name, 'is used before it is complete');
  }
  for (const { target, value, reduction } of pass.once) {
    if (reduction) refuse(target, 'reduces no vector');
    if (kinds[target] === 'number') refuse(target, 'is a constant');
    for (const name of namesIn(value)) if (perEntry.includes(name)) refuse(name, 'is used outside its loop');
  }
  return pass;
}

/** A misspelt operand would otherwise become a name of the formula's own, and nothing would be stored. */
function checkTargets(statements: readonly Statement[], kinds: Kinds): void {
  const declared = new Set<string>();
  for (const { target, declares } of statements) {
    if (declares && kinds[target])
      throw new ReferenceError(`A formula declares ${target}, which is an operand`);
    if (declares) declared.add(target);
    else if (!kinds[target] && !declared.has(target))
      throw new ReferenceError(
        `A formula assigns to ${target}, which is no operand and is not declared with let`,
      );
  }
}
