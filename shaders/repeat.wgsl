// Copies a vector along a grid's rows (each = 1), or each of its entries across one row.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  return input((row / each()) % period());
}
