/** Marks the tests that `npm test` leaves to `npm run test:full`. */
import { it } from 'vitest';

/** The options of a slow test or suite. */
export const SLOW = { tags: ['slow'] };

export const slowIf = (isSlow) => (isSlow ? SLOW : {});

/** For the back end or the variant of this name. A software adapter takes long to compile and run shaders. */
export const slowOnGpu = (name) => slowIf(name.startsWith('webgpu'));

/** As `it.each`, for a table of which only some rows are slow. */
export const eachSlowIf = (isSlow, rows) => (name, test) => {
  for (const row of rows) it.each([row])(name, slowIf(isSlow(row)), test);
};
