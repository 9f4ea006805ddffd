// Dense rows, one after another.

fn termsOf(row: u32) -> u32 {
  return cols();
}

// The sum of every `stride`-th term of A_row · input, among the terms [first, end).
fn partDot(row: u32, first: u32, end: u32, stride: u32) -> f32 {
  let start = row * cols();
  var total = 0f;
  for (var j = first; j < end; j += stride) {
    total += values(start + j) * input(j);
  }
  return total;
}
