/** From the files on a command line to a problem. */
import { HalfspaceError } from '../common/errors.js';
import { isMatrixMarket, parseMatrixMarket } from '../io/matrix-market.js';
import type { Model } from '../io/model.js';
import { parseMps } from '../io/mps.js';
import type { LinearMap } from '../operators/linear-map.js';
import { linearSystem } from '../problems/linear/linear-system.js';
import type { Problem } from '../solver/contracts.js';
import { parseFile } from './files.js';

export interface LoadFlags {
  feasible?: boolean;
  rhs?: string;
  relation?: 'le' | 'ge' | 'eq';
}

export interface Loaded {
  problem: Problem;
  model?: Model;
}

export async function loadProblem(path: string, flags: LoadFlags): Promise<Loaded> {
  const contents = await parseFile(path, (text) =>
    isMatrixMarket(text) ? parseMatrixMarket(text) : parseMps(text),
  );
  return 'cost' in contents ? fromModel(contents, flags) : fromMatrix(contents, flags);
}

function fromModel(model: Model, { feasible, rhs, relation }: LoadFlags): Loaded {
  if (rhs || relation)
    throw new HalfspaceError('--rhs and --relation go with a matrix; a model has its own bounds');
  if (!feasible && (model.Q || model.cost.some(Boolean))) {
    throw new HalfspaceError(
      'the model has an objective, which cannot be optimised; add --feasible to ignore it',
    );
  }
  return { problem: linearSystem(model), model };
}

async function fromMatrix(A: LinearMap, { rhs, relation = 'le' }: LoadFlags): Promise<Loaded> {
  if (!rhs) throw new HalfspaceError('a matrix needs its right side: add --rhs FILE');
  const side = await parseFile(rhs, parseMatrixMarket);
  if (Math.min(side.rows, side.cols) > 1 || side.rows * side.cols !== A.rows) {
    throw new HalfspaceError(
      `${rhs}: expected a vector of ${A.rows} entries, but this is ${side.rows} x ${side.cols}`,
    );
  }
  const b = new Float64Array(A.rows);
  if (side.cols === 1) side.apply(Float64Array.of(1), b);
  else side.adjoint(Float64Array.of(1), b);
  return {
    problem: linearSystem({
      A,
      lower: relation === 'le' ? undefined : b,
      upper: relation === 'ge' ? undefined : b,
    }),
  };
}
