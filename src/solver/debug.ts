import type { Call } from '../backend/kernel.js';
import type { Handle } from '../backend/memory.js';
import { amended } from '../common/cache.js';
import type { Values } from '../kernels/formula/evaluate.js';
import { evaluate } from '../kernels/formula/evaluate.js';
import { parse } from '../kernels/formula/parse.js';
import type { Method } from './contracts.js';

/** The method on the CPU, with its formulas run one line at a time. It throws at the line where a value stops being finite. */
export function inDebugMode<Family extends string>(method: Method<Family>): Method<Family> {
  return {
    ...method,
    cpuOnlyFor: () => 'Debug mode',
    start: (task, backend, ...rest) => method.start(task, amended(backend, { interpret }), ...rest),
  };
}

function interpret(formula: string, args: Call['args']): Call {
  const arrays = Object.keys(args).filter((name) => typeof args[name] !== 'number');
  const assigned = new Set(parse(formula).map(({ target }) => target));
  const host = (...views: Float64Array[]): void => {
    const values = { ...args } as Values;
    for (const [k, name] of arrays.entries())
      values[name] = (args[name] as Handle).kind === 'scalar' ? views[k][0] : views[k];
    const after = evaluate(formula, values, { finite: true });
    // Two operands may share their memory, so only those that are assigned are written.
    for (const [k, name] of arrays.entries()) {
      const value = after[name];
      if (assigned.has(name)) views[k].set(typeof value === 'number' ? [value] : value);
    }
  };
  const parameters = Object.fromEntries(arrays.map((name) => [name, 'out' as const]));
  return { kernel: { name: 'formula', parameters, host }, args, groups: 1 };
}
