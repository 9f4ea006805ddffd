/** All that the worker can do. Only jobs call the library. */
import { probe } from '../src/benchmark/probe.js';
import { backends } from './benchmark/backends/job.js';
import { race } from './benchmark/methods/job.js';
import { scan } from './ct/job.js';
import { paths } from './geometry/job.js';
import { model } from './model/job.js';
import { plan } from './planning/job.js';
import { restore } from './restore/job.js';

export const jobs = { scan, restore, plan, paths, model, race, backends, probe };
