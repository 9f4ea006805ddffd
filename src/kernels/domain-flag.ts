/**
 * How a built-in function says that a point is outside its domain. On the CPU its gradient is NaN there. WGSL may assume
 * that there is no NaN, and a large value would not survive the scales of Aᵀ, so on WebGPU it raises a flag.
 */
import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Scalar } from '../backend/memory.js';
import { compute } from './compute.js';

/** Steep enough to repel a method that watches no flag. Its cube fits f32. */
const WALL = 1e9;

/** What stands for 1/u, or an entry of X⁻¹, outside the domain. */
export function wallOf({ capabilities }: Backend): number {
  return capabilities.runsOnHost ? Number.NaN : WALL;
}

interface Watch {
  readonly isOutside: Scalar;
  isUsed: boolean;
}

/** That of the step which is being described. So sums, compositions and maps need not pass it on. */
let current: Watch | undefined;

/**
 * The step that `describe` gives, which then also sets `isOutside` to whether any of its gradients was taken outside a
 * domain. On the CPU, or if no function in it has a domain, nothing is added and the flag stays 0.
 */
export function watchingDomain(backend: Backend, isOutside: Scalar, describe: () => Step): Step {
  const outer = current;
  const watch: Watch = { isOutside, isUsed: false };
  current = backend.capabilities.runsOnHost ? undefined : watch;
  try {
    const step = describe();
    return watch.isUsed ? [compute(backend, { isOutside }, 'isOutside = 0'), step] : step;
  } finally {
    current = outer;
  }
}

/** For a function with a domain: the step that raises the flag, if one is watched. It must never clear it. */
export function reportingDomain(raise: (isOutside: Scalar) => Step): Step {
  if (!current) return [];
  current.isUsed = true;
  return raise(current.isOutside);
}
