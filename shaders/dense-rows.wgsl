// Dense rows, one after another.

fn termsOf(row: u32) -> u32 {
  return cols();
}

fn term(start: u32, k: u32) -> f32 {
  return values(start + k) * input(k);
}

// The sum of every `stride`-th term of A_row · input, among the terms [first, end).
// Unrolling keeps several loads in flight, and spreads the cost of the loop.
fn partDot(row: u32, first: u32, end: u32, stride: u32) -> f32 {
  let start = row * cols();
  var k = first;
  var total = 0f;
  for (; k + 7 * stride < end; k += 8 * stride) {
    total += term(start, k) + term(start, k + stride);
    total += term(start, k + 2 * stride) + term(start, k + 3 * stride);
    total += term(start, k + 4 * stride) + term(start, k + 5 * stride);
    total += term(start, k + 6 * stride) + term(start, k + 7 * stride);
  }
  for (; k < end; k += stride) {
    total += term(start, k);
  }
  return total;
}
