// The largest of the sizes of a sparse row's terms, or their sum. One thread takes the whole row.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  var total = 0f;
  for (var k = rowPtr(row); k < rowPtr(row + 1); k++) {
    let size = abs(values(k)) * input(colIndex(k));
    total = select(max(total, size), total + size, isSummed() != 0);
  }
  return total;
}
