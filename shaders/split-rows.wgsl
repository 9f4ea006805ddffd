// A long row only adds up the sums of its pieces, which an earlier dispatch has made.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let end = firstPiece(row + 1);
  if (firstPiece(row) == end) {
    return partDot(row, first, termsOf(row), stride);
  }
  var total = 0f;
  for (var piece = firstPiece(row) + first; piece < end; piece += stride) {
    total += pieceSums(piece);
  }
  return total;
}
