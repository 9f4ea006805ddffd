/** Vectors that are never stored on WebGPU: a product forms each entry as it needs it. */
import type { Backend } from '../backend/backend.js';
import type { Call, Role, Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { compute, type Stored, usedIn } from './compute.js';
import { parse } from './formula/parse.js';
import { termToWgsl } from './formula/wgsl.js';
import { scratch } from './scratch.js';

export interface Expression {
  readonly kind: 'expression';
  readonly length: number;
  readonly operands: Readonly<Record<string, Stored>>;
  /** The right side of one line of a formula. */
  readonly text: string;
}

/** What an operator is applied to. */
export type Input = Vector | Expression;

export function expression(offered: Readonly<Record<string, Stored>>, text: string): Expression {
  const operands = usedIn(text, offered);
  const vector = Object.values(operands).find(
    (value) => typeof value === 'object' && value.kind === 'vector',
  );
  if (typeof vector !== 'object') throw new TypeError(`The expression ${text} involves no vector`);
  return { kind: 'expression', length: vector.length, operands, text };
}

/** The input as a vector, and the calls that must first fill it. */
export function materialise(backend: Backend, input: Input): [vector: Vector, fill: Step] {
  if (input.kind === 'vector') return [input, []];
  const entry = scratch(backend, 'input', input.length);
  return [entry, compute(backend, { ...input.operands, entry }, `entry = ${input.text}`)];
}

/** The WGSL function `input(j)`, with the parameters and arguments that it adds to a kernel. */
export function inputToWgsl(input: Input): {
  wgsl: string;
  parameters: Record<string, Role>;
  args: Call['args'];
} {
  const { operands, text } = input.kind === 'vector' ? expression({ input }, 'input') : input;
  const parameters: Record<string, Role> = {};
  const args: Record<string, Stored> = {};
  const body = termToWgsl(parse(`entry = ${text}`)[0].value, (name) => {
    const operand = operands[name];
    if (operand === undefined) throw new ReferenceError(`A formula uses ${name}, which is not defined`);
    const parameter = `input_${name}`;
    args[parameter] = operand;
    parameters[parameter] = typeof operand === 'number' ? 'real' : 'in';
    if (typeof operand === 'number') return `${parameter}()`;
    return `${parameter}(${operand.kind === 'vector' ? 'j' : '0'})`;
  });
  return { wgsl: `fn input(j: u32) -> f32 { return ${body}; }`, parameters, args };
}
