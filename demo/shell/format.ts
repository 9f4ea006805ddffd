import type { Stage } from 'halfspace';

export const rounded = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const duration = (seconds: number): string =>
  seconds < 1 ? `${rounded(1000 * seconds, 2)}\u00a0ms` : `${rounded(seconds)}\u00a0s`;

export const backendName = (backend: Stage['backend']): string => (backend === 'cpu' ? 'CPU' : 'WebGPU');

export function hardwareOf({ backend, adapter, threads = 1 }: Stage): string {
  return `${backendName(backend)}, ${adapter ?? counted(threads, 'thread')}`;
}
