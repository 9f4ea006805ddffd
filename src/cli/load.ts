/** From the files on a command line to a problem. */

import { leastViolation } from '../api/least-violation.js';
import { linearProgram } from '../api/linear-program.js';
import { linearSystem } from '../api/linear-system.js';
import { HalfspaceError, InputError } from '../common/errors.js';
import { type Model, type NamedMatrix, readModel } from '../io/index.js';
import { NotAModel } from '../io/models/read-model.js';
import type { LinearSystemInput } from '../problems/linear/constraints.js';
import type { Problem } from '../solver/contracts.js';
import { readFileWith } from './files.js';
import { warn } from './output.js';
import { parseTable, type TableFlags, toSystem } from './tables.js';

export interface LoadFlags extends TableFlags {
  feasible?: boolean;
  leastViolation?: boolean;
}

export interface Loaded {
  problem: Problem;
  /** With the names of its rows and columns, if the files have them. */
  system: LinearSystemInput;
}

export async function loadProblem(path: string, flags: LoadFlags): Promise<Loaded> {
  const readTable = (bytes: Uint8Array): Promise<NamedMatrix> => parseTable(path, bytes, flags);
  // The contents decide. The flags only say which reader's complaint to pass on.
  const [likely, other] = flags.rhs ? [readTable, readModel] : [readModel, readTable];
  const contents = await readFileWith<Model | NamedMatrix>(path, (bytes) =>
    likely(bytes).catch((error: unknown) => {
      if (!(flags.rhs || error instanceof NotAModel)) throw error;
      return other(bytes).catch(() => Promise.reject(error));
    }),
  );
  const model = 'cost' in contents ? contents : undefined;
  if (model && (flags.rhs || flags.relation)) {
    throw new HalfspaceError('--rhs and --relation go with a matrix; a model has its own bounds');
  }
  if (model && (flags.empty !== undefined || flags.decimal || flags.byPosition))
    throw new HalfspaceError('--empty, --decimal and --by-position go with a table, not with a model');
  warn(...contents.warnings);
  const system = 'cost' in contents ? withoutObjective(contents) : await toSystem(contents, flags);
  const problem = problemOf(system, model, flags);
  warn(...(problem.warnings ?? []));
  return { problem, system };
}

/** A flag that ignores the objective needs no warning that it does. */
function withoutObjective({ cost, Q, offset, sense, ...system }: Model): LinearSystemInput {
  return system;
}

function problemOf(system: LinearSystemInput, model: Model | undefined, flags: LoadFlags): Problem {
  if (flags.leastViolation) return leastViolation(system);
  // With no cost the model is a system, which more methods solve.
  if (!model || flags.feasible || !(model.cost.some(Boolean) || model.offset || model.Q))
    return linearSystem(system);
  try {
    return linearProgram(model);
  } catch (cause) {
    if (!(cause instanceof InputError && cause.field === 'Q')) throw cause;
    const fault = /semidefinite/.test(cause.message) ? 'is not convex' : 'cannot be solved';
    throw new HalfspaceError(
      `the quadratic program ${fault} (${cause.message}); add --feasible to ignore its objective`,
      { cause },
    );
  }
}
