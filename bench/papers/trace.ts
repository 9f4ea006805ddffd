import { type Method, type Problem, type SolveOptions, solve } from '../../src/index.js';

/** A paper's own stop rule, on the newest point and the one before. */
export type Rule = (x: Float64Array, last: Float64Array) => boolean;

export const stepLength = (x: Float64Array, last: Float64Array): number =>
  Math.hypot(...x.map((v, j) => v - last[j]));

/**
 * The first step at which each rule holds, or nothing within `most`. A tiny problem reports each of its steps. If the
 * run ends at a point of all the sets, it stays there, so the rules are tried once more with no move.
 */
export async function stepsUntil(
  problem: Problem,
  method: Method,
  x0: readonly number[],
  rules: readonly Rule[],
  most = 15_000,
): Promise<(number | undefined)[]> {
  const points: Promise<Float64Array>[] = [Promise.resolve(Float64Array.from(x0))];
  const { status } = await solve(problem, {
    method,
    x0,
    backend: 'cpu',
    tolerance: 0,
    maxIterations: most,
    onProgress: ({ iterations, x }) => {
      points[iterations] = x();
    },
  });
  const path = await Promise.all(status === 'solved' ? [...points, points[points.length - 1]] : points);
  return rules.map((rule) => {
    const step = path.findIndex((x, k) => k > 0 && rule(x, path[k - 1]));
    return step < 0 ? undefined : step;
  });
}

/** The least count up to `most` that passes, by doubling and bisection. */
export async function firstStep(
  most: number,
  passes: (steps: number) => Promise<boolean>,
): Promise<number | undefined> {
  let [low, high] = [0, 1];
  while (!(await passes(high))) {
    if (high === most) return undefined;
    [low, high] = [high, Math.min(2 * high, most)];
  }
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (await passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The count at the first check whose point is no longer far. A large problem is checked only now and then. */
export async function stepsWhile(
  problem: Problem,
  options: SolveOptions,
  isFar: (x: Float64Array) => boolean,
): Promise<number | undefined> {
  const stopper = new AbortController();
  let reached: number | undefined;
  const { x, iterations } = await solve(problem, {
    ...{ backend: 'cpu', tolerance: 0, signal: stopper.signal, ...options },
    async onProgress({ iterations, x }) {
      if (isFar(await x())) return;
      reached ??= iterations;
      stopper.abort();
    },
  });
  return reached ?? (isFar(x) ? undefined : iterations);
}
