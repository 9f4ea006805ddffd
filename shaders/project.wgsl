// One ray's sum by Joseph's method: on each line of the image that it crosses, interpolate between two pixels.

fn rowDot(ray: u32, first: u32, stride: u32) -> f32 {
  let offset = rays(3 * ray);
  let slope = rays(3 * ray + 1);
  let stretch = rays(3 * ray + 2);
  let side = f32(size());
  // From a line to the next, and from a pixel to the next within a line.
  let pitch = select(vec2u(1, size()), vec2u(size(), 1), stretch > 0 || hasSheets() != 0);
  let sheet = select(hasSheets() * size() * size(), 0, stretch > 0);
  let ends = (vec2f(-1, side) - offset) / slope;
  let top = u32(clamp(min(ends.x, ends.y), 0, side));
  let bottom = u32(clamp(max(ends.x, ends.y) + 1, 0, side));

  var total = 0f;
  for (var line = top + first; line < bottom; line += stride) {
    let place = offset + slope * f32(line);
    let share = place - floor(place);
    // Left of the image, the index wraps round to a large one.
    let left = u32(i32(floor(place)));
    if (left < size()) {
      total += (1 - share) * input(sheet + line * pitch.x + left * pitch.y);
    }
    if (left + 1 < size()) {
      total += share * input(sheet + line * pitch.x + (left + 1) * pitch.y);
    }
  }
  return abs(stretch) * total;
}
