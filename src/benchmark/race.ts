/** Races the back ends on the main jobs, and holds each answer against the CPU's. */
import { messageOf } from '../common/errors.js';
import type { Progress, Result, SolveOptions, Stage, Status } from '../index.js';
import { JOBS, type Job, type Trial, USUAL_NONZEROS } from './jobs.js';
import { namesSoftware, time } from './measure.js';

export type Lane = NonNullable<SolveOptions['backend']>;

/** A software adapter gets through this in seconds. */
export const SMALL_NONZEROS = 20_000;
export const SMALL_RACE: RaceSettings = { nonzeros: SMALL_NONZEROS, repeatMs: 50 };
/** A faulty device must not hold up the report. */
const TIME_LIMIT = 120;

export interface RaceSettings extends Pick<SolveOptions, 'threads' | 'signal'> {
  /** The name of the WebGPU adapter. Without one, WebGPU does not start. */
  adapter?: string;
  /** Default: all that the machine has. */
  lanes?: readonly Lane[];
  /** Default: the usual size, or the small one with a software adapter. */
  nonzeros?: number;
  jobs?: readonly Job[];
  /** How long each run is repeated after its first time. Default 1000. */
  repeatMs?: number;
  /** Hears only first runs, so that it costs the repeats nothing. */
  onProgress?(progress: Progress, job: string, lane: Lane): void;
}

/** One job on one back end. */
export interface Lap {
  job: string;
  nonzeros: number;
  /** The one that was asked for. `stages` tells what did the work. */
  backend: Lane;
  status: Status | 'error';
  message: string;
  /** Whether this is an answer, and alike to the CPU's. */
  agrees: boolean;
  stages: Stage[];
  /** The first run, which may compile code and start threads. */
  firstMs?: number;
  /** The median of the repeats, if there were any, or else the first run. */
  ms?: number;
}

type Outcome = Omit<Lap, 'job' | 'nonzeros' | 'backend'>;

/** Gives each lap as it ends. A lap that is aborted is left out, and is the last. */
export async function* raceBackends(settings: RaceSettings): AsyncGenerator<Lap> {
  const { adapter, jobs = JOBS, signal } = settings;
  const { nonzeros = namesSoftware(adapter) ? SMALL_NONZEROS : USUAL_NONZEROS } = settings;
  const lanes: readonly Lane[] = settings.lanes ?? (adapter ? ['cpu', 'webgpu', 'auto'] : ['cpu', 'auto']);
  for (const { name: job, prepare } of jobs) {
    const runLap = lapsOf(job, prepare(nonzeros), settings);
    for (const backend of lanes) {
      const outcome = await runLap(backend).catch(failure);
      if (signal?.aborted) return;
      yield { job, nonzeros, backend, ...outcome };
    }
  }
}

/** One fault must not cost the figures of the other laps. */
function failure(error: unknown): Outcome {
  return { status: 'error', message: messageOf(error), agrees: false, stages: [] };
}

function lapsOf(job: string, trial: Trial, settings: RaceSettings): (backend: Lane) => Promise<Outcome> {
  const { adapter, threads, signal, repeatMs = 1000, onProgress } = settings;
  const run = (options: SolveOptions): Promise<Result> =>
    trial.run({ threads, signal, timeLimit: TIME_LIMIT, ...options });
  let reference: Result | undefined;
  return async (backend) => {
    const watched = { backend, onProgress: onProgress && ((now: Progress) => onProgress(now, job, backend)) };
    const first = await time(() => run(watched), 0);
    // A software adapter is slow, and its times tell nothing.
    const isOnce = repeatMs === 0 || signal?.aborted || (backend === 'webgpu' && namesSoftware(adapter));
    const last = isOnce ? first : await time(() => run({ backend }), repeatMs);
    reference ??= backend === 'cpu' ? first.value : await run({ backend: 'cpu' });
    const onCpu = reference;
    const wrong = [first.value, last.value].find((result) => !trial.agree(result, onCpu));
    const { status, message, stages } = wrong ?? last.value;
    return { status, message, agrees: !wrong, stages, firstMs: first.ms, ms: last.ms };
  };
}
