/** The sizes against which the distances of a problem of sets are relative. */
import { amended, lazy } from '../../common/cache.js';
import { unitFree } from '../../common/units.js';
import { hadamard, noise, norm } from '../../common/vectors.js';
import { residualOf } from '../../sets/convex-set.js';
import { unitFreeError } from '../linear/distance.js';
import { PreparedMatrix } from '../linear/prepared-matrix.js';
import { Yardstick } from '../linear/yardstick.js';
import type { Output } from './output.js';
import { type Factor, factorsOf, isFlat, type Polyhedron, polyhedronOf } from './polyhedron.js';

/** A point counts as up to this many times the size of the data. A larger one has run off, and its size proves nothing. */
const MOST_REACH = 1e3;

export class Scale {
  readonly polyhedron: () => Polyhedron | undefined = lazy(() => polyhedronOf(this.all, this.factors));
  /** A lower bound on the size of any solution, or the size of the point that it is to be nearest to. */
  readonly length: () => number = lazy(() =>
    this.reaches().reduce(
      (most, reach, k) => Math.max(most, reach / this.stretch(k)),
      this.nearestTo ? norm(this.nearestTo) : 0,
    ),
  );
  private readonly factors: readonly Factor[] = factorsOf(this.all);
  private readonly rounded: readonly Factor[] = this.factors.filter((factor) => !isFlat(factor));
  /** For each output: how far its sets lie from 0. */
  private readonly reaches: () => number[] = lazy(() => {
    const reaches = this.all.map(() => 0);
    for (const factor of this.factors)
      reaches[factor.output] = Math.max(reaches[factor.output], reachOf(factor));
    return reaches;
  });
  private readonly signs: () => Float64Array = lazy(() => noise(this.all[0].length).map(Math.sign));
  private readonly matrix: () => PreparedMatrix | undefined = lazy(() => {
    const polyhedron = this.polyhedron();
    return polyhedron && new PreparedMatrix(polyhedron.A);
  });
  /** Of the polyhedron. */
  readonly yardstick: Yardstick | undefined;
  readonly start: Float64Array = new Float64Array(0);

  constructor(
    private readonly all: readonly Output[],
    private readonly nearestTo?: Float64Array,
  ) {}

  get isPolyhedral(): boolean {
    return this.rounded.length === 0;
  }

  startingFrom(start: Float64Array): Scale {
    const polyhedron = this.polyhedron();
    const yardstick =
      polyhedron &&
      new Yardstick(polyhedron, this.matrix(), { start: this.usualPoint(start.length) ?? start });
    return amended(this, { start, yardstick });
  }

  /** Where the flat sets show no size, the others do. */
  private usualPoint(size: number): Float64Array | undefined {
    if (this.isPolyhedral || this.length() === 0) return undefined;
    const point = new Float64Array(size).fill(this.length() / Math.sqrt(size));
    for (const factor of this.rounded) {
      const { set, output, start, end } = factor;
      const size = output === 0 && end - start < point.length ? reachOf(factor) + set.offset : 0;
      if (size > 0) point.fill(size / Math.sqrt(end - start), start, end);
    }
    return point;
  }

  /** For each output: the size of the terms of its image. Where 0 is a solution, the start stands in for the data. */
  sizesOf(images: readonly Float64Array[]): number[] {
    if (this.isPolyhedral && !this.nearestTo) return [];
    const mixed = hadamard(images[0], this.signs());
    const [length, least] = this.length() > 0 ? [this.length(), 0] : [Infinity, norm(this.start)];
    return this.all.map((output, k) => {
      const terms = Math.max(norm(images[k]), norm(output.image(mixed)), least * this.stretch(k));
      return Math.min(terms, MOST_REACH * Math.max(this.reaches()[k], length * this.stretch(k)));
    });
  }

  /** The largest distance to a set, freed of units by the set that is relatively farthest. */
  unitFree(
    distance: number,
    images: readonly Float64Array[],
    sizes: readonly number[],
    tolerance: number,
  ): number {
    if (!(distance > 0 && distance < Infinity)) return distance;
    const Ax = this.polyhedron()?.product(images);
    let error = Ax && this.yardstick ? unitFreeError(this.yardstick, images[0], Ax, distance, tolerance) : 0;
    for (const { set, output, start, end } of this.rounded) {
      const v = images[output].subarray(start, end);
      const residual = residualOf(set, v);
      if (residual.some(Boolean))
        error = Math.max(
          error,
          unitFree(distance, set.relativeSize(residual, sizes[output] + norm(residual))),
        );
    }
    return error;
  }

  /** About the factor by which output k lengthens x. */
  private stretch(k: number): number {
    const { gain, length, A } = this.all[k];
    return A ? Math.sqrt((gain() * length) / A.cols) : 1;
  }
}

/** A callback may have no value at 0, or refuse it. */
function reachOf({ set, start, end }: Factor): number {
  try {
    const distance = norm(residualOf(set, new Float64Array(end - start)));
    return distance < Infinity ? distance : 0;
  } catch {
    return 0;
  }
}
