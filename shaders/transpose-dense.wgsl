// The transpose of dense rows.

fn main(group: u32, groups: u32, lane: u32) {
  for (var k = group * WORKGROUP_SIZE + lane; k < rows() * cols(); k += groups * WORKGROUP_SIZE) {
    set_flipped(k, values((k % rows()) * cols() + k / rows()));
  }
}
