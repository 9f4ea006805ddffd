// One step of Gauss-Jordan elimination on a symmetric matrix. A sweep of each pivot in turn leaves minus the inverse.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let i = row / size();
  let j = row % size();
  let k = pivot();
  let corner = input(k * size() + k);
  if (corner <= 0) {
    return failure();
  }
  let down = select(input(k * size() + i), -1f, i == k);
  let across = select(input(k * size() + j), -1f, j == k);
  return select(input(row), 0f, i == k || j == k) - down * across / corner;
}
