export type { ImageInput } from './image.js';
export {
  type DeblurInput,
  type DenoiseInput,
  deblur,
  denoise,
  type InpaintInput,
  inpaint,
} from './restore.js';
export type { Restoration } from './task.js';
