import {
  cimmino,
  csr,
  halpernPdhg,
  linearSystem,
  type Result,
  relaxation,
  type Stage,
  solve,
  surrogateBasic,
  surrogateSequential,
} from 'halfspace';
import { planted } from '../../../src/benchmark/planted.js';
import type { Context, Outcome } from '../../shell/protocol.js';
import { startOf } from '../../shell/start.js';
import { ENTRANTS, SIZES } from './field.js';

export interface RaceInput {
  size: keyof typeof SIZES;
  timeLimit: number;
}

export interface Finish extends Pick<Result, 'status' | 'iterations' | 'residual' | 'stages'> {
  /** The place in `ENTRANTS`. */
  entrant: number;
  /** Of the whole call: validation, upload, steps and the f64 check. */
  seconds: number;
}

const METHODS = { surrogateSequential, surrogateBasic, halpernPdhg, cimmino, relaxation };
const WARM_UP = { ...SIZES.small, rows: 3000, cols: 1500 };

export async function race(
  { size, timeLimit }: RaceInput,
  { options, send, report }: Context<Finish>,
): Promise<Outcome> {
  const { signal } = options;
  const [small, system] = [WARM_UP, SIZES[size]].map((shape) => planted(shape));
  const problemOf = ({ A, upper } = system) => linearSystem({ A: csr(A), upper });
  const hasWebGpu = Boolean(await navigator.gpu?.requestAdapter());
  const origin = await startOf(problemOf());
  const stages: Stage[] = [];
  let [started, solved] = [0, 0];
  for (const [entrant, { method, backend }] of ENTRANTS.entries()) {
    if (backend === 'webgpu' && !hasWebGpu) continue;
    const common = { method: METHODS[method](), backend, signal };
    // So that the race times the methods, and not the compilers.
    await solve(problemOf(small), { ...common, maxIterations: 16 });
    if (signal.aborted) break;
    report(origin, entrant);
    const start = performance.now();
    const clock = (): number => (performance.now() - start) / 1000;
    const result = await solve(problemOf(), {
      ...{ ...common, timeLimit },
      onProgress: (progress) => report({ ...progress, seconds: clock() }, entrant),
    });
    const { status, iterations, residual } = result;
    send({ entrant, status, iterations, residual, stages: result.stages, seconds: clock() });
    stages.push(...result.stages);
    started++;
    if (status === 'solved') solved++;
  }
  const message = `${solved} of ${started} runs met every row to 1e-6, checked in f64.`;
  return { status: signal.aborted ? 'aborted' : solved > 0 ? 'solved' : 'time-limit', message, stages };
}
