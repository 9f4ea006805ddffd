/** The little of the WebAssembly binary format that formulas need (core specification 2.0, chapter 5). */

export type Code = number | readonly Code[];

export const Type = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;

/** Unsigned LEB128. */
function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function flatten(code: Code): number[] {
  return typeof code === 'number' ? [code] : code.flatMap(flatten);
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list([...new TextEncoder().encode(name)]);
/** Alignment 2³, offset 0. */
const MEMORY_ARGUMENT = [3, 0];

export const local = {
  get: (index: number): Code => [0x20, unsigned(index)],
  set: (index: number, value: Code): Code => [value, 0x21, unsigned(index)],
};

export const i32 = {
  /** From 0 to 63, which take one byte. */
  constant: (value: number): Code => [0x41, value],
  add: (a: Code, b: Code): Code => [a, b, 0x6a],
  multiply: (a: Code, b: Code): Code => [a, b, 0x6c],
  divide: (a: Code, b: Code): Code => [a, b, 0x6e],
  less: (a: Code, b: Code): Code => [a, b, 0x49],
};

export const control = {
  if: (condition: Code, body: Code): Code => [condition, 0x04, 0x40, body, 0x0b],
  /** loop { if (condition) { body; continue } } */
  while: (condition: Code, body: Code): Code => [0x03, 0x40, control.if(condition, [body, 0x0c, 1]), 0x0b],
};

/** Pairs of f64. */
export const pair = {
  operate: (opcode: number, ...args: Code[]): Code => [args, 0xfd, unsigned(opcode)],
  constant: (value: number): Code => {
    const bytes = new DataView(new ArrayBuffer(8));
    bytes.setFloat64(0, value, true);
    const lane = [...new Uint8Array(bytes.buffer)];
    return [pair.operate(0x0c), lane, lane];
  },
  splat: (value: Code): Code => pair.operate(0x14, value),
  swap: (value: Code): Code => [
    pair.operate(0x0d, value, value),
    Array.from({ length: 16 }, (_, i) => i ^ 8),
  ],
  load: (address: Code): Code => [pair.operate(0x00, address), MEMORY_ARGUMENT],
  store: (address: Code, value: Code): Code => [pair.operate(0x0b, address, value), MEMORY_ARGUMENT],
  loadSplat: (address: Code): Code => [pair.operate(0x0a, address), MEMORY_ARGUMENT],
  storeFirst: (address: Code, value: Code): Code => [pair.operate(0x5b, address, value), MEMORY_ARGUMENT, 0],
};

export interface Procedure {
  name: string;
  parameters: readonly number[];
  locals: readonly number[];
  body: Code;
}

/** A module that imports `env.memory` and exports one procedure. */
export function encodeModule(procedure: Procedure, sharedMemory: boolean): Uint8Array<ArrayBuffer> {
  const { name, parameters, locals, body } = procedure;
  const section = (id: number, item: Code): Code => [id, sized(list([item]))];
  const limits = sharedMemory ? [0x03, 0, unsigned(65_536)] : [0x00, 0];
  return Uint8Array.from(
    flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, [0x60, list(parameters), list([])]),
      section(2, [text('env'), text('memory'), 0x02, limits]),
      section(3, 0),
      section(7, [text(name), 0x00, 0]),
      section(10, sized([list(locals.map((type) => [1, type])), body, 0x0b])),
    ]),
  );
}
