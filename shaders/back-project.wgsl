// One pixel of the exact adjoint of project.wgsl. There are no float atomics, so the pixel gathers: in each view it
// finds the cells whose rays pass near it, and gives each the weight that the ray gives the pixel.

fn rowDot(pixel: u32, first: u32, stride: u32) -> f32 {
  let at = vec2f(f32(pixel % size()), f32(pixel / size()));
  let middle = (f32(size()) - 1) / 2;
  let point = vec2f(at.x - middle, middle - at.y);

  var total = 0f;
  for (var view = first; view < viewCount(); view += stride) {
    let axis = vec2f(views(3 * view), views(3 * view + 1));
    let cellsPerPixel = density() / (1 + divergence() * (point.y * axis.x - point.x * axis.y));
    let near = center() + (dot(point, axis) + vec2f(-1, 1) * views(3 * view + 2)) * cellsPerPixel;
    let cells = vec2u(clamp(floor(near) + 1, vec2f(0), vec2f(f32(detectorCount()))));
    // A block of rays may start and end within a view.
    let span = clamp(view * detectorCount() + cells, vec2u(skipped()), vec2u(skipped() + count())) - skipped();
    for (var ray = span.x; ray < span.y; ray++) {
      let stretch = rays(3 * ray + 2);
      let own = select(at.yx, at, stretch > 0);
      let miss = abs(rays(3 * ray) + rays(3 * ray + 1) * own.y - own.x);
      total += max(1 - miss, 0) * abs(stretch) * input(ray);
    }
  }
  return total;
}
