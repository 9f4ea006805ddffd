// The entry point of every kernel. The host adds WORKGROUP_SIZE, the bindings with their accessors,
// gatesAreOpen() and mayRun(). The kernel adds main(), and strides over its items, so any size fits any dispatch.

@compute @workgroup_size(WORKGROUP_SIZE)
fn entry(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  if (mayRun(lane)) {
    main(group.x, groups.x, lane);
  }
}
