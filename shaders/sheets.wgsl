// The image, and then its transpose.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let pixel = row % (size() * size());
  return input(select((pixel % size()) * size() + pixel / size(), pixel, row == pixel));
}
