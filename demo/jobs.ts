/** All that the worker can do. Only jobs call the library. */
import { cimmino, linearSystem, solve } from 'halfspace';
import { race } from './benchmark/job.js';
import { scan } from './ct/job.js';
import { paths } from './geometry/job.js';
import { model } from './model/job.js';
import { plan } from './planning/job.js';
import { restore } from './restore/job.js';

/** Names the adapter by solving on it, and rejects if there is none. */
const probe = () => solve(linearSystem({ A: [[1]], upper: -1 }), { backend: 'webgpu', method: cimmino() });

export const jobs = { scan, restore, plan, paths, model, race, probe };
