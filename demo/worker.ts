/** Runs one job at a time, off the page's thread. */
import { jobs } from './jobs.js';
import type { Context, Reply, Request } from './shell/protocol.js';

let stopper = new AbortController();
const reply = (message: Reply): void => postMessage(message);

self.onmessage = async ({ data }: MessageEvent<Request | 'stop'>): Promise<void> => {
  if (data === 'stop') return stopper.abort();
  stopper = new AbortController();
  const context: Context<unknown> = {
    options: { backend: data.backend, signal: stopper.signal },
    send: (update) => reply({ update }),
    report: ({ iterations, residual, seconds, method, backend }, series = 0) =>
      reply({ sample: { iterations, residual, seconds, method, backend, series } }),
  };
  try {
    reply({ outcome: await jobs[data.job](data.input as never, context) });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
};
