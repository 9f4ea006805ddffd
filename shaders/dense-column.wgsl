// One column of dense rows.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  return values(row * cols() + u32(place(0)));
}
