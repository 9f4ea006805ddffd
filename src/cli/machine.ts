import { availableParallelism, cpus, totalmem } from 'node:os';

export function machineName(): string {
  const processor = cpus()[0]?.model ?? 'an unnamed CPU';
  const memory = Math.round(totalmem() / 2 ** 30);
  return `${processor}, ${availableParallelism()} cores, ${memory} GiB, ${process.platform} ${process.arch}`;
}

/** Deno and Bun also claim a version of Node. */
export function runtimeName(): string {
  const { deno, bun, node } = process.versions;
  if (deno) return `Deno ${deno}`;
  return bun ? `Bun ${bun}` : `Node ${node}`;
}
