// The loop of a formula with no product. Neighbouring threads take neighbouring entries.

fn traverse(group: u32, groups: u32, lane: u32) {
  for (var i = group * WORKGROUP_SIZE + lane; i < entries(); i += groups * WORKGROUP_SIZE) {
    visit(i, 0);
  }
}
