// Dense rows, one after another.

// The sum of every `stride`-th term of A_row · input, from term `first` on.
fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let start = row * cols();
  var total = 0f;
  for (var j = first; j < cols(); j += stride) {
    total += values(start + j) * input(j);
  }
  return total;
}
