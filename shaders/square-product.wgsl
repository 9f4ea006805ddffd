// The product of two square matrices, each stored row after row.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let j = row % size();
  var total = 0f;
  for (var k = first; k < size(); k += stride) {
    total += left(row - j + k) * input(k * size() + j);
  }
  return total;
}
