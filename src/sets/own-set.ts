import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import type { Vector } from '../backend/memory.js';
import { InputError } from '../common/errors.js';
import { vetCallbackFields, warned } from '../common/fields.js';
import { checkDimension } from '../common/validate.js';
import { axpy, dot, norm } from '../common/vectors.js';
import {
  type CheckedCode,
  CODE_FIELDS,
  checkUserCode,
  type Filler,
  guarded,
  type UserCode,
} from '../operators/user-code.js';
import { type Batch, ConvexSet } from './convex-set.js';
import { Grid } from './grid.js';
import type { Lmo } from './lmo.js';
import { FURTHER_SETS, keyOf, onDevice, onHost } from './user-batch.js';

/** A set of your own, given by its projection. */
export interface ConvexSetInput extends UserCode {
  /** Writes the nearest point of the set into `out`, or returns it. */
  project(x: Float64Array, out: Float64Array): unknown;
  /** For a bounded set: the same for a point of it with the least g·x. The Frank-Wolfe methods need it. */
  linearMinimizer?(g: Float64Array, out: Float64Array): unknown;
  /** The length of x, if only one will do. */
  dimension?: number;
}

/** A set of your own, given by its projection. Newton methods take its Jacobian from differences. */
export function convexSet(input: ConvexSetInput): ConvexSet {
  const fields = ['project', 'linearMinimizer', 'dimension', ...CODE_FIELDS];
  const warnings = vetCallbackFields(input, { owner: 'convexSet', fields, foreign: [FURTHER_SETS] });
  const dimension = checkDimension(input.dimension);
  const minimise = input.linearMinimizer === undefined ? undefined : guarded(input, 'linearMinimizer');
  const project = guarded(input, 'project');
  const code = checkUserCode(input, 'set', minimise ? ['project', 'linearMinimizer'] : ['project']);
  return warned(new OwnSet(dimension, project, minimise, code), warnings);
}

/** The usual step of a forward difference: √ε times the size of the point. */
const STEP = 'h = dd > 0 ? root * (1 + sqrt(zz)) / sqrt(dd) : 1';

/** A minimiser is wrong if the projection betters it by this share of the sizes involved. */
const CLEAR_SHARE = 1e-6;

class OwnSet extends ConvexSet {
  override readonly cpuOnly = this.code.cpuOnly;
  override readonly batchKey = keyOf('own', this.code);

  constructor(
    dimension: number | undefined,
    private readonly projectInto: Filler,
    private readonly minimiseInto: Filler | undefined,
    readonly code: CheckedCode,
  ) {
    super(dimension);
  }

  nearest(v: Float64Array): Float64Array {
    const p = new Float64Array(v.length);
    this.projectInto(v, p);
    return p;
  }

  /** A wrong one would understate the gap, so it is tested: a projected step down g must gain nothing. */
  override extremePoint(g: Float64Array): Float64Array | undefined {
    if (!this.minimiseInto) return undefined;
    const s = new Float64Array(g.length);
    const length = norm(g);
    if (length === 0) return this.nearest(s);
    this.minimiseInto(g, s);
    const reach = 1 + norm(s);
    if (!(reach < Infinity)) throw new InputError('linearMinimizer', 'gave a point that is not finite');
    const other = this.nearest(axpy(s, -reach / length, g));
    if (dot(g, axpy(s, -1, other)) > CLEAR_SHARE * length * reach)
      throw new InputError('linearMinimizer', 'must give the least g·x, but project found a point with less');
    return s;
  }

  override loadLmo(backend: Backend, g: Vector, s: Vector): Lmo | undefined {
    const { minimiseInto, code } = this;
    if (!minimiseInto) return undefined;
    const grid = new Grid(backend, 1, g.length);
    return {
      step: !backend.capabilities.runsOnHost
        ? onDevice(grid, [{ code }])('linearMinimizer(j)', g, s)
        : onHost(grid, { g, s }, (_, ...parts) => minimiseInto(...parts)),
    };
  }

  load(grid: Grid, sets: readonly OwnSet[]): Batch {
    const { backend } = grid;
    const fill = !backend.capabilities.runsOnHost && onDevice(grid, sets);
    const project = (x: Vector, out: Vector): Step =>
      fill
        ? fill('project(j)', x, out)
        : onHost(grid, { x, out }, (k, ...parts) => sets[k].projectInto(...parts));
    const p = backend.vector(grid.size);
    const nudged = backend.vector(grid.size);
    const state = { ...grid.perSet('h'), p, nudged, root: Math.sqrt(backend.capabilities.epsilon) };
    return {
      residual: (z, r) => [project(z, p), grid.each({ z, p, r }, 'r = z - p')],
      curvature: (z, d, out) => [
        grid.sum({ ...state, z, d }, { zz: 'z * z', dd: 'd * d' }, STEP),
        grid.each({ ...state, z, d }, 'nudged = z + h * d'),
        project(nudged, out),
        grid.each({ ...state, d, out }, 'out = d - (out - p) / h'),
      ],
    };
  }
}
