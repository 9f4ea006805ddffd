// The sum over SHUFFLE_WIDTH neighbouring lanes, which share a subgroup. It needs no memory and no barrier.

fn shuffledSum(piece: f32) -> f32 {
  var total = piece;
  for (var half = SHUFFLE_WIDTH / 2; half > 0; half /= 2) {
    total += subgroupShuffleXor(total, half);
  }
  return total;
}
