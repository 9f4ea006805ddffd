/** Arrays that are no more than their address, so the host can pass a number for one. */

@unmanaged
export class Reals {
  @inline
  @operator('[]')
  get(i: u32): f64 {
    return load<f64>(this.address(i));
  }

  @inline
  @operator('[]=')
  set(i: u32, value: f64): void {
    store<f64>(this.address(i), value);
  }

  /** Entries i and i + 1. */
  @inline
  pair(i: u32): v128 {
    return v128.load(this.address(i));
  }

  @inline
  setPair(i: u32, value: v128): void {
    v128.store(this.address(i), value);
  }

  /** Entry i in both lanes. */
  @inline
  twice(i: u32): v128 {
    return v128.load64_splat(this.address(i));
  }

  /** Entries i and j. */
  @inline
  gather(i: u32, j: u32): v128 {
    return v128.load64_lane(this.address(j), v128.load64_zero(this.address(i)), 1);
  }

  /** The array that starts at entry i. */
  @inline
  from(i: u32): Reals {
    return changetype<Reals>(this.address(i));
  }

  @inline
  private address(i: u32): usize {
    return changetype<usize>(this) + (i << 3);
  }
}

@unmanaged
export class Indices<Index> {
  @inline
  @operator('[]')
  get(i: u32): u32 {
    return <u32>load<Index>(this.address(i));
  }

  @inline
  @operator('[]=')
  set(i: u32, value: u32): void {
    store<Index>(this.address(i), value);
  }

  /** Entries 1, 2 and 3. A constant offset costs no instruction. */
  @inline
  get second(): u32 {
    return <u32>load<Index>(changetype<usize>(this), sizeof<Index>());
  }

  @inline
  get third(): u32 {
    return <u32>load<Index>(changetype<usize>(this), 2 * sizeof<Index>());
  }

  @inline
  get fourth(): u32 {
    return <u32>load<Index>(changetype<usize>(this), 3 * sizeof<Index>());
  }

  @inline
  from(i: u32): Indices<Index> {
    return changetype<Indices<Index>>(this.address(i));
  }

  @inline
  private address(i: u32): usize {
    return changetype<usize>(this) + (i << alignof<Index>());
  }
}

/** Where piece `group` of `groups` equal pieces of [0, length) starts. */
export function pieceStart(length: u32, group: u32, groups: u32): u32 {
  return <u32>((<u64>length * group) / groups);
}

/** How many results each group of a kernel on a record has room for. */
export const TOTALS: u32 = 8;

/** One instruction, and no branch. */
export function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}
