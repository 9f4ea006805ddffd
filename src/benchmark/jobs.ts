/** The main jobs, on which the back ends race. Each goes from bare arrays to a checked result, with default options. */

import { parallelBeam, reconstruct, simulateScan } from '../applications/tomography/index.js';
import { rememberingLast } from '../common/cache.js';
import { axpy, norm } from '../common/vectors.js';
import * as h from '../index.js';
import { type Planted, planted } from './planted.js';
import { distance } from './system.js';

export interface Trial {
  run(options: h.SolveOptions): Promise<h.Result>;
  /** Whether two results answer alike. Where many points solve the problem, each must be one of them. */
  agree(one: h.Result, other: h.Result): boolean;
}

export interface Job {
  readonly name: string;
  /** Makes the data, for a matrix of about this many nonzeros. */
  prepare(nonzeros: number): Trial;
}

/** 100,000 x 50,000, or a scan of 256² pixels from 180 views. */
export const USUAL_NONZEROS = 4e6;
const PER_ROW = 40;

const plantedWith = rememberingLast((nonzeros: number): Planted => {
  const rows = Math.round(nonzeros / PER_ROW);
  return planted({ rows, cols: rows >> 1, perRow: PER_ROW, slack: 0.1 });
});

function areNear(one: h.Result, other: h.Result, share: number): boolean {
  return one.status === other.status && norm(axpy(one.x, -1, other.x)) <= share * norm(other.x);
}

function system(name: string, method?: h.Method): Job {
  return {
    name,
    prepare(nonzeros) {
      const { A, upper } = plantedWith(nonzeros);
      return {
        run: (options) => h.solve(h.linearSystem({ A, upper }), { ...options, method }),
        agree: (...both) =>
          both.every(({ status, x }) => status === 'solved' && distance({ A, upper }, x) <= 1.001e-6),
      };
    },
  };
}

function boxToBox(nonzeros: number): Trial {
  const { A, hidden } = plantedWith(nonzeros);
  const map = h.csr(A);
  const centre = map.times(hidden);
  const bounds = { lower: centre.map((value) => value - 0.5), upper: centre.map((value) => value + 0.5) };
  const C = h.box({ lower: -1, upper: 1 });
  const Q = h.box(bounds);
  const tolerance = 1e-3;
  return {
    run: (options) =>
      h.solve(h.splitFeasibility({ sets: [C], outputs: [{ A, sets: [Q] }] }), { ...options, tolerance }),
    agree: (...both) =>
      both.every(
        ({ status, x }) =>
          status === 'solved' && Math.max(C.distance(x), Q.distance(map.times(x))) <= tolerance,
      ),
  };
}

function logisticRegression(nonzeros: number): Trial {
  const { A, upper } = plantedWith(nonzeros);
  const labels = upper.map(Math.sign);
  return {
    run: (options) => h.solve(h.minimize({ f: h.logistic({ A, labels, ridge: 1 / A.rows }) }), options),
    agree: (one, other) => one.status === 'solved' && areNear(one, other, 1e-3),
  };
}

function tomography(nonzeros: number): Trial {
  const share = Math.cbrt(nonzeros / USUAL_NONZEROS);
  const size = Math.round(256 * share);
  const views = Math.round(180 * share);
  const geometry = { size, angles: Array.from({ length: views }, (_, view) => (view * Math.PI) / views) };
  const sinogram = simulateScan({ projector: parallelBeam(geometry), noise: size / 500 });
  return {
    run: (options) => reconstruct({ projector: parallelBeam(geometry), sinogram }, options),
    // Back ends may stop a few steps apart.
    agree: (one, other) => one.status === 'noise-level' && areNear(one, other, 0.1),
  };
}

export const JOBS: readonly Job[] = [
  system('Linear system'),
  system('The same by halpernPdhg', h.halpernPdhg()),
  { name: 'Split feasibility, box to box', prepare: boxToBox },
  { name: 'Logistic regression', prepare: logisticRegression },
  { name: 'CT', prepare: tomography },
];
