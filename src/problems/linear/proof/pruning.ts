/** What certificates and rays share: both come from a method with noise in entries that should be 0. */
import { infinityNorm } from '../../../common/vectors.js';

/**
 * A sum that should vanish counts as 0 if it is this small beside its terms. The proof is then exact for a matrix
 * whose entries differ by at most this share. A sum that is small only because its terms are does not count.
 */
export const CANCELLED = 1e-10;

/** What came of a method's proposals. `near` says that one came close, and more precision may finish it. */
export interface Search<Proof> {
  readonly proof?: Proof;
  readonly near: boolean;
}

const THRESHOLDS = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14, 0];

/** `v` over its largest weighted entry, with small entries zeroed: first many, then fewer, at last none. */
export function* prunings(v: Float64Array, weights?: Float64Array): Generator<Float64Array> {
  const largest = infinityNorm(v, weights);
  // A power of two adds no rounding.
  const unit = 2 ** Math.round(Math.log2(largest));
  let lastCount = 0;
  for (const threshold of THRESHOLDS) {
    const pruned = new Float64Array(v.length);
    let count = 0;
    for (let i = 0; i < v.length; i++) {
      if (!(Math.abs(v[i]) * (weights ? weights[i] : 1) > threshold * largest)) continue;
      pruned[i] = v[i] / unit;
      count++;
    }
    if (count > lastCount) yield pruned;
    lastCount = count;
  }
}
