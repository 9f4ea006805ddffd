import { cimmino, linearSystem, type Result, solve } from '../index.js';

/** Names the adapter by solving on it, and rejects if there is none. */
export const probe = (): Promise<Result> =>
  solve(linearSystem({ A: [[1]], upper: -1 }), { backend: 'webgpu', method: cimmino() });
