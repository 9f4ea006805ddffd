/**
 * Turns a call into a whole shader. A kernel reaches its arrays through generated accessors, so that
 * slices work everywhere, and arguments that share an allocation share one binding.
 */
import entry from '../../../shaders/entry.wgsl?raw';
import sharedGates from '../../../shaders/shared-gates.wgsl?raw';
import { BackendError } from '../../common/errors.js';
import type { Call, Role } from '../kernel.js';
import type { Handle } from '../memory.js';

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
    const type = role === 'count' || role === 'indices' ? 'u32' : 'f32';
    const word = `constants[${slot >> 2}][${slot & 3}]`;
    if (typeof value === 'number') {
      if (role === 'real') constants.setFloat32(4 * slot, saturate(value), true);
      else constants.setUint32(4 * slot, value, true);
      return `fn ${name}() -> ${type} { return bitcast<${type}>(${word}); }`;
    }
    constants.setUint32(4 * slot, value.offset, true);
    let index = bindings.findIndex(({ buffer }) => buffer === value.buffer);
    if (index < 0) index = bindings.push({ buffer: value.buffer, type, written: false }) - 1;
    bindings[index].written ||= role === 'out';
    const element = `buffer${index}[${word} + i]`;
    const setter = role === 'out' ? `\nfn set_${name}(i: u32, value: f32) { ${element} = value; }` : '';
    return `fn ${name}(i: u32) -> ${type} { return ${element}; }${setter}`;
  });

  const writesGate = slots.some(
    ([, role, value]) =>
      role === 'out' && typeof value !== 'number' && gates.some((gate) => contains(value, gate)),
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

function contains(array: Handle, { buffer, offset }: Handle): boolean {
  return array.buffer === buffer && array.offset <= offset && offset < array.offset + array.length;
}

const LARGEST_F32 = 3.4028234e38;

/** WGSL may assume that no value is infinite. */
export function saturate(value: number): number {
  return Math.max(-LARGEST_F32, Math.min(value, LARGEST_F32));
}
