/** Everything that a formula can do, with its WGSL and its WebAssembly SIMD instruction side by side. */
import { exp, log, type Routine } from './elementary.js';

/** A truth is a bool in WGSL and a lane mask in WebAssembly. The parser converts to and from numbers. */
export type ValueType = 'number' | 'truth';

export interface Operation {
  readonly takes: readonly ValueType[];
  readonly gives: ValueType;
  readonly wgsl: (...args: string[]) => string;
  /** The opcode after the SIMD prefix, or the code that stands in for one. */
  readonly simd: number | Routine;
}

function infix(symbol: string, simd: number, takes: ValueType, gives: ValueType): Operation {
  return { takes: [takes, takes], gives, simd, wgsl: (a, b) => `(${a} ${symbol} ${b})` };
}

function builtIn(
  name: string,
  simd: Operation['simd'],
  arity: number,
  type: ValueType = 'number',
): Operation {
  return {
    takes: Array(arity).fill(type),
    gives: type,
    simd,
    wgsl: (...args) => `${name}(${args.join(', ')})`,
  };
}

export const OPERATIONS: Readonly<Record<string, Operation>> = {
  '+': infix('+', 0xf0, 'number', 'number'),
  '-': infix('-', 0xf1, 'number', 'number'),
  '*': infix('*', 0xf2, 'number', 'number'),
  '/': infix('/', 0xf3, 'number', 'number'),
  '==': infix('==', 0x47, 'number', 'truth'),
  '!=': infix('!=', 0x48, 'number', 'truth'),
  '<': infix('<', 0x49, 'number', 'truth'),
  '>': infix('>', 0x4a, 'number', 'truth'),
  '<=': infix('<=', 0x4b, 'number', 'truth'),
  '>=': infix('>=', 0x4c, 'number', 'truth'),
  '&&': infix('&', 0x4e, 'truth', 'truth'),
  '||': infix('|', 0x50, 'truth', 'truth'),
  not: builtIn('!', 0x4d, 1, 'truth'),
  negate: builtIn('-', 0xed, 1),
  abs: builtIn('abs', 0xec, 1),
  sqrt: builtIn('sqrt', 0xef, 1),
  // Beyond 88, WGSL may give anything.
  exp: { ...builtIn('exp', exp, 1), wgsl: (x) => `exp(clamp(${x}, -104f, 88f))` },
  log: builtIn('log', log, 1),
  // pmin and pmax: one machine instruction each, and a NaN in the first argument survives.
  min: builtIn('min', 0xf6, 2),
  max: builtIn('max', 0xf7, 2),
  choose: {
    takes: ['number', 'number', 'truth'],
    gives: 'number',
    simd: 0x52,
    wgsl: (yes, no, condition) => `select(${no}, ${yes}, ${condition})`,
  },
};

export interface Reduction {
  readonly combine: Operation;
  readonly identity: number;
}

export const REDUCTIONS: Readonly<Record<string, Reduction>> = {
  sum: { combine: OPERATIONS['+'], identity: 0 },
  largest: { combine: OPERATIONS.max, identity: -Infinity },
  smallest: { combine: OPERATIONS.min, identity: Infinity },
};
