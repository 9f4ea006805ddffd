/** Makes kernels of passes, once each, and calls of those kernels. */
import entriesWgsl from '../../../shaders/entries.wgsl?raw';
import type { Call, Kernel } from '../../backend/kernel.js';
import type { Handle } from '../../backend/memory.js';
import { cached, lazy } from '../../common/cache.js';
import type { Pass } from './pass.js';
import { passToProcedure } from './wasm.js';
import { encodeModule } from './wasm-binary.js';
import { parameterOf, passToWgsl } from './wgsl.js';

const ENTRIES: Kernel = { name: 'entries', parameters: { entries: 'count' }, wgsl: entriesWgsl };

/** The plain loop, which works out no product. */
export function overEntries(entries: number, groups: number): Call {
  return { kernel: ENTRIES, args: { entries }, groups };
}

const LED: Kernel = { ...ENTRIES, parameters: { entries: 'count', partials: 'count' } };

/** The same for a pass with a lead, which merges this many partial totals. */
export function overEntriesAfter(partials: number, entries: number, groups: number): Call {
  return { kernel: LED, args: { entries, partials }, groups };
}

const kernels = new WeakMap<Pass, Map<string | undefined, Kernel>>();

function kernelOf(pass: Pass, loop: Kernel): Kernel {
  const name = [loop.name, ...pass.stores].join('_');
  const operands = pass.roles().map(([operand, role]) => [parameterOf(operand), role]);
  const wgsl = lazy(() => passToWgsl(pass, loop.wgsl ?? ''));
  return {
    name,
    parameters: { ...Object.fromEntries(operands), ...loop.parameters },
    get wgsl(): string {
      return wgsl();
    },
    wasm: loop === ENTRIES ? (shared) => encodeModule(passToProcedure(pass, name), shared) : undefined,
  };
}

/** A call that runs `pass` inside `loop`, whose kernel defines `traverse` in place of `main`. */
export function callPass(pass: Pass, loop: Call, operands: Readonly<Record<string, Handle | number>>): Call {
  const byLoop = cached(kernels, pass, () => new Map<string | undefined, Kernel>());
  const kernel = cached(byLoop, loop.kernel.wgsl, () => kernelOf(pass, loop.kernel));
  const args = { ...loop.args };
  for (const name of pass.names) if (name in operands) args[parameterOf(name)] = operands[name];
  return { kernel, args, groups: loop.groups };
}
