import { describe, it } from 'vitest';
import { hasData, NO_DATA } from '../../scripts/data.js';

/** A suite that needs the public data sets. Without them it is skipped, except under CI, where it fails. */
export function describeWithData(name, suite) {
  if (hasData) return describe(name, suite);
  return it(name, ({ skip }) => {
    if (process.env.CI) throw new Error(NO_DATA);
    console.warn(`Skipped "${name}". ${NO_DATA}`);
    skip();
  });
}
