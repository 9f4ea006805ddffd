// One digit of a stable radix sort. A thread has a chunk of the entries, and a counter for each digit, to itself.
// It first counts its digits. Once a scan has made places of the counts, it puts each entry in its place.

fn main(group: u32, groups: u32, lane: u32) {
  let chunks = (entries() + chunkLength() - 1) / chunkLength();
  for (var chunk = group * WORKGROUP_SIZE + lane; chunk < chunks; chunk += groups * WORKGROUP_SIZE) {
    for (var digit = 0u; places() == 0 && digit < digits(); digit++) {
      set_table(digit * chunks + chunk, 0);
    }
    let end = min((chunk + 1) * chunkLength(), entries());
    for (var k = chunk * chunkLength(); k < end; k++) {
      let entry = select(order(k), k, isFirst() != 0);
      let counter = ((keys(entry) >> shift()) & (digits() - 1)) * chunks + chunk;
      let place = table(counter);
      set_table(counter, place + 1);
      if (places() != 0) {
        set_sorted(place, entry);
      }
    }
  }
}
