/** Where the calling thread spends a solve, by sampling. A sample belongs to the first phase with a function on its stack. */
import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';

const PHASES: readonly (readonly [name: string, functions: RegExp])[] = [
  ['copy', /^storeRows$/],
  ['input', /^(linearSystem|splitFeasibility|logistic|parallelBeam|toSinogram|ReconstructionTask)$/],
  ['upload', /^(uploadShards|transposeOnDevice)$/],
  ['scaling', /^(equilibrate|measureRows|squaredColumns|naturalUnits|get isSuspect|unitsOf|squaredNorm)$/],
  ['checks', /^(check|Gauge)$/],
  ['garbage', /^\(garbage collector\)$/],
];

/** The share of the time in each phase, and in `steps`, which is all the rest. */
export async function sharesOfPhases(action: () => Promise<unknown>): Promise<Record<string, number>> {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.setSamplingInterval', { interval: 250 });
  await session.post('Profiler.start');
  await action();
  const { nodes } = (await session.post('Profiler.stop')).profile;
  session.disconnect();

  const byId = new Map(nodes.map((node) => [node.id, node]));
  const hits = new Array<number>(PHASES.length + 1).fill(0);
  const visit = ({ callFrame, hitCount = 0, children = [] }: Profiler.ProfileNode, outer: number): void => {
    if (callFrame.url.startsWith('node:inspector')) return;
    const own = PHASES.findIndex(([, functions]) => functions.test(callFrame.functionName));
    const phase = own < 0 ? outer : Math.min(own, outer);
    hits[phase] += hitCount;
    for (const child of children) visit(byId.get(child) as Profiler.ProfileNode, phase);
  };
  visit(nodes[0], PHASES.length);
  const total = hits.reduce((sum, count) => sum + count);
  return Object.fromEntries(hits.map((count, k) => [PHASES[k]?.[0] ?? 'steps', count / total]));
}
