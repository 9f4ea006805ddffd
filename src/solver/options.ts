import { InputError } from '../common/errors.js';
import { type Foreign, vetFields } from '../common/fields.js';
import {
  checkBoolean,
  checkChoice,
  checkCount,
  checkFunction,
  checkNonNegative,
  checkNumber,
  checkObject,
  checkOptions,
  show,
  toFinite,
} from '../common/validate.js';
import type { Method, Problem, RunOptions, SolveOptions, Start } from './contracts.js';

export const DEFAULT_TOLERANCE = 1e-6;
const MOST_THREADS = 256;

export const RUN_OPTIONS: readonly (keyof RunOptions)[] = [
  'tolerance',
  'x0',
  'warmStart',
  'maxIterations',
  'timeLimit',
  'signal',
  'onProgress',
];

/** Those of a job that chooses its own methods. */
export const JOB_OPTIONS: readonly (keyof SolveOptions)[] = ['backend', 'device', 'threads', ...RUN_OPTIONS];

export function checkTolerance(tolerance: unknown): number {
  return checkNonNegative('tolerance', tolerance);
}

export function checkSolveArguments(problem: Problem, options: SolveOptions): void {
  if (typeof problem?.prepare !== 'function') {
    throw new InputError(
      'problem',
      `must come from a constructor such as linearSystem, but is ${show(problem)}`,
    );
  }
  warningsOf(problem);
  checkOptions(options, ['method', 'vertex', ...JOB_OPTIONS]);
  if (options.vertex !== undefined && checkBoolean('vertex', options.vertex) && !problem.toVertex)
    throw new InputError(
      'vertex',
      'can be had only of a linearProgram with no Q; for a system, give a cost of zeros',
    );
  if (options.method !== undefined) checkMethod(options.method, problem);
  checkRunOptions(options);
}

const TOO_LATE: Foreign = [
  /^(subjectto|over|sets|outputs|constraints|x?(lower|upper)|[ab]eq|cost|sense|[fgq]|integers?|integrality)$/,
  'a problem cannot be added to once it is made, so give it to the constructor',
];

/** Those of its constructor, and of any fields that were added to it later. Throws on one that would change it. */
export function warningsOf(problem: Problem): string[] {
  const passengers = ['kind', 'prepare', 'strategy', 'toVertex', 'warnings'];
  const form = { owner: 'solve', fields: [], passengers, foreign: [TOO_LATE] };
  return [...(problem.warnings ?? []), ...vetFields(problem, form)];
}

/** The values of all options that mean the same for every problem. */
export function checkRunOptions(options: SolveOptions): void {
  const { backend, device, threads, tolerance, maxIterations, timeLimit, signal, onProgress } = options;
  if (backend !== undefined) checkChoice('backend', backend, ['auto', 'cpu', 'webgpu']);
  if (device !== undefined && typeof device?.createComputePipeline !== 'function') {
    throw new InputError('device', `must be a GPUDevice, but is ${show(device)}`);
  }
  if (threads !== undefined) checkCount('threads', threads, 1, MOST_THREADS);
  if (tolerance !== undefined) checkTolerance(tolerance);
  const isCount = (n: number): boolean => n >= 0 && Math.floor(n) === n;
  if (maxIterations !== undefined)
    checkNumber('maxIterations', maxIterations, 'a whole number of at least 0', isCount);
  if (timeLimit !== undefined)
    checkNumber('timeLimit', timeLimit, 'at least 0 seconds', (seconds) => seconds >= 0);
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw new InputError('signal', `must be an AbortSignal, but is ${show(signal)}`);
  }
  if (onProgress !== undefined) checkFunction('onProgress', onProgress);
}

export function checkIsMethod(method: Method): void {
  if (typeof method?.start !== 'function') {
    throw new InputError(
      'method',
      `must be what a call such as surrogateBasic() returns, but is ${show(method)}`,
    );
  }
}

function checkMethod(method: Method, { kind }: Problem): void {
  checkIsMethod(method);
  if (!method.problems.includes(kind)) {
    throw new InputError('method', `${method.id} solves a ${method.problems.join(' or ')}, not a ${kind}`);
  }
}

/** A copy of the point that the options start from. */
export function startingPoint({ x0, warmStart }: Start, dimension: number): Float64Array {
  if (warmStart === undefined) {
    return x0 === undefined ? new Float64Array(dimension) : toFinite('x0', x0, dimension).slice();
  }
  if (x0 !== undefined) throw new InputError('warmStart', 'cannot be given together with x0');
  checkObject('warmStart', warmStart);
  return toFinite('warmStart.x', warmStart.x, dimension).slice();
}
