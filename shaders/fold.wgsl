// Sums the rows or the columns of a grid.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  var total = 0f;
  for (var k = first; k < terms(); k += stride) {
    total += input(row * rowStride() + k * termStride());
  }
  return total;
}
