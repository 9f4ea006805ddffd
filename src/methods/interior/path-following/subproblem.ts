/** A generalised Newton step: the d with 0 ∈ r + (tH + J) d + ∂g(z + d), within the barrier's equations. */

import type { Backend } from '../../../backend/backend.js';
import { lazy } from '../../../common/cache.js';
import { at } from '../../../common/entries.js';
import { InputError } from '../../../common/errors.js';
import { addTo, axpy, dot, joined, norm, scaledBy } from '../../../common/vectors.js';
import { Entrywise } from '../../../functions/proximable/elastic-net.js';
import { Joined } from '../../../functions/proximable/joined.js';
import { piecesOf } from '../../../functions/proximable/pieces.js';
import { factorLu } from '../../../numerics/dense/lu.js';
import { type AffineModel, type Pieces, Pivoting } from '../../../numerics/dense/pivoting.js';
import { rowOf, shifted, square, transpose } from '../../../numerics/dense/square.js';
import { HostOracle } from '../../extragradient/host-oracle.js';
import { LoadedPair } from '../../extragradient/loaded-pair.js';
import { Admm } from './admm.js';
import type { Linear } from './barrier.js';
import { LARGEST_DENSE } from './composed-barrier.js';
import type { Form } from './form.js';
import { type Request, scaledFista } from './scaled-fista.js';

/** `'direct'` is exact: one factorisation, or a few where g has kinks or bounds. */
export type SubproblemSolver = 'direct' | 'fista' | 'admm';

/** Beyond this size, products with H are quicker than pivoting. */
const LARGEST_PIVOTED = 500;

export class Subproblem {
  private readonly pieces: Pieces | undefined;
  private readonly isSmooth: boolean;
  private readonly allowsFista: boolean;
  private readonly host: HostOracle;
  /** Both take the equations' multipliers as further, free unknowns. */
  private pivoting: Pivoting | undefined;
  private readonly admm: () => Admm;
  private readonly fista = lazy(() => scaledFista(this.backend, this.pieces ?? {}, this.form.barrier.size));

  constructor(
    private readonly form: Form,
    private readonly backend: Backend,
    private readonly wanted: SubproblemSolver | undefined,
  ) {
    const { F, g, barrier } = form;
    const { size, equations } = barrier;
    const pieces = piecesOf(g, size);
    this.pieces = pieces;
    this.isSmooth = pieces !== undefined && isSmooth(pieces, size);
    this.allowsFista = pieces !== undefined && F.degree === 0 && equations.length === 0;
    const needs = `${wanted === 'fista' ? 'a constant F, no equation, and ' : ''}a term such as l1 or a box`;
    if (wanted === 'fista' ? !this.allowsFista : wanted === 'direct' && !pieces)
      throw new InputError('subproblem', `cannot be '${wanted}' here, as that needs ${needs}`);
    const isMatrixFree = this.allowsFista || (this.isSmooth && F.degree === 0);
    if (size > LARGEST_DENSE && (!isMatrixFree || wanted === 'admm'))
      throw new InputError(
        'method',
        `factors a dense matrix, so it takes at most ${LARGEST_DENSE} unknowns, not ${size}`,
      );

    const whole = new Joined([
      { term: g, length: size },
      { term: new Entrywise({}), length: equations.length },
    ]);
    const wholeSize = size + equations.length;
    const exact = (wanted ?? (this.allowsFista && size > LARGEST_PIVOTED ? 'fista' : 'direct')) === 'direct';
    const wholePieces = exact && piecesOf(whole, wholeSize);
    this.pivoting = wholePieces ? new Pivoting(wholePieces) : undefined;
    this.host = new HostOracle(new LoadedPair(backend, size, { F }));
    this.admm = lazy(() => new Admm(backend, whole, wholeSize));
  }

  async solve(request: Request): Promise<Float64Array> {
    const { z, local, t, pause } = request;
    const { F, barrier } = this.form;
    if (F.degree > 0) await this.host.expand(z);
    const J = F.degree > 0 ? await this.host.jacobian(pause) : undefined;
    const hasRoot = barrier.size <= LARGEST_DENSE || !('multiplier' in local);
    if (this.pieces && this.isSmooth && hasRoot && (this.wanted ?? 'direct') === 'direct')
      return this.direct(request, this.pieces, J);

    const model = lazy(() => this.denseModel(request, J));
    let p = await this.pivoting?.solve(model(), pause);
    if (!p) this.pivoting = undefined;
    if (!p && this.allowsFista && this.wanted !== 'admm') return this.fista()(request);
    const sizeOf = (e: Float64Array): number =>
      Math.hypot(norm(local.rootTransposed(e.subarray(0, z.length))), norm(e.subarray(z.length)));
    p ??= await this.admm().solve(model(), sizeOf, t * request.delta, pause);
    return axpy(p.subarray(0, z.length), -1, z);
  }

  /** With d = R ξ the matrix is tI + Rᵀ J R. Its condition is 1/t, where that of tH + J is 1/t². */
  private async direct(
    { z, local, t, r, pause }: Request,
    { l2 }: Pieces,
    J?: Float64Array,
  ): Promise<Float64Array> {
    const { g, barrier } = this.form;
    const { size, equations } = barrier;
    let solve: Linear = (b) => scaledBy(b, 1 / t);
    if (J || z.some((_, j) => at(l2, j) > 0)) {
      const M = square(size, (i, j) => (J?.[i * size + j] ?? 0) + (i === j ? at(l2, i) : 0));
      const scaled = (A: Float64Array): Float64Array =>
        transpose(joined(Array.from({ length: size }, (_, i) => local.rootTransposed(rowOf(A, i, size)))));
      solve = await factorLu(shifted(scaled(scaled(M)), t), size, pause);
    }
    const xi = scaledBy(solve(local.rootTransposed(axpy(r, 1, g.subgradient(z)))), -1);
    const rows = equations.map(({ row }) => local.rootTransposed(row));
    const responses = rows.map(solve);
    const misses = equations.map(({ row, value }, k) => value - dot(row, z) - dot(rows[k], xi));
    const complement = square(rows.length, (k, l) => dot(rows[k], responses[l]));
    const schur = await factorLu(complement, rows.length, pause);
    const multipliers = schur(Float64Array.from(misses));
    for (const [k, multiplier] of multipliers.entries()) addTo(xi, multiplier, responses[k]);
    return local.root(xi);
  }

  /** H may be singular, so its diagonal is raised by a few roundings. */
  private denseModel({ z, local, t, r }: Request, J?: Float64Array): AffineModel {
    const { size, equations } = this.form.barrier;
    const M = square(size + equations.length, (i, j) => {
      if (i >= size) return j < size ? -equations[i - size].row[j] : 0;
      if (j >= size) return equations[j - size].row[i];
      return t * local.entry(i, j) * (i === j ? 1 + 64 * Number.EPSILON : 1) + (J?.[i * size + j] ?? 0);
    });
    const misses = equations.map(({ row, value }) => value - dot(row, z));
    return { M, r: joined([r, misses]), x: joined([z, misses.map(() => 0)]) };
  }
}

function isSmooth({ l1, lower, upper }: Pieces, size: number): boolean {
  for (let j = 0; j < size; j++)
    if (at(l1, j) > 0 || at(lower, j) > -Infinity || at(upper, j) < Infinity) return false;
  return true;
}
