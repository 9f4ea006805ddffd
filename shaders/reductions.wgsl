// Merges the running totals of a workgroup's lanes. The formula supplies TOTALS and combine(k, a, b).
// Each lane has already reduced many entries by itself, so this runs once for each workgroup.

var<workgroup> table: array<array<f32, WORKGROUP_SIZE>, TOTALS>;

// A wide tree needs two barriers where a binary one needs six.
const FAN_IN = 8u;
const_assert WORKGROUP_SIZE == FAN_IN * FAN_IN;

// Leaves total k in table[k][0], for lane 0 to read.
fn mergeLanes(lane: u32) {
  for (var width = FAN_IN; width > 0; width /= FAN_IN) {
    workgroupBarrier();
    if (lane < width) {
      for (var k = 0u; k < TOTALS; k++) {
        var total = table[k][lane];
        for (var branch = 1u; branch < FAN_IN; branch++) {
          total = combine(k, total, table[k][lane + branch * width]);
        }
        table[k][lane] = total;
      }
    }
  }
}
