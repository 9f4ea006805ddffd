// The entry point of every kernel. The host adds WORKGROUP_SIZE, the bindings with their accessors,
// and gatesAreOpen(). The kernel adds main(), and strides over its items, so any size fits any dispatch.

var<workgroup> enabled: u32;

@compute @workgroup_size(WORKGROUP_SIZE)
fn entry(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  // One lane reads the gates for all, as the kernel itself may go on to close one.
  if (lane == 0) {
    enabled = u32(gatesAreOpen());
  }
  if (workgroupUniformLoad(&enabled) != 0) {
    main(group.x, groups.x, lane);
  }
}
