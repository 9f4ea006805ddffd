/** Small operations on the host's f64 vectors. */

/** The vector of entry(0), entry(1), ... */
export function tabulate(length: number, entry: (i: number) => number): Float64Array {
  const vector = new Float64Array(length);
  for (let i = 0; i < length; i++) vector[i] = entry(i);
  return vector;
}

/** 0, step, 2 step, ... */
export function sequenceOf(length: number, step = 1): Int32Array {
  const sequence = new Int32Array(length);
  for (let i = 0; i < length; i++) sequence[i] = step * i;
  return sequence;
}

/** The entries at these places. */
export function picked(a: Float64Array, places: Int32Array): Float64Array {
  const part = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) part[k] = a[places[k]];
  return part;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Also where the squares leave the range of f64. */
export function norm(a: Float64Array): number {
  const squares = dot(a, a);
  if (!(squares < 1e-280 || squares === Infinity)) return Math.sqrt(squares);
  const largest = infinityNorm(a);
  return largest > 0 && largest < Infinity ? largest * norm(a.map((entry) => entry / largest)) : largest;
}

/** The largest |a_i| w_i. It is NaN if an entry is. */
export function infinityNorm(a: Float64Array, weights?: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) {
    const size = Math.abs(weights ? a[i] * weights[i] : a[i]);
    if (size > largest || Number.isNaN(size)) largest = size;
  }
  return largest;
}

/** The geometric mean of the sizes that are neither 0 nor infinite, or 1 if there is none. */
export function usualSize(a: Float64Array): number {
  let count = 0;
  let sum = 0;
  for (let i = 0; i < a.length; i++) {
    const log = Math.log(Math.abs(a[i]));
    if (!Number.isFinite(log)) continue;
    count++;
    sum += log;
  }
  return Math.exp(sum / (count || 1));
}

/** Of the finite entries, or NaN if there is none. By Hoare's selection, which reorders them. */
export function lowerMedian(a: Float64Array): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) if (Number.isFinite(a[i])) a[count++] = a[i];
  const middle = (count - 1) >> 1;
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = a[middle];
    let left = low;
    let right = high;
    while (left <= right) {
      while (a[left] < pivot) left++;
      while (a[right] > pivot) right--;
      if (left > right) break;
      const larger = a[left];
      a[left++] = a[right];
      a[right--] = larger;
    }
    if (right < middle) low = left;
    if (middle < left) high = right;
  }
  return count > 0 ? a[middle] : Number.NaN;
}

export function areEqual(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Whether a and b differ by no more than a few operations' rounding. */
export function isRoundingOf(a: Float64Array, b: Float64Array): boolean {
  return infinityNorm(axpy(a, -1, b)) <= 64 * Number.EPSILON * infinityNorm(b);
}

/** a + t b */
export function axpy(a: Float64Array, t: number, b: Float64Array): Float64Array {
  const sum = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + t * b[i];
  return sum;
}

/** a ← a + t b, over the length of a. */
export function addTo(a: Float64Array, t: number, b: Float64Array): void {
  for (let i = 0; i < a.length; i++) a[i] += t * b[i];
}

/** t a */
export function scaledBy(a: Float64Array, t: number): Float64Array {
  const product = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * t;
  return product;
}

/** The elementwise product. A number stands for all entries of b. */
export function hadamard(a: Float64Array, b: Float64Array | number): Float64Array {
  if (typeof b === 'number') return scaledBy(a, b);
  const product = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * b[i];
  return product;
}

/** The elementwise quotient. */
export function quotient(a: Float64Array, b: Float64Array): Float64Array {
  const ratios = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) ratios[i] = a[i] / b[i];
  return ratios;
}

/** The scales that bring these norms to 1. A norm of 0 gets 1. */
export function reciprocals(norms: Float64Array): Float64Array {
  const scales = new Float64Array(norms.length);
  for (let i = 0; i < norms.length; i++)
    scales[i] = norms[i] > 0 ? Math.min(1 / norms[i], Number.MAX_VALUE) : 1;
  return scales;
}

/** Gram-Schmidt in place, and twice over, as once leaves rounding. Gives what was taken off, and then the length that is left. */
export function orthogonalise(w: Float64Array, basis: readonly Float64Array[]): Float64Array {
  const column = new Float64Array(basis.length + 1);
  for (let pass = 0; pass < 2; pass++) {
    for (const [k, q] of basis.entries()) {
      const share = dot(q, w);
      addTo(w, -share, q);
      column[k] += share;
    }
  }
  return column.fill(norm(w), basis.length);
}

/** The parts, one after another. */
export function joined(parts: readonly ArrayLike<number>[]): Float64Array {
  const starts = startsOf(parts.map(({ length }) => length));
  const whole = new Float64Array(starts[parts.length]);
  for (const [k, part] of parts.entries()) whole.set(part, starts[k]);
  return whole;
}

/** Where each of a run of parts starts, and then where the last ends. */
export function startsOf(lengths: readonly number[]): number[] {
  const starts = [0];
  for (const [k, length] of lengths.entries()) starts.push(starts[k] + length);
  return starts;
}

/** The same each time, uniform in (-1, 1), and with no pattern that a matrix is likely to share. */
export function noise(length: number, seed = 0): Float64Array {
  const entries = new Float64Array(length);
  for (let j = 0; j < length; j++) {
    // The finaliser of MurmurHash3.
    let bits = Math.imul(j + 1, 0x9e3779b9) + Math.imul(seed, 0x2c1b3c6d);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    entries[j] = ((bits ^ (bits >>> 16)) + 0.5) / 2 ** 31;
  }
  return entries;
}
