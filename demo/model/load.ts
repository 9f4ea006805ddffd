/** From a visitor's files to a problem. */
import { linearProgram, linearSystem, type Problem } from 'halfspace';
import { type NamedMatrix as Matrix, type Model, matchRows, readMatrix, readModel } from 'halfspace/io';
import { named } from '../shell/files.js';
import { counted } from '../shell/format.js';

export interface ModelInput {
  /** A model, or a matrix with or without its right side, in any order. */
  files: File[];
  optimise: boolean;
  relation: '≤' | '≥' | '=';
  /** Every entry of b, where no file gives it. */
  side: number;
}

/** What was read, for a person. */
export interface Reading {
  kind: 'program' | 'system' | 'matrix' | 'matrix and side';
  /** The file of the model or the matrix. */
  main: number;
  summary: string;
  warnings: string[];
}

export interface Loaded {
  problem: Problem;
  /** The names and warnings of the model or the tables. */
  model?: Partial<Pick<Model, 'rowNames' | 'columnNames' | 'warnings'>>;
  reading: Reading;
}

export async function load(input: ModelInput): Promise<Loaded> {
  const contents = await Promise.all(input.files.map((file) => named(file, read)));
  const matrices = contents.flatMap((content) => ('cost' in content ? [] : content));
  if (contents.length === 1 && 'cost' in contents[0]) return fromModel(contents[0], input);
  if (matrices.length === contents.length && matrices.length <= 2) return fromMatrices(matrices, input);
  throw new Error('Choose one model, or one matrix and its right side.');
}

/** The contents decide. The name only says which reader's complaint to pass on. */
function read(file: File): Promise<Model | Matrix> {
  const [likely, other] = /\.(mtx|mm|npy|csv)(\.gz)?$/i.test(file.name)
    ? [readMatrix, readModel]
    : [readModel, readMatrix];
  return likely(file).catch((error: Error) => {
    // The numbers of a damaged model could pass for a table.
    if (likely === readModel && !error.message.includes('a model starts with')) throw error;
    return other(file).catch(() => Promise.reject(error));
  });
}

const sizeOf = ({ rows, cols }: Pick<Matrix, 'rows' | 'cols'>): string =>
  `${counted(rows, 'row')}, ${counted(cols, 'variable')}`;

function fromModel(model: Model, { optimise }: ModelInput): Loaded {
  const isProgram = optimise && (model.cost.some(Boolean) || model.offset !== 0 || model.Q !== undefined);
  return {
    ...{ problem: isProgram ? linearProgram(model) : linearSystem(model), model },
    reading: {
      kind: isProgram ? 'program' : 'system',
      main: 0,
      summary: sizeOf(model.A),
      warnings: model.warnings,
    },
  };
}

function fromMatrices(matrices: Matrix[], { files, relation, side }: ModelInput): Loaded {
  const isVector = ({ rows, cols }: Matrix): boolean => Math.min(rows, cols) === 1;
  const isSideOf = (b: Matrix, A: Matrix): boolean => isVector(b) && b.rows * b.cols === A.rows;
  const [first, second] = matrices;
  const isSwapped =
    second && !isSideOf(second, first) && (isSideOf(first, second) || (isVector(first) && !isVector(second)));
  const main = isSwapped ? 1 : 0;
  const [A, given] = [matrices[main], matrices.at(1 - main)];
  // Where both have names, matchRows says which rows are amiss.
  if (given && !isSideOf(given, A) && !(isVector(given) && given.rowNames && A.rowNames))
    throw new Error(
      `${files[1 - main].name}: a right side needs ${counted(A.rows, 'number')} in a row or a column, but this is ${given.rows} x ${given.cols}.`,
    );
  const matched = given && matchRows(A, given);
  const b = matched?.values ?? side;
  const names = { rowNames: matched?.rowNames ?? A.rowNames, columnNames: A.columnNames };
  for (const [k, table] of matrices.entries())
    table.warnings = table.warnings.map((warning) => `${files[k].name}: ${warning}`);
  const warnings = [...matrices, matched].flatMap((part) => part?.warnings ?? []);
  const system = {
    A,
    lower: relation === '≤' ? undefined : b,
    upper: relation === '≥' ? undefined : b,
    ...names,
  };
  const summary = `${sizeOf(A)}, as Ax ${relation} ${given ? 'b' : side}`;
  return {
    problem: linearSystem(system),
    model: { ...names, warnings },
    reading: { kind: given ? 'matrix and side' : 'matrix', main, summary, warnings },
  };
}
