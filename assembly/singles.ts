/** An array of f32, as `Reals` is one of f64. */
import { Reals } from './arrays';

@unmanaged
export class Singles {
  @inline
  @operator('[]')
  get(i: u32): f32 {
    return load<f32>(this.address(i));
  }

  @inline
  @operator('[]=')
  set(i: u32, value: f32): void {
    store<f32>(this.address(i), value);
  }

  /** Entries i to i + 3. */
  @inline
  quad(i: u32): v128 {
    return v128.load(this.address(i));
  }

  @inline
  setQuad(i: u32, value: v128): void {
    v128.store(this.address(i), value);
  }

  /** Entry i in all lanes. */
  @inline
  spread(i: u32): v128 {
    return v128.load32_splat(this.address(i));
  }

  @inline
  from(i: u32): Singles {
    return changetype<Singles>(this.address(i));
  }

  @inline
  private address(i: u32): usize {
    return changetype<usize>(this) + (i << 2);
  }
}

/** Two pairs of f64, as four f32. */
export function rounded(front: v128, back: v128): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(front), f32x4.demote_f64x2_zero(back), 0, 2);
}

/** Entries i to i + 3, rounded. */
export function quadOf(reals: Reals, i: u32): v128 {
  return inline.always(rounded(reals.pair(i), reals.pair(i + 2)));
}

export function narrow(from: Reals, length: u32, to: Singles): void {
  for (let j: u32 = 0; j < length; j++) to[j] = <f32>from[j];
}

export function widen(from: Singles, length: u32, to: Reals): void {
  for (let j: u32 = 0; j < length; j++) to[j] = from[j];
}

/**
 * The rounding of an f32 product, in units of the largest violation. Sweeps keep this far inside each row that has room,
 * so that their point also passes in f64.
 */
export const BLUR: f32 = 1e-5;
