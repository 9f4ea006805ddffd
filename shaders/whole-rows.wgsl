// Each row is summed in one go.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  return partDot(row, first, termsOf(row), stride);
}
