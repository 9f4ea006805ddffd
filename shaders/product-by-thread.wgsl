// A product with a thread for each row: for short rows, and for software adapters, whose barriers are slow.
// Each entry goes straight to the formula's visit(), so a test for violated rows costs no second pass.

fn traverse(group: u32, groups: u32, lane: u32) {
  for (var row = group * WORKGROUP_SIZE + lane; row < rows(); row += groups * WORKGROUP_SIZE) {
    visit(firstRow() + row, rowDot(row, 0, 1));
  }
}
