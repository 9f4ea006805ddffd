/** Everything that a formula can do, with its meaning, its WGSL and its WebAssembly SIMD instruction side by side. */
import { exp, log, type Routine } from './elementary.js';

/** A truth is a bool in WGSL and a lane mask in WebAssembly. The parser converts to and from numbers. */
export type ValueType = 'number' | 'truth';

type Plain = (...args: number[]) => number | boolean;

export interface Operation {
  readonly takes: readonly ValueType[];
  readonly gives: ValueType;
  /** What it means, in f64. A truth is 1 or 0. */
  readonly plain: Plain;
  readonly wgsl: (...args: string[]) => string;
  /** The opcode after the SIMD prefix, or the code that stands in for one. */
  readonly simd: number | Routine;
}

function infix(symbol: string, simd: number, takes: ValueType, gives: ValueType, plain: Plain): Operation {
  return { takes: [takes, takes], gives, plain, simd, wgsl: (a, b) => `(${a} ${symbol} ${b})` };
}

function builtIn(
  name: string,
  simd: Operation['simd'],
  arity: number,
  plain: Plain,
  type: ValueType = 'number',
): Operation {
  return {
    takes: Array(arity).fill(type),
    gives: type,
    plain,
    simd,
    wgsl: (...args) => `${name}(${args.join(', ')})`,
  };
}

export const OPERATIONS: Readonly<Record<string, Operation>> = {
  '+': infix('+', 0xf0, 'number', 'number', (a, b) => a + b),
  '-': infix('-', 0xf1, 'number', 'number', (a, b) => a - b),
  '*': infix('*', 0xf2, 'number', 'number', (a, b) => a * b),
  '/': infix('/', 0xf3, 'number', 'number', (a, b) => a / b),
  '==': infix('==', 0x47, 'number', 'truth', (a, b) => a === b),
  '!=': infix('!=', 0x48, 'number', 'truth', (a, b) => a !== b),
  '<': infix('<', 0x49, 'number', 'truth', (a, b) => a < b),
  '>': infix('>', 0x4a, 'number', 'truth', (a, b) => a > b),
  '<=': infix('<=', 0x4b, 'number', 'truth', (a, b) => a <= b),
  '>=': infix('>=', 0x4c, 'number', 'truth', (a, b) => a >= b),
  '&&': infix('&', 0x4e, 'truth', 'truth', (a, b) => a && b),
  '||': infix('|', 0x50, 'truth', 'truth', (a, b) => a || b),
  not: builtIn('!', 0x4d, 1, (a) => !a, 'truth'),
  negate: builtIn('-', 0xed, 1, (a) => -a),
  abs: builtIn('abs', 0xec, 1, Math.abs),
  sqrt: builtIn('sqrt', 0xef, 1, Math.sqrt),
  // Beyond 88, WGSL may give anything.
  exp: { ...builtIn('exp', exp, 1, Math.exp), wgsl: (x) => `exp(clamp(${x}, -104f, 88f))` },
  log: builtIn('log', log, 1, Math.log),
  // pmin and pmax: one machine instruction each, and a NaN in the first argument survives.
  min: builtIn('min', 0xf6, 2, (a, b) => (Number.isNaN(b) ? a : Math.min(a, b))),
  max: builtIn('max', 0xf7, 2, (a, b) => (Number.isNaN(b) ? a : Math.max(a, b))),
  choose: {
    takes: ['number', 'number', 'truth'],
    gives: 'number',
    plain: (yes, no, condition) => (condition ? yes : no),
    simd: 0x52,
    wgsl: (yes, no, condition) => `select(${no}, ${yes}, ${condition})`,
  },
};

export interface Fold {
  readonly combine: Operation;
  readonly identity: number;
}

export const REDUCTIONS: Readonly<Record<string, Fold>> = {
  sum: { combine: OPERATIONS['+'], identity: 0 },
  largest: { combine: OPERATIONS.max, identity: -Infinity },
  smallest: { combine: OPERATIONS.min, identity: Infinity },
};
