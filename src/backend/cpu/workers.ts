/** Starts workers from embedded text, in Node and in browsers. */
import { importInNode, inNode } from '../platform.js';
import type { KernelMessage } from './jobs.js';
import jobsScript from './jobs.ts?script';

export interface PoolWorker {
  postMessage(message: KernelMessage): void;
  terminate(): unknown;
}

export type StartWorker = (onFailure: (reason: string) => void) => PoolWorker;

/** Why this thread cannot direct workers, if it cannot. */
export function whyNoWorkers(): string | undefined {
  if (typeof SharedArrayBuffer === 'undefined') return 'the page is not cross-origin isolated';
  if (!inNode && typeof Worker === 'undefined') return 'workers cannot be started from here';
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
    return undefined;
  } catch {
    return "a page's main thread may not block; call solve from a worker";
  }
}

export async function workerStarter(): Promise<StartWorker> {
  if (!inNode) return startWebWorker;
  const threads = await importInNode<typeof import('node:worker_threads')>('node:worker_threads');
  const script = `${jobsScript}
    import { parentPort } from 'node:worker_threads';
    parentPort.on('message', serveJobs());`;
  return (onFailure) => {
    const url = new URL(`data:text/javascript,${encodeURIComponent(script)}`);
    const worker = new threads.Worker(url, { execArgv: [] });
    worker.on('error', (error) => onFailure(error.message));
    worker.unref();
    return worker;
  };
}

let scriptUrl: string | undefined;

function startWebWorker(onFailure: (reason: string) => void): PoolWorker {
  const script = `${jobsScript}
    const serve = serveJobs();
    onmessage = (event) => serve(event.data);`;
  scriptUrl ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  const worker = new Worker(scriptUrl, { type: 'module' });
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message ?? 'the page does not allow blob: workers');
  };
  return worker;
}
