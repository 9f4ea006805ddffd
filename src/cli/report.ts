/** A result as text for people and as JSON for programs. */
import type { Model } from '../io/model.js';
import type { Progress, Result, Stage } from '../solver/result.js';

/** Rises only when a field of the JSON changes its meaning or goes away. */
const RESULT_VERSION = 1;
const SHOWN_ENTRIES = 8;

export function toJson(result: Result, model?: Model): string {
  const { rowNames, columnNames, warnings = [] } = model ?? {};
  const document = { version: RESULT_VERSION, ...result, rowNames, columnNames, warnings };
  return `${JSON.stringify(document, (_, value: unknown) => (value instanceof Float64Array ? [...value] : value))}\n`;
}

function stageLine({ method, backend, iterations, seconds, threads, adapter, note }: Stage): string {
  const hardware = adapter ?? `${threads} thread${threads === 1 ? '' : 's'}`;
  return `${method} on ${backend} (${hardware}), ${iterations} iterations, ${seconds.toFixed(3)} s${note ? `. ${note}` : ''}`;
}

export function toSummary({ status, message, residual, stages, x }: Result, model?: Model): string {
  const entries = Array.from(x.subarray(0, SHOWN_ENTRIES), (value, j) => {
    return `${model ? `${model.columnNames[j]} = ` : ''}${Number(value.toPrecision(6))}`;
  });
  if (x.length > SHOWN_ENTRIES) entries.push(`... (--out or --json gives all ${x.length})`);
  const rows = [
    ['status', status],
    ['residual', residual.toExponential(2)],
    ...stages.map((stage) => ['stage', stageLine(stage)]),
    ['x', entries.join(', ')],
  ];
  return `${message}\n${rows.map(([label, text]) => `  ${label.padEnd(10)}${text}\n`).join('')}`;
}

/** One line that rewrites itself on a terminal. A log gets the first report, and then one a second. */
export class ProgressLine {
  private shownAt = -Infinity;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show({ method, backend, iterations, residual, seconds }: Progress): void {
    const { stream } = this;
    if (seconds - this.shownAt < (stream.isTTY ? 0.1 : 1)) return;
    this.shownAt = seconds;
    const line = `${method} on ${backend}: iteration ${iterations}, residual ${residual.toExponential(2)}, ${seconds.toFixed(1)} s`;
    stream.write(stream.isTTY ? `\r${line.slice(0, (stream.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  }

  clear(): void {
    if (this.stream.isTTY) this.stream.write('\r\x1b[K');
  }
}
