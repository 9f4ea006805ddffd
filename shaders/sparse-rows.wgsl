// Compressed sparse rows. A transposed product gathers from a stored transpose, as there are no float atomics.

fn termsOf(row: u32) -> u32 {
  return rowPtr(row + 1) - rowPtr(row);
}

// The sum of every `stride`-th term of A_row · input, among the terms [first, end).
fn partDot(row: u32, first: u32, end: u32, stride: u32) -> f32 {
  let start = rowPtr(row);
  var total = 0f;
  for (var k = start + first; k < start + end; k += stride) {
    total += values(k) * input(colIndex(k));
  }
  return total;
}
