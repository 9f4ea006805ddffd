import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Runs another entry of the benchmarks' bundle, and gives the JSON that it prints, or why there is none. */
export function inChild<T>(
  entry: string,
  args: readonly (string | number)[],
  seconds = 600,
  env = process.env,
): T | string {
  const script = fileURLToPath(new URL(`${entry}.js`, import.meta.url));
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [script, ...args.map(String)], {
    env,
    encoding: 'utf8',
    timeout: 1000 * seconds,
    killSignal: 'SIGKILL',
  });
  if (status === 0) return JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
  if (error) return `over ${seconds} s`;
  return /memory|OOM/i.test(stdout + stderr)
    ? 'out of memory'
    : `failed: ${stderr
        .trim()
        .split('\n')
        .find((line) => /Error/.test(line))}`;
}
