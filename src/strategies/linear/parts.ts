/** Solves parts of an infeasible system, to see which of them are infeasible too. */
import { CsrMatrix } from '../../operators/csr-matrix.js';
import { selectRows } from '../../operators/matrix-input.js';
import type { Constraints } from '../../problems/linear/constraints.js';
import type { FarkasCertificate } from '../../problems/linear/proof/certificate.js';
import type { FarkasCheck } from '../../problems/linear/proof/farkas-check.js';
import { LinearTask } from '../../problems/linear/task.js';
import type { Clock } from '../../solver/clock.js';
import type { SolveOptions } from '../../solver/contracts.js';
import { DEFAULT_TOLERANCE } from '../../solver/options.js';
import { solveOn } from '../../solver/solve.js';
import { linearStrategy } from './strategy.js';

/** A part that nearly has a solution may still be the conflict, so parts are solved more closely than the whole. */
const CLOSER = 1e-2;
const MOST_ITERATIONS = 20_000;
/** What a solve costs, however small the part, in entries. */
const SET_UP = 200;

export class Parts {
  private readonly tolerance: number = this.options.tolerance ?? DEFAULT_TOLERANCE;

  constructor(
    readonly farkas: FarkasCheck,
    private readonly clock: Clock,
    private readonly options: SolveOptions,
    /** The entries that the parts still to come may have in all. */
    private budget = Infinity,
  ) {}

  get isExhausted(): boolean {
    return this.budget <= 0;
  }

  /** Decides some rows, with the bounds of the variables that `isBounded`. A certificate is of the whole system. */
  async decide(
    rows: readonly number[],
    isBounded = (_variable: number): boolean => true,
  ): Promise<FarkasCertificate | 'feasible' | 'open'> {
    await this.clock.pause();
    const part = this.extract(rows, isBounded);
    const isAffordable = part.A.work <= this.budget;
    this.budget -= part.A.work + SET_UP;
    if (!isAffordable) return 'open';
    const job = { task: new LinearTask(part), strategy: linearStrategy };
    const { certificate, residual } = await solveOn(this.clock, job, {
      backend: 'cpu',
      threads: this.options.threads,
      tolerance: CLOSER * this.tolerance,
      maxIterations: MOST_ITERATIONS,
    });
    if (!certificate) return residual <= this.tolerance ? 'feasible' : 'open';
    const y = new Float64Array(this.farkas.constraints.A.rows);
    for (const [k, row] of rows.entries()) y[row] = certificate[k];
    return this.farkas.prove([y]).proof ?? 'open';
  }

  /** The rows, on just the variables that they involve. */
  private extract(rows: readonly number[], isBounded: (variable: number) => boolean): Constraints {
    const { A, rowBounds, box } = this.farkas.constraints;
    const { rowPtr, colIndex, values } = selectRows(A, rows);
    const variables = [...new Set(colIndex)].sort((a, b) => a - b);
    const places = new Map(variables.map((j, place) => [j, place]));
    const ofRows = (side: Float64Array): Float64Array => Float64Array.from(rows, (i) => side[i]);
    const ofVariables = (side: Float64Array, absent: number): Float64Array =>
      Float64Array.from(variables, (j) => (isBounded(j) ? side[j] : absent));
    const columns = colIndex.map((j) => places.get(j) ?? 0);
    return {
      A: new CsrMatrix(rows.length, variables.length, rowPtr, columns, values),
      rowBounds: { lower: ofRows(rowBounds.lower), upper: ofRows(rowBounds.upper) },
      box: { lower: ofVariables(box.lower, -Infinity), upper: ofVariables(box.upper, Infinity) },
    };
  }
}
