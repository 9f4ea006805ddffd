// A dense matrix that lives on the device, or its transpose.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  var total = 0f;
  for (var k = first; k < terms(); k += stride) {
    total += values(row * rowStride() + k * termStride()) * input(k);
  }
  return total;
}
