import type { Backend } from '../backend/backend.js';

/** Numbers for formulas: a share that is mere rounding, and a size that stands for no finite number. */
export function limitsOf({ capabilities }: Backend): Record<'noise' | 'huge', number> {
  return { noise: 4 * capabilities.epsilon, huge: capabilities.isSinglePrecision ? 1e36 : 1e300 };
}
