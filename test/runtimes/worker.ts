/** What a browser's worker runs. */
import { mainJobs } from './main-jobs.js';

mainJobs().then(
  (race) => postMessage(race),
  (error) => postMessage({ error: String(error) }),
);
