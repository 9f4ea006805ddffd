import {
  ball,
  box,
  cq,
  emopsp,
  feasibility,
  halfSpace,
  type Method,
  type Problem,
  parallelProjection,
  type Result,
  solve,
  splitFeasibility,
} from 'halfspace';
import type { Context, Outcome } from '../shell/protocol.js';
import { startOf } from '../shell/start.js';
import { inequalityOf, type Scene } from './scene.js';

export interface PathsInput extends Scene {
  relaxation: number;
}

export interface Path extends Pick<Result, 'status' | 'iterations'> {
  points: number[][];
}

export interface Paths extends Outcome {
  paths: Path[];
}

const TOLERANCE = 1e-3;
const MOST_STEPS = 150;

/** Always on the CPU, which reports every step of so small a problem. */
export async function paths(input: PathsInput, { options, report }: Context): Promise<Paths> {
  const { start, relaxation } = input;
  const discs = input.discs.map(ball);
  const rows = input.halfPlanes.map(inequalityOf);
  const all = feasibility({ sets: [...rows.map(halfSpace), ...discs] });
  const output = {
    A: rows.map(({ normal }) => normal),
    sets: [box({ upper: rows.map(({ offset }) => offset) })],
  };
  const runs: [Problem, Method][] = [
    [all, emopsp({ block: 'next-violated', blockSize: 1, relaxation })],
    [all, parallelProjection()],
    [all, emopsp({ relaxation })],
    [splitFeasibility({ sets: discs, outputs: [output] }), cq({ strings: 'sequential' })],
  ];
  const common = { backend: 'cpu', signal: options.signal, x0: start, tolerance: TOLERANCE } as const;

  const found: Path[] = [];
  const stages: Result['stages'] = [];
  for (const [series, [problem, method]] of runs.entries()) {
    report(await startOf(problem, start), series);
    const iterates: Promise<Float64Array>[] = [];
    const result = await solve(problem, {
      ...{ ...common, method, maxIterations: MOST_STEPS },
      onProgress(progress) {
        iterates.push(progress.x());
        report(progress, series);
      },
    });
    const points = [start, ...(await Promise.all(iterates))].map((x) => [...x]);
    found.push({ status: result.status, iterations: result.iterations, points });
    stages.push(...result.stages);
  }
  // A method that runs out of steps says nothing about the sets. The automatic choice does.
  const verdict = await solve(all, common);
  const arrived = found.filter(({ status }) => status === 'solved').length;
  return {
    status: verdict.status,
    message:
      verdict.status === 'solved'
        ? `${arrived} of ${runs.length} methods came within ${TOLERANCE} of every set.`
        : verdict.message,
    stages: [...stages, ...verdict.stages],
    paths: found,
  };
}
