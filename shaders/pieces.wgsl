// The pieces of long rows, each as a row of its own.

fn rowDot(piece: u32, first: u32, stride: u32) -> f32 {
  let row = rowOfPiece(piece);
  let start = (piece - firstPiece(row)) * pieceLength();
  return partDot(row, start + first, min(start + pieceLength(), termsOf(row)), stride);
}
