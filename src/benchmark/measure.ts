export type Row = Record<string, string | number>;

export interface Table {
  title: string;
  rows: Row[];
  notes: string[];
}

export interface Timed<T> {
  /** The median. */
  ms: number;
  /** The first run alone, which may compile code and start threads. */
  firstMs: number;
  value: T;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Runs `action` up to 15 times, or fewer once `budgetMs` are spent. */
export async function time<T>(action: () => T | Promise<T>, budgetMs = 3000): Promise<Timed<T>> {
  const times: number[] = [];
  for (let spent = 0; ; ) {
    const began = performance.now();
    const value = await action();
    times.push(performance.now() - began);
    spent += times[times.length - 1];
    if (times.length === 15 || spent >= budgetMs) return { ms: median(times), firstMs: times[0], value };
  }
}

const ROUNDS = 3;

/** Times two contenders in turns, so that both meet the same noise. */
export async function race<A extends { ms: number }, B extends { ms: number }>(
  one: () => Promise<A>,
  other: () => Promise<B>,
): Promise<[A, B]> {
  const first: A[] = [];
  const second: B[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    first.push(await one());
    second.push(await other());
  }
  const middle = <T extends { ms: number }>(laps: T[]): T => ({
    ...laps[0],
    ms: median(laps.map(({ ms }) => ms)),
  });
  return [middle(first), middle(second)];
}

function cell(value: string | number | undefined): string {
  if (typeof value !== 'number') return value ?? '';
  if (Number.isInteger(value) || Math.abs(value) >= 1000) return value.toFixed(0);
  return Math.abs(value) < 0.01 ? value.toExponential(1) : value.toPrecision(3);
}

export function toMarkdown({ title, rows, notes }: Table): string {
  const heads = [...new Set(rows.flatMap(Object.keys))];
  const body = rows.map((row) => heads.map((head) => cell(row[head])));
  const widths = heads.map((head, k) => Math.max(head.length, ...body.map((cells) => cells[k].length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((text, k) => text.padEnd(widths[k])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  return [`### ${title}`, '', ...[heads, rule, ...body].map(line), '', ...notes, ''].join('\n');
}

export function namesSoftware(adapter: string | undefined): boolean {
  return adapter?.includes('software') ?? false;
}

/** The note that must go with every WebGPU time of an adapter of this name. */
export function adapterCaveat(adapter: string | undefined): string[] {
  return namesSoftware(adapter) ? ['The WebGPU times are those of a software adapter, not of a GPU.'] : [];
}
