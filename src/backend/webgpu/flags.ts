/** Constants of the WebGPU specification. Dawn does not make them global in Node. */

export const Usage = {
  MapRead: 0x1,
  CopySource: 0x4,
  CopyTarget: 0x8,
  Uniform: 0x40,
  Storage: 0x80,
} as const;
export const COMPUTE_STAGE = 0x4;
export const MAP_READ = 0x1;
