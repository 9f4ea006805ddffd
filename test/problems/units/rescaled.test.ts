/**
 * Easy problems of every kind, stated in random units. Each answer is mapped back, and judged in the plain units.
 * UNIT_SPAN and UNIT_SEEDS widen the search.
 */

import { describe, expect, it } from 'vitest';
import { solve } from '../../../src/index.js';
import { SLOW } from '../../support/slow.js';
import { LINEAR_KINDS } from './linear-kinds.js';
import { Dice } from './plain.js';
import { SET_KINDS } from './set-kinds.js';
import { SMOOTH_KINDS } from './smooth-kinds.js';

const SPAN = Number(process.env.UNIT_SPAN ?? 6);
const SEEDS = Number(process.env.UNIT_SEEDS ?? 200);
const QUICK_SEEDS = 20;
const CLAIMS = ['solved', 'infeasible', 'unbounded', 'least-violation'];

async function expectTruth(kind, count) {
  const [wrong, open] = [[], []];
  for (let seed = 1; seed <= count; seed++) {
    const { problem, run = (options) => solve(problem, options), status, judge } = kind(new Dice(seed, SPAN));
    const result = await run({ backend: 'cpu', threads: 1, maxIterations: 50_000 });
    const isTrue =
      result.status === status && judge(result) && (status !== 'solved' || result.residual <= 1e-6);
    if (!isTrue) (CLAIMS.includes(result.status) ? wrong : open).push(`${seed}: ${result.message}`);
  }
  expect(wrong).toEqual([]);
  expect(open.length, open[0]).toBeLessThanOrEqual(count / 100);
}

describe.each(Object.entries({ ...LINEAR_KINDS, ...SMOOTH_KINDS, ...SET_KINDS }))('%s', (_, kind) => {
  it(`is decided truly for ${QUICK_SEEDS} seeds`, () => expectTruth(kind, QUICK_SEEDS));
  it('gets no false status for many seeds, and at most 1 in 100 stay open', SLOW, () =>
    expectTruth(kind, SEEDS),
  );
});
