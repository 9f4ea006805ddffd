/** The words for a race of back ends, which the command and the demo share. */
import { adapterCaveat, namesSoftware, type Row, toMarkdown } from './measure.js';
import type { Lap } from './race.js';

export interface Setup {
  machine: string;
  runtime: string;
  adapter?: string;
}

/** A software adapter is never shown as a GPU. */
export function placeOf({ stages }: Lap): string {
  const places = stages.map(({ backend, adapter, threads = 1 }) => {
    if (backend === 'cpu') return `CPU, ${threads} thread${threads === 1 ? '' : 's'}`;
    return namesSoftware(adapter) ? 'software adapter' : 'GPU';
  });
  return places.filter((place, k) => place !== places[k - 1]).join(', then ');
}

export function answerOf({ status, agrees }: Lap): string {
  if (agrees) return 'agrees';
  return status === 'error' ? 'FAILED' : `DISAGREES (${status})`;
}

export function verdictOf(laps: readonly Lap[]): string {
  const wrong = laps.filter(({ agrees }) => !agrees).length;
  if (wrong > 0) return `${wrong} of ${laps.length} runs FAILED OR DISAGREE with the CPU's answer.`;
  return `All ${laps.length} answers agree.`;
}

function rowOf(lap: Lap): Row {
  const { job, nonzeros, backend, stages, firstMs = '', ms = '' } = lap;
  const steps = stages.reduce((sum, { iterations }) => sum + iterations, 0);
  return { job, nonzeros, backend, 'ran on': placeOf(lap), steps, firstMs, ms, answer: answerOf(lap) };
}

/** Markdown, for a person to copy. */
export function reportOf({ machine, runtime, adapter }: Setup, laps: readonly Lap[]): string {
  const faults = laps.filter(({ agrees }) => !agrees);
  const notes = [
    `**${verdictOf(laps)}**`,
    '',
    ...[
      ...faults.map(({ job, backend, message }) => `${job}, on ${backend}: ${message}`),
      `Machine: ${machine}`,
      `Runtime: ${runtime}`,
      `WebGPU adapter: ${adapter ?? 'none was used'}`,
      ...adapterCaveat(adapter),
      ...new Set(laps.flatMap(({ stages }) => stages.flatMap(({ note }) => note ?? []))),
      'Times go from bare arrays to a checked result. firstMs also compiles; ms is the median of the repeats, if any.',
    ].map((note) => `- ${note}`),
  ];
  return toMarkdown({ title: 'halfspace: the main jobs on each back end', rows: laps.map(rowOf), notes });
}
