// Compressed sparse rows. A transposed product gathers from a stored transpose, as there are no float atomics.

// The sum of every `stride`-th term of A_row · input, from term `first` on.
fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let end = rowPtr(row + 1);
  var total = 0f;
  for (var k = rowPtr(row) + first; k < end; k += stride) {
    total += values(k) * input(colIndex(k));
  }
  return total;
}
