// Exclusive prefix sums, a chunk to a thread. It first adds up each chunk. Once those sums are scanned in their turn,
// it spreads them over their chunks.

fn main(group: u32, groups: u32, lane: u32) {
  for (var chunk = group * WORKGROUP_SIZE + lane; chunk * chunkLength() < count(); chunk += groups * WORKGROUP_SIZE) {
    var total = select(0, sums(chunk), spreads() != 0);
    let end = min((chunk + 1) * chunkLength(), count());
    for (var k = chunk * chunkLength(); k < end; k++) {
      let own = table(k);
      if (spreads() != 0) {
        set_table(k, total);
      }
      total += own;
    }
    if (spreads() == 0) {
      set_sums(chunk, total);
    }
  }
}
