/** All of `subjectTo`. The vectors of its items lie one after another, in the user's order. */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import { slice, type Vector } from '../../backend/memory.js';
import { type Bound, toBounds } from '../../common/bounds.js';
import { at } from '../../common/entries.js';
import { InputError } from '../../common/errors.js';
import { checkArray, checkOptions, show } from '../../common/validate.js';
import { addTo, joined, scaledBy, startsOf, tabulate } from '../../common/vectors.js';
import { checkDimensions } from '../../functions/proximable/terms.js';
import { stacked } from '../../operators/implicit/block.js';
import { type MatrixInput, sparseForm, toLinearMap } from '../../operators/matrix-input.js';
import { identity } from '../../operators/structured.js';
import { Box } from '../../sets/box.js';
import { ConvexSet } from '../../sets/convex-set.js';
import { LevelSet } from '../../sets/level-set.js';
import { Slab } from '../../sets/slab.js';
import type { Constraint, DeviceConstraint, Local, Prices } from './constraint.js';
import { Level } from './level.js';
import { Membership } from './membership.js';
import { Rows } from './rows.js';

/** lower <= Ax <= upper, or a set such as `levelSet` makes. */
export type ConstraintInput = { A: MatrixInput; lower?: Bound; upper?: Bound } | ConvexSet;

/** An item that is valid, but may not yet know the dimension. */
export type Item = Rows | ConvexSet;

export function toItems(given: unknown): Item[] {
  return Array.from(checkArray('subjectTo', given), (item, k) => {
    if (item instanceof ConvexSet) return item instanceof Slab ? rowOfSlab(item) : item;
    const field = `subjectTo[${k}]`;
    if (typeof item !== 'object' || item === null || !('A' in item))
      throw new InputError('subjectTo', `must be { A, lower, upper } or a set, but is ${show(item)}`, k);
    checkOptions(item, ['A', 'lower', 'upper'], `fields of ${field}`);
    const { A, lower, upper } = item as Exclude<ConstraintInput, ConvexSet>;
    if (lower === undefined && upper === undefined)
      throw new InputError('subjectTo', 'needs lower or upper, or both', k);
    const map = toLinearMap(`${field}.A`, A);
    return new Rows(map, toBounds([`${field}.lower`, lower], [`${field}.upper`, upper], map.rows));
  });
}

function rowOfSlab({ normal, lower, upper, scale }: Slab): Rows {
  const bounds = { lower: Float64Array.of(scale * lower), upper: Float64Array.of(scale * upper) };
  return new Rows(toLinearMap('normal', [scaledBy(normal, scale)]), bounds);
}

export function dimensionOfItem(item: Item): number | undefined {
  if (item instanceof ConvexSet) return item.dimension;
  return item.length > 0 ? item.A.cols : undefined;
}

function toConstraint(item: Item, field: string, size: number): Constraint {
  checkDimensions({ [field]: { dimension: dimensionOfItem(item) } }, size);
  if (item instanceof Rows)
    return item.length > 0 ? item : new Rows(toLinearMap(field, [], size), item.bounds);
  if (item instanceof LevelSet) return new Level(item, size);
  if (item instanceof Box) {
    const [lower, upper] = [item.lower, item.upper].map((side) => tabulate(size, (j) => at(side, j)));
    return new Rows(identity(size), { lower, upper });
  }
  if (item.isExact) return new Membership(item, size);
  throw new InputError(field, 'is a product with a level set in it; give that as a level set of all of x');
}

/** Several blocks of rows as one. */
export function merged(all: readonly Rows[]): Rows {
  if (all.length === 1) return all[0];
  const A = stacked(all.map((rows) => rows.A));
  const side = (name: 'lower' | 'upper'): Float64Array => joined(all.map(({ bounds }) => bounds[name]));
  return new Rows(sparseForm(A) ?? A, { lower: side('lower'), upper: side('upper') });
}

export class ConstraintList {
  readonly items: readonly Constraint[];
  readonly length: number;
  readonly work: number;
  readonly cpuOnly: string | undefined;
  private readonly starts: number[];

  constructor(
    items: readonly Item[],
    private readonly size: number,
  ) {
    this.items = items.map((item, k) => toConstraint(item, `subjectTo[${k}]`, size));
    this.starts = startsOf(this.items.map(({ length }) => length));
    this.length = this.starts[items.length];
    this.work = this.items.reduce((sum, { work }) => sum + work, 0);
    this.cpuOnly = this.items.find(({ cpuOnly }) => cpuOnly)?.cpuOnly;
  }

  /** Item k's part of a vector. */
  part(whole: Float64Array, k: number): Float64Array {
    return whole.subarray(this.starts[k], this.starts[k + 1]);
  }

  at(x: Float64Array): Local {
    const locals = this.items.map((item) => item.at(x));
    return {
      x,
      values: joined(locals.map(({ values }) => values)),
      norms: joined(locals.map(({ norms }) => norms)),
      pullBack: (y) => {
        const sum = new Float64Array(this.size);
        for (const [k, local] of locals.entries()) addTo(sum, 1, local.pullBack(this.part(y, k)));
        return sum;
      },
    };
  }

  nearest(values: Float64Array): Float64Array {
    return joined(this.items.map((item, k) => item.nearest(this.part(values, k))));
  }

  distances(miss: Float64Array): Float64Array {
    return Float64Array.from(this.items, (item, k) => item.distance(this.part(miss, k)));
  }

  prices(y: Float64Array, values: Float64Array): Prices {
    const all = this.items.map((item, k) => item.prices(this.part(y, k), this.part(values, k)));
    return { y: joined(all.map((own) => own.y)), support: all.reduce((sum, own) => sum + own.support, 0) };
  }

  load(backend: Backend): DeviceConstraint {
    const loaded = this.items.map((item) => item.load(backend));
    const each = (action: (item: DeviceConstraint, own: (whole: Vector) => Vector) => Step): Step =>
      loaded.map((item, k) =>
        this.items[k].length > 0
          ? action(item, (whole) => slice(whole, this.starts[k], this.starts[k + 1]))
          : [],
      );
    return {
      evaluate: (x, values) => each((item, own) => item.evaluate(x, own(values))),
      addPull: (y, out) => each((item, own) => item.addPull(own(y), out)),
      excess: (values, s) => each((item, own) => item.excess(own(values), own(s))),
    };
  }
}
