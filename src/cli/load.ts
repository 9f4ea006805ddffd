/** From the files on a command line to a problem. */
import { HalfspaceError } from '../common/errors.js';
import { readMatrix } from '../io/matrix.js';
import { isMatrixMarket, parseMatrixMarket } from '../io/matrix-market.js';
import type { Model } from '../io/model.js';
import { parseMps } from '../io/mps.js';
import { toText } from '../io/text.js';
import type { LinearMap } from '../operators/linear-map.js';
import type { LinearSystemInput } from '../problems/linear/constraints.js';
import { leastViolation } from '../problems/linear/least-violation.js';
import { linearProgram } from '../problems/linear/linear-program.js';
import { linearSystem } from '../problems/linear/linear-system.js';
import type { Problem } from '../solver/contracts.js';
import { readFileWith } from './files.js';

export interface LoadFlags {
  feasible?: boolean;
  leastViolation?: boolean;
  rhs?: string;
  relation?: 'le' | 'ge' | 'eq';
}

export interface Loaded {
  problem: Problem;
  system: LinearSystemInput;
  model?: Model;
}

export async function loadProblem(path: string, flags: LoadFlags): Promise<Loaded> {
  const contents = await readFileWith(path, async (bytes) => {
    const text = await toText(bytes);
    return isMatrixMarket(text) ? parseMatrixMarket(text) : parseMps(text);
  });
  const model = 'cost' in contents ? contents : undefined;
  if (model && (flags.rhs || flags.relation)) {
    throw new HalfspaceError('--rhs and --relation go with a matrix; a model has its own bounds');
  }
  const system = 'cost' in contents ? contents : await fromMatrix(contents, flags);
  return { problem: problemOf(system, model, flags), system, model };
}

function problemOf(system: LinearSystemInput, model: Model | undefined, flags: LoadFlags): Problem {
  if (flags.leastViolation) return leastViolation(system);
  if (!model || flags.feasible) return linearSystem(system);
  // With no cost the model is a system, which more methods solve.
  return model.cost.some(Boolean) || model.offset || model.Q ? linearProgram(model) : linearSystem(model);
}

async function fromMatrix(A: LinearMap, { rhs, relation = 'le' }: LoadFlags): Promise<LinearSystemInput> {
  if (!rhs) throw new HalfspaceError('a matrix needs its right side: add --rhs FILE');
  const side = await readFileWith(rhs, readMatrix);
  if (Math.min(side.rows, side.cols) > 1 || side.rows * side.cols !== A.rows) {
    throw new HalfspaceError(
      `${rhs}: expected a vector of ${A.rows} entries, but this is ${side.rows} x ${side.cols}`,
    );
  }
  const b = new Float64Array(A.rows);
  if (side.cols === 1) side.apply(Float64Array.of(1), b);
  else side.adjoint(Float64Array.of(1), b);
  return { A, lower: relation === 'le' ? undefined : b, upper: relation === 'ge' ? undefined : b };
}
