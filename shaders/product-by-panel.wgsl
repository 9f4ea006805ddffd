// A product with `width` vectors whose entries are interleaved. Neighbouring threads take neighbouring vectors,
// so they share each load of the matrix, and their loads of the panel coalesce.

var<private> member: u32;

fn input(j: u32) -> f32 {
  return panel(j * width() + member);
}

fn traverse(group: u32, groups: u32, lane: u32) {
  for (var i = group * WORKGROUP_SIZE + lane; i < rows() * width(); i += groups * WORKGROUP_SIZE) {
    member = i % width();
    visit(firstRow() * width() + i, rowDot(i / width(), 0, 1));
  }
}
