// One lane reads the gates for all: for a kernel whose lanes must stay together, or that may go on to close a gate.

var<workgroup> enabled: u32;

fn mayRun(lane: u32) -> bool {
  if (lane == 0) {
    enabled = u32(gatesAreOpen());
  }
  return workgroupUniformLoad(&enabled) != 0;
}
