import { linearProgram, solve } from 'halfspace';

import { job } from './job.js';

globalThis.onPage = job;
globalThis.optimum = async (text) => {
  const { readModel } = await import('./reader.js');
  return (await solve(linearProgram(await readModel(text)))).objective;
};
globalThis.inWorker = (request) =>
  new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.postMessage(request);
  });
