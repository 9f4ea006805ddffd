import type { Backend } from '../../backend/backend.js';
import { slice, type Vector } from '../../backend/memory.js';
import { joined, startsOf } from '../../common/vectors.js';
import type { Prox } from '../../numerics/iterative/fista.js';
import { Proximable } from './proximable.js';

export interface Part {
  readonly term: Proximable;
  readonly length: number;
}

/** The sum of terms on consecutive parts of one vector. */
export class Joined extends Proximable {
  override readonly cpuOnly = this.parts.find(({ term }) => term.cpuOnly)?.term.cpuOnly;
  override readonly work = this.parts.reduce((sum, { term }) => sum + term.work, 0);
  private readonly starts: number[];

  constructor(readonly parts: readonly Part[]) {
    const starts = startsOf(parts.map(({ length }) => length));
    super(starts[parts.length]);
    this.starts = starts;
  }

  valueAt(x: Float64Array): number {
    return this.each(x, (term, part) => term.valueAt(part)).reduce((a, b) => a + b);
  }

  prox(z: Float64Array, step = 1): Float64Array {
    return joined(this.each(z, (term, part) => term.prox(part, step)));
  }

  load(backend: Backend): Prox {
    const proxes = this.parts.map(({ term, length }) => term.load(backend, length));
    return (z, t, out) =>
      proxes.map((prox, k) => {
        const own = (whole: Vector): Vector => slice(whole, this.starts[k], this.starts[k + 1]);
        return prox(own(z), t.kind === 'vector' ? own(t) : t, own(out));
      });
  }

  override subgradient(x: Float64Array): Float64Array {
    return joined(this.each(x, (term, part) => term.subgradient(part)));
  }

  override enter(x: Float64Array): Float64Array {
    return joined(this.each(x, (term, part) => term.enter(part)));
  }

  override conjugateAt(y: Float64Array): number {
    return this.each(y, (term, part) => term.conjugateAt(part)).reduce((a, b) => a + b);
  }

  override enterConjugate(y: Float64Array): Float64Array {
    return joined(this.each(y, (term, part) => term.enterConjugate(part)));
  }

  override lostToRounding(x: Float64Array, slope: Float64Array): number {
    const slopes = this.each(slope, (_, part) => part);
    return Math.hypot(...this.each(x, (term, part, k) => term.lostToRounding(part, slopes[k])));
  }

  private each<T>(whole: Float64Array, action: (term: Proximable, part: Float64Array, k: number) => T): T[] {
    return this.parts.map(({ term }, k) =>
      action(term, whole.subarray(this.starts[k], this.starts[k + 1]), k),
    );
  }
}
