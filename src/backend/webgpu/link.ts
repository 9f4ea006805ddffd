/**
 * Turns a call into a whole shader. A kernel reaches its arrays through generated accessors, so that
 * slices work everywhere, and arguments that share an allocation share one binding.
 */

import entry from '../../../shaders/entry.wgsl?raw';
import sharedGates from '../../../shaders/shared-gates.wgsl?raw';
import { BackendError } from '../../common/errors.js';
import type { Call, Role } from '../kernel.js';
import type { Handle } from '../memory.js';
import { overlap } from '../memory.js';

export const WORKGROUP_SIZE = 64;

const TEAMWORK = /Barrier|workgroupUniformLoad|subgroupShuffle/;
/** Most kernels need no barrier at all. */
const OWN_GATES = 'fn mayRun(lane: u32) -> bool { return gatesAreOpen(); }';

export interface Binding {
  buffer: number;
  type: 'f32' | 'u32';
  written: boolean;
}

export interface Linked {
  code: string;
  /** Storage bindings 1, 2, ... */
  bindings: Binding[];
  /** The uniform at binding 0: each constant, and the offset of each array. */
  constants: ArrayBuffer;
}

export function link({ kernel, args, gates = [] }: Call): Linked {
  if (!kernel.wgsl) throw new BackendError(`The kernel ${kernel.name} has no WGSL form.`);
  const slots: (readonly [name: string, role: Role, value: Handle | number])[] = [
    ...Object.entries(kernel.parameters).map(([name, role]) => [name, role, args[name]] as const),
    ...gates.map((gate, i) => [`gate${i}`, 'in', gate] as const),
  ];
  const constants = new DataView(new ArrayBuffer(16 * Math.ceil(slots.length / 4)));
  const bindings: Binding[] = [];

  const accessors = slots.map(([name, role, value], slot) => {
    const type = role === 'count' || role === 'indices' || role === 'outIndices' ? 'u32' : 'f32';
    const isWritten = role === 'out' || role === 'outIndices';
    const word = `constants[${slot >> 2}][${slot & 3}]`;
    if (typeof value === 'number') {
      if (role === 'real') constants.setFloat32(4 * slot, saturate(value), true);
      else constants.setUint32(4 * slot, value, true);
      return `fn ${name}() -> ${type} { return bitcast<${type}>(${word}); }`;
    }
    constants.setUint32(4 * slot, value.offset, true);
    let index = bindings.findIndex(({ buffer }) => buffer === value.buffer);
    if (index < 0) index = bindings.push({ buffer: value.buffer, type, written: false }) - 1;
    bindings[index].written ||= isWritten;
    const element = `buffer${index}[${word} + i]`;
    const setter = isWritten ? `\nfn set_${name}(i: u32, value: ${type}) { ${element} = value; }` : '';
    return `fn ${name}(i: u32) -> ${type} { return ${element}; }${setter}`;
  });

  const writesGate = slots.some(
    ([, role, value]) =>
      role === 'out' && typeof value !== 'number' && gates.some((gate) => overlap(value, gate)),
  );
  const code = [
    kernel.wgsl.includes('subgroupShuffle') ? 'enable subgroups;' : '',
    `const WORKGROUP_SIZE = ${WORKGROUP_SIZE}u;`,
    `@group(0) @binding(0) var<uniform> constants: array<vec4u, ${constants.byteLength / 16}>;`,
    ...bindings.map(
      ({ type, written }, i) =>
        `@group(0) @binding(${i + 1}) var<storage, ${written ? 'read_write' : 'read'}> buffer${i}: array<${type}>;`,
    ),
    ...accessors,
    `fn gatesAreOpen() -> bool { return ${gates.map((_, i) => `gate${i}(0) != 0`).join(' && ') || 'true'}; }`,
    gates.length > 0 && (TEAMWORK.test(kernel.wgsl) || writesGate) ? sharedGates : OWN_GATES,
    entry,
    kernel.wgsl,
  ].join('\n');
  return { code, bindings, constants: constants.buffer };
}

const LARGEST_F32 = 3.4028234e38;

/** As `saturate`, for all values. */
export function toSingles(values: ArrayLike<number>): Float32Array {
  const singles = new Float32Array(values);
  for (let i = 0; i < singles.length; i++)
    if (Math.abs(singles[i]) === Infinity) singles[i] = saturate(singles[i]);
  return singles;
}

/** WGSL may assume that no value is infinite. */
export function saturate(value: number): number {
  return Math.max(-LARGEST_F32, Math.min(value, LARGEST_F32));
}
