/** The first stage of the automatic choice, as one pass over A for many systems. */
import assembly from '../../../assembly/panel-sweep.ts?assembly';
import type { Backend } from '../../backend/backend.js';
import { embeddedModule, type Kernel, type Step } from '../../backend/kernel.js';
import type { Vector } from '../../backend/memory.js';
import { compute, type Operands } from '../../kernels/compute.js';
import { lambdaOf, thetaOf } from '../../methods/projection/projection.js';
import { fitsF32, loadRough, ROUGH_PARAMETERS } from '../../methods/projection/quick-sweeps.js';
import {
  SIGNED_WEIGHT,
  TO_THE_CUT,
  VIOLATIONS,
  vanishingSquare,
  WEIGHTS,
} from '../../methods/projection/surrogate-cut.js';
import type { PreparedMatrix } from '../../problems/linear/prepared-matrix.js';
import { Grid } from '../../sets/grid.js';
import { Panels } from './panels.js';

export interface SharedPass {
  /** The id of the method that each system sees. */
  readonly method: string;
  readonly panels: Panels;
  readonly step: Step;
}

/** A cache line of f32, which is also what the kernel is unrolled for, and a whole workgroup. */
const [CPU_WIDTH, GPU_WIDTH] = [16, 64];

const PANEL_SWEEP: Kernel = {
  name: 'panelSweep',
  wasm: embeddedModule(assembly),
  parameters: ROUGH_PARAMETERS,
};

const COUNT = `
  steps = steps + (moved > 0)
  running = sum(moved > 0)`;

/** Nothing if the matrix has no entries to share, or they do not fit f32. */
export function sharedPass(
  backend: Backend,
  matrix: PreparedMatrix,
  systems: number,
): SharedPass | undefined {
  const pass = (backend.capabilities.runsOnHost ? sweeps : surrogates)(backend, matrix, systems);
  return pass && { ...pass, step: [pass.step, compute(backend, pass.panels.state, COUNT)] };
}

/** Each thread takes a panel. */
function sweeps(backend: Backend, matrix: PreparedMatrix, systems: number): SharedPass | undefined {
  if (!fitsF32(matrix)) return undefined;
  const groups = Math.min(backend.capabilities.threads, Math.ceil(systems / CPU_WIDTH));
  const panels = new Panels(backend, matrix, CPU_WIDTH, groups);
  const rough = backend.indices(panels.capacity * (matrix.A.cols + 2) + CPU_WIDTH);
  const args = {
    ...loadRough(backend, matrix),
    ...panels.state,
    rough,
    moves: panels.state.moved,
    lambda: lambdaOf({}),
  };
  return { method: 'relaxation', panels, step: { kernel: PANEL_SWEEP, args, groups } };
}

const LENGTH = `
  moved = count && ss > vanishing
  t = moved ? lambda * (${TO_THE_CUT}) : 0`;

function surrogates(backend: Backend, matrix: PreparedMatrix, systems: number): SharedPass | undefined {
  const { rows, cols } = matrix.A;
  const width = Math.min(
    GPU_WIDTH,
    systems,
    Math.floor(backend.capabilities.longestArray / Math.max(rows, cols)),
  );
  const A = width > 1 && Math.min(rows, cols) > 1 ? matrix.load(backend).panels?.(width) : undefined;
  if (!A) return undefined;
  const panels = new Panels(backend, matrix, width, 1);
  // A grid has a row for each entry, so its totals and its copies belong to the systems.
  const ofRows = new Grid(backend, rows, width);
  const ofCols = new Grid(backend, cols, width);
  const [r, terms, s, squares] = [rows, rows, cols, cols].map((length) => backend.vector(length * width));
  const state = {
    ...{ ...panels.state, r, terms, s, squares },
    ...new Grid(backend, width, 1).perSet('count', 'S1', 'S2', 'byError', 'alike', 'rho', 't'),
    ...{ lambda: lambdaOf({}), theta: thetaOf({}), vanishing: vanishingSquare({ backend }) },
  };
  const run = (formula: string, more: Operands = {}): Step =>
    compute(backend, { ...state, ...more }, formula);
  const total = (name: string, term: string): Step => [
    run(`terms = ${term}`),
    run(`${name} = total`, { total: ofRows.total(terms) }),
  ];
  const spread = (grid: Grid, ...names: ('epsilon' | 'byError' | 'alike' | 't')[]): Operands =>
    Object.fromEntries(names.map((name) => [name, grid.copies(state[name] as Vector)]));
  const step = [
    run(VIOLATIONS, { Ax: A.times(state.x), ...spread(ofRows, 'epsilon') }),
    [total('count', 'r != 0'), total('S1', 'abs(r)'), total('S2', 'r * r'), run(WEIGHTS)],
    run(`terms = ${SIGNED_WEIGHT}`, spread(ofRows, 'byError', 'alike')),
    run('s = ATpi\nsquares = s * s', { ATpi: A.transposeTimes(terms) }),
    run(LENGTH, { ss: ofCols.total(squares) }),
    run('x = clamp(x - t * s, xLower, xUpper)', spread(ofCols, 't')),
  ];
  return { method: 'surrogate-basic', panels, step };
}
