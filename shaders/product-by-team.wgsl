// A product with a team of TEAM_SIZE neighbouring threads for each row, so that their loads coalesce.
// TEAM_SIZE is a power of two; at WORKGROUP_SIZE, a whole workgroup takes one row. Their sums meet in
// workgroup memory until SHUFFLE_WIDTH are left, and then in shuffledSum().

const TEAMS = WORKGROUP_SIZE / TEAM_SIZE;

var<workgroup> pieces: array<f32, WORKGROUP_SIZE>;

fn traverse(group: u32, groups: u32, lane: u32) {
  let member = lane % TEAM_SIZE;
  // All lanes make every turn, even past the last row, because all must reach the barriers.
  for (var first = group * TEAMS; first < rows(); first += groups * TEAMS) {
    let row = first + lane / TEAM_SIZE;
    var piece = 0f;
    if (row < rows()) {
      piece = rowDot(row, member, TEAM_SIZE);
    }
    for (var half = TEAM_SIZE / 2; half >= SHUFFLE_WIDTH; half /= 2) {
      if (member >= half && member < 2 * half) {
        pieces[lane] = piece;
      }
      workgroupBarrier();
      if (member < half) {
        piece += pieces[lane + half];
      }
    }
    piece = shuffledSum(piece);
    if (member == 0 && row < rows()) {
      visit(firstRow() + row, piece);
    }
    if (TEAM_SIZE > SHUFFLE_WIDTH) {
      workgroupBarrier();
    }
  }
}
