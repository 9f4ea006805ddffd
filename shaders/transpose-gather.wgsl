// Turns the order of the entries by column into the transpose: each place gets its entry's value, and its entry's row.

fn main(group: u32, groups: u32, lane: u32) {
  for (var k = group * WORKGROUP_SIZE + lane; k < entries(); k += groups * WORKGROUP_SIZE) {
    let entry = order(k);
    // The last row that starts at the entry or before it.
    var low = 0u;
    for (var high = rows(); low + 1 < high;) {
      let middle = (low + high) / 2;
      if (rowPtr(middle) <= entry) {
        low = middle;
      } else {
        high = middle;
      }
    }
    set_sorted(k, values(entry));
    set_order(k, firstRow() + low);
  }
}
