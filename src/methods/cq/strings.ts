/** Strings of sets, whose projections are applied in turn and then averaged. */

import type { Vector } from '../../backend/memory.js';
import { InputError } from '../../common/errors.js';
import {
  checkArray,
  checkChoice,
  checkCount,
  isArray,
  type Numbers,
  toIndices,
} from '../../common/validate.js';
import type { Output } from '../../problems/feasibility/output.js';
import type { Treatment } from '../../sets/batches.js';
import type { LoadedSets } from './loaded-sets.js';
import { toWeights } from './loaded-sets.js';
import { Terms } from './terms.js';

/**
 * One string for each set; one for all (of each output); that many equal blocks of them; or lists of indices, first
 * listed first. The sets of all outputs are numbered through.
 */
export type Strings = 'simultaneous' | 'sequential' | { blocks: number } | readonly Numbers[];

type StringOptions = Partial<
  Record<'strings' | 'outputStrings', Strings> & Record<'weights' | 'outputWeights', Numbers>
>;

export interface LoadedStrings {
  readonly terms: Terms;
  readonly weights: Vector | number;
  /** Whether each string has one set. */
  readonly isSimultaneous: boolean;
}

export function loadStrings(
  space: LoadedSets,
  outputs: readonly Output[],
  treatment: Treatment,
  options: StringOptions,
): LoadedStrings {
  const isOwn = outputs[0] === space.task.own;
  const field = isOwn ? 'strings' : 'outputStrings';
  const weightField = isOwn ? 'weights' : 'outputWeights';
  const { [field]: strings = 'simultaneous', [weightField]: given } = options;
  const members = outputs.flatMap(({ sets }, output) => sets.map((set) => ({ set, output })));
  const owners = members.map(({ output }) => output);
  const lists = toLists(field, strings, owners);
  const weights = toWeights(weightField, given, lists.length);
  const byOutput = outputs.map((): number[] => []);
  for (const [s, list] of lists.entries()) {
    const { output } = members[list[0]];
    if (list.some((i) => members[i].output !== output))
      throw new InputError(field, 'mixes the sets of several outputs', s);
    byOutput[output].push(s);
  }
  const sets = byOutput.map((own) => own.map((s) => lists[s].map((i) => members[i].set)));
  return {
    terms: new Terms(space.backend, outputs, treatment, sets),
    weights: space.weights(weightField, given && byOutput.flat().map((s) => weights[s]), lists.length),
    isSimultaneous: lists.every(({ length }) => length === 1),
  };
}

/** `owners` gives the output of each set. */
function toLists(field: string, strings: Strings, owners: readonly number[]): number[][] {
  const all = [...owners.keys()];
  if (typeof strings === 'string') checkChoice(field, strings, ['simultaneous', 'sequential']);
  if (strings === 'simultaneous') return all.map((i) => [i]);
  if (!isArray(strings)) {
    const { blocks: given } = (strings ?? {}) as { blocks?: number };
    const blocks = checkCount(`${field}.blocks`, typeof strings === 'string' ? 1 : given, 1);
    return [...new Set(owners)].flatMap((output) => {
      const own = all.filter((i) => owners[i] === output);
      const count = Math.min(blocks, own.length);
      return Array.from({ length: count }, (_, b) =>
        own.slice(Math.floor((b * own.length) / count), Math.floor(((b + 1) * own.length) / count)),
      );
    });
  }
  const lists = Array.from(checkArray(field, strings), (list, s) => [
    ...toIndices(`${field}[${s}]`, list as Numbers, all.length),
  ]);
  const empty = lists.findIndex(({ length }) => length === 0);
  if (empty >= 0) throw new InputError(field, 'is empty', empty);
  const listed = new Set(lists.flat());
  const missing = all.find((i) => !listed.has(i));
  if (missing !== undefined) throw new InputError(field, `leave out set ${missing}`);
  return lists;
}
