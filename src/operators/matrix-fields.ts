import { vetFields, type Warned } from '../common/fields.js';

/** What `readMatrix` adds to a matrix. */
const OF_TABLES = ['rowNames', 'columnNames', 'warnings'];

/** The warnings of a matrix that is given by its arrays. A field such as `symmetric` or `order` has no effect. */
export function vetMatrixFields(input: object, owner: string, indices: readonly string[]): string[] {
  const fields = ['rows', 'cols', 'values', ...indices];
  return [
    ...((input as Warned).warnings ?? []),
    ...vetFields(input, { owner, fields, passengers: OF_TABLES }),
  ];
}
