// One column of compressed sparse rows, by bisection in each row.

fn rowDot(row: u32, first: u32, stride: u32) -> f32 {
  let wanted = u32(place(0));
  var low = rowPtr(row);
  var high = rowPtr(row + 1);
  while (low < high) {
    let middle = (low + high) / 2;
    let column = colIndex(middle);
    if (column == wanted) {
      return values(middle);
    }
    if (column < wanted) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return 0;
}
