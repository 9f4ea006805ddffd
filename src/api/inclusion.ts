import { lengthOf } from '../common/entries.js';
import { InputError } from '../common/errors.js';
import { warningsIn } from '../common/fields.js';
import { checkArray, checkDimension, checkOptions } from '../common/validate.js';
import { affineMap } from '../functions/maps/affine-map.js';
import { type MapInput, toMap } from '../functions/maps/own-map.js';
import type { VectorMap } from '../functions/maps/vector-map.js';
import type { Proximable } from '../functions/proximable/proximable.js';
import { checkDimensions, checkTerm, restricted, toTerm } from '../functions/proximable/terms.js';
import { identity } from '../operators/structured.js';
import { SaddleTask } from '../problems/variational/saddle-task.js';
import { type InclusionFields, InclusionTask } from '../problems/variational/task.js';
import { type ConvexSet, toSet } from '../sets/convex-set.js';
import type { Problem, Start } from '../solver/contracts.js';
import { inclusionStrategy } from '../strategies/variational/strategy.js';

/** x in `over` with F(x)·(z - x) + g(z) - g(x) >= 0 for all z in it. */
export interface VariationalInput {
  /** Monotone: (F(x) - F(z))·(x - z) >= 0. */
  F: MapInput;
  /** Default: the whole space. */
  over?: ConvexSet;
  /** A term such as `l1`, or a set. */
  g?: Proximable | ConvexSet;
  /** Needed only where nothing else shows it. */
  dimension?: number;
}

/** 0 ∈ F(x) + G(x), with x in `over`. Any of them may be left out. */
export interface PairInput {
  /** Monotone and continuous. */
  F?: MapInput;
  /** The subdifferential of a term, the normal cone of a set, or an operator that `proximable` makes of its resolvent. */
  G?: Proximable | ConvexSet;
  over?: ConvexSet;
}

/** A zero of F + G, or a common zero of several such sums. */
export interface InclusionInput extends PairInput {
  /** In place of one pair: several, which one x must all solve. */
  pairs?: readonly PairInput[];
  /** Needed only where nothing else shows it. */
  dimension?: number;
}

/** What a variational inequality or an inclusion adds to a result. */
export interface VariationalFields extends InclusionFields {
  /** Where a term and `over` have no joint prox: the multiplier of `over`, which is normal to it at x. */
  y?: Float64Array;
}

/** Find x in `over` with F(x)·(z - x) + g(z) - g(x) >= 0 for all z in it. The residual is ‖x - prox(x - F(x))‖. */
export function variationalInequality(
  input: VariationalInput,
): Problem<VariationalFields, never, 'monotone'> {
  checkOptions(input, ['F', 'over', 'g', 'dimension'], 'fields');
  const { F, g: G, over } = input;
  const pair = checked({ F: toMap('F', F), G, over }, '', 'g');
  return problemOf('variationalInequality', [pair], input.dimension);
}

/** Find a zero of F + G, or a common zero of several such sums. The residual is the largest ‖x - J(x - F(x))‖, with J the resolvent of G. */
export function inclusion(input: InclusionInput): Problem<VariationalFields, never, 'monotone'> {
  const ofOnePair = input?.pairs === undefined ? PAIR : [];
  checkOptions(input, [...ofOnePair, 'pairs', 'dimension'], 'fields');
  if (input.pairs === undefined) return problemOf('inclusion', [checked(input, '', 'G')], input.dimension);
  if (checkArray('pairs', input.pairs).length === 0) throw new InputError('pairs', 'must not be empty');
  const pairs = input.pairs.map((pair, k) => {
    checkOptions(pair, PAIR, `fields of pairs[${k}]`);
    return checked(pair, `pairs[${k}].`, 'G');
  });
  return problemOf('inclusion', pairs, input.dimension);
}

const PAIR = ['F', 'G', 'over'];

interface CheckedPair extends PairInput {
  F: VectorMap;
  /** The three, as the user knows them. */
  fields: Record<keyof PairInput, string>;
}

function checked({ F, G, over }: PairInput, path: string, termName: string): CheckedPair {
  const fields = { F: `${path}F`, G: path + termName, over: `${path}over` };
  if (G !== undefined) checkTerm(fields.G, G);
  if (over !== undefined) toSet(fields.over, over);
  return { F: F === undefined ? affineMap({}) : toMap(fields.F, F), G, over, fields };
}

function problemOf(
  kind: string,
  pairs: readonly CheckedPair[],
  dimension?: number,
): Problem<VariationalFields, never, 'monotone'> {
  const shown =
    checkDimension(dimension) ??
    pairs.flatMap(({ F, G, over }) => F.dimension ?? G?.dimension ?? over?.dimension ?? [])[0];
  const known = shown === undefined ? undefined : taskMaker(pairs, shown);
  return {
    kind,
    warnings: warningsIn(pairs),
    strategy: inclusionStrategy,
    prepare: ({ x0, warmStart }: Start = {}) => (known ?? taskMaker(pairs, lengthOf(x0 ?? warmStart?.x)))(),
  };
}

function taskMaker(given: readonly CheckedPair[], size?: number): () => InclusionTask<VariationalFields> {
  if (size === undefined)
    throw new InputError('dimension', 'must be given, as no map, set or starting point shows it');
  const pairs = given.map(({ F, G, over, fields }) => {
    checkDimensions({ [fields.F]: F, [fields.G]: G, [fields.over]: over }, size);
    const term = G && toTerm(fields.G, G, size);
    const both = over ? restricted(term, over, size) : term;
    if (both || !over) return { F, g: both };
    if (given.length === 1) return { F, g: term, apart: toTerm(fields.over, over, size) };
    throw new InputError(fields.over, 'can stand beside G only as a box, with G as l1 or an elastic net');
  });
  const [{ F, g, apart }] = pairs;
  if (!g || !apart) return () => new InclusionTask(size, pairs);
  return () => new SaddleTask({ H: F, G: g, F: apart, K: identity(size), offset: 0 });
}
