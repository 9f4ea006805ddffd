// One pass of Stockham's algorithm; see src/operators/implicit/fourier.ts. A thread forms a real or an
// imaginary part. The roots of unity come from the host, as sin and cos promise only 11 bits here.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let entry = row / 2;
  let merged = span() * radix();
  let place = (entry / pitch()) % points();
  let start = entry - (place - (place / merged) * span() - place % span()) * pitch();
  var total = vec2f(0);
  var turn = 0u;
  for (var r = 0u; r < radix(); r++) {
    let root = 2 * turn * (points() / merged);
    let w = vec2f(roots(root), sense() * roots(root + 1));
    let source = 2 * (start + r * (points() / radix()) * pitch());
    total += input(source) * w + input(source + 1) * vec2f(-w.y, w.x);
    turn = (turn + place % merged) % merged;
  }
  return total[row % 2];
}
