/** A cell of a table: "ours (theirs)". */
export const beside = (ours: number | string | undefined, theirs?: number | string): string =>
  `${ours ?? 'not reached'}${theirs === undefined ? '' : ` (${theirs})`}`;

export async function inTurn<T, U>(
  items: readonly T[],
  action: (item: T, k: number) => Promise<U>,
): Promise<U[]> {
  const results: U[] = [];
  for (const [k, item] of items.entries()) results.push(await action(item, k));
  return results;
}
