// out[i, j] = Σ taps[a, b] x[i + a - top, j + b - left], where x wraps round or is 0 beyond its edges.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let size = vec2u(height(), width());
  // One period is added, so that no index is negative.
  let corner = vec2u(row / width(), row % width()) + size - vec2u(top(), left());
  var total = 0f;
  for (var k = first; k < tapRows() * tapCols(); k += stride) {
    let at = corner + vec2u(k / tapCols(), k % tapCols());
    if (wraps() != 0 || all(at / size == vec2u(1))) {
      total += taps(k) * input((at.x % size.x) * size.y + at.y % size.y);
    }
  }
  return total;
}
