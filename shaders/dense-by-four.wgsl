// A dense product with a thread for each four rows, which loads each entry of the input once for all of them.

fn fourTerms(starts: vec4u, j: u32) -> vec4f {
  return vec4f(values(starts.x + j), values(starts.y + j), values(starts.z + j), values(starts.w + j)) * input(j);
}

fn traverse(group: u32, groups: u32, lane: u32) {
  let end = cols();
  for (var first = 4 * (group * WORKGROUP_SIZE + lane); first < rows(); first += 4 * groups * WORKGROUP_SIZE) {
    let starts = min(first + vec4u(0, 1, 2, 3), vec4u(rows() - 1)) * end;
    var totals = vec4f();
    var j = 0u;
    for (; j + 7 < end; j += 8) {
      totals += fourTerms(starts, j) + fourTerms(starts, j + 1) + (fourTerms(starts, j + 2) + fourTerms(starts, j + 3));
      totals += fourTerms(starts, j + 4) + fourTerms(starts, j + 5) + (fourTerms(starts, j + 6) + fourTerms(starts, j + 7));
    }
    for (; j < end; j++) {
      totals += fourTerms(starts, j);
    }
    for (var k = 0u; k < min(4, rows() - first); k++) {
      visit(firstRow() + first + k, totals[k]);
    }
  }
}
