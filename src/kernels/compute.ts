/** Vector updates, reductions and scalar arithmetic, written as formulas and compiled for either back end. */

import type { Backend } from '../backend/backend.js';
import type { Call, Step } from '../backend/kernel.js';
import type { Handle, Scalar, Vector } from '../backend/memory.js';
import { cached } from '../common/cache.js';
import { FormulaCall } from './formula/formula-call.js';
import { parse } from './formula/parse.js';
import { type Kind, type Pass, planPass } from './formula/pass.js';
import { scratch } from './scratch.js';

/** A vector such as Ax that is worked out where a formula needs it. */
export type Product = { readonly kind: 'product'; readonly length: number } & (
  | { readonly into: (out: Vector) => Step }
  /** WGSL loops that cover all entries between them, and take the formula inside. `prelude` runs just before. */
  | { readonly loops: readonly Call[]; readonly prelude?: Step }
);

export type Stored = Vector | Scalar | number;
export type Operands = Readonly<Record<string, Stored | Product>>;

const plans = new Map<string, Pass>();

/**
 * The calls that carry out `formula`, one assignment a line:
 *
 *     compute(backend, { Ax: A.times(x), b, r, norm }, `
 *       r = max(Ax - b, 0)
 *       let squares = sum(r * r)
 *       norm = sqrt(squares)`)
 *
 * Lines run entry by entry, in one pass over memory, up to the last that involves a vector. The rest run
 * once, and may use what `sum`, `largest` and `smallest` gave. The formula declares its own names with `let`.
 * It takes one dispatch, or two if many groups must merge their totals. On WebGPU, it shares those with its
 * neighbours in a step where it can.
 */
export function compute(backend: Backend, offered: Operands, formula: string): Step {
  const operands = usedIn(formula, offered);
  const before: Step[] = [];
  const stored: Record<string, Stored> = {};
  const kinds: Record<string, Kind> = {};
  let loops: readonly Call[] | undefined;
  let prelude: Step | undefined;
  for (const [name, operand] of Object.entries(operands)) {
    if (!isProduct(operand)) {
      stored[name] = operand;
      kinds[name] = typeof operand === 'number' ? 'number' : operand.kind;
    } else if (!loops && 'loops' in operand && canFuse(backend, operand.loops, operands)) {
      ({ loops, prelude } = operand);
      kinds[name] = 'product';
    } else {
      const vector = scratch(backend, `product ${before.length}`, operand.length);
      before.push(store(operand, vector));
      stored[name] = vector;
      kinds[name] = 'vector';
    }
  }

  before.push(prelude ?? []);

  if (backend.interpret) return [before, backend.interpret(formula, stored)];
  const pass = planOf(formula, kinds);
  const length = commonLength(pass, operands);
  const formulaCall = new FormulaCall(pass, stored, length, loops, backend);
  // On the CPU a call costs next to nothing, so each formula stays a call of its own.
  return [before, backend.capabilities.runsOnHost ? formulaCall.calls() : { fusible: formulaCall }];
}

export function copy(backend: Backend, to: Vector, from: Vector): Step {
  return compute(backend, { to, from }, 'to = from');
}

/** out = product. */
export function store(product: Product, out: Vector): Step {
  if ('into' in product) return product.into(out);
  const pass = planOf('out = product', { out: 'vector', product: 'product' });
  return [product.prelude ?? [], { fusible: new FormulaCall(pass, { out }, product.length, product.loops) }];
}

/** Callers spread whole states into their operands, and what is not used must take no binding. */
export function usedIn<Value>(
  formula: string,
  operands: Readonly<Record<string, Value>>,
): Record<string, Value> {
  const words = new Set(formula.match(/\w+/g));
  return Object.fromEntries(Object.entries(operands).filter(([name]) => words.has(name)));
}

function isProduct(operand: Stored | Product): operand is Product {
  return typeof operand !== 'number' && operand.kind === 'product';
}

function planOf(formula: string, kinds: Record<string, Kind>): Pass {
  return cached(plans, `${formula}${JSON.stringify(kinds)}`, () => planPass(parse(formula), kinds));
}

function commonLength(pass: Pass, operands: Operands): number {
  const arrays = [...pass.names].filter((name) => ['vector', 'product'].includes(pass.kinds[name]));
  const lengths = arrays.map((name) => (operands[name] as Vector | Product).length);
  if (new Set(lengths).size > 1) throw new RangeError(`In a formula, ${arrays} have the lengths ${lengths}`);
  return lengths[0] ?? 0;
}

/** A fused kernel must fit the binding limit, and must not overwrite what the product still reads. */
function canFuse(backend: Backend, loops: readonly Call[], operands: Operands): boolean {
  const buffersOf = (values: (Handle | Product | number)[]): number[] =>
    values.flatMap((value) =>
      typeof value === 'object' && (value.kind === 'vector' || value.kind === 'indices')
        ? [value.buffer]
        : [],
    );
  const own = new Set(buffersOf(Object.values(operands)));
  const otherProducts = Object.values(operands).filter(isProduct).length - 1;
  const scalarsAndPartials = 2;
  return loops.every((loop) => {
    const read = new Set(buffersOf(Object.values(loop.args)));
    const needed = read.size + own.size + otherProducts + scalarsAndPartials;
    return needed <= backend.capabilities.arraysPerCall && ![...read].some((buffer) => own.has(buffer));
  });
}
