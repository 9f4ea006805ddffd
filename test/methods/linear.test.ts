/** Iterates from an independent f64 computation of Yang and Murty's methods. */
import { describe, expect, it } from 'vitest';
import { linearSystem, solve } from '../../src/index.js';
import { BACKENDS } from '../support/backends.js';
import { expectNear, toSparse } from '../support/numbers.js';
import { methodById, sineSystem } from '../support/systems.js';

const x0 = [3, -2, 4];
const blocks = 3;

// biome-ignore format: one method a line: id, options, after 1 step, after 3 steps, steps, end point
const INEQUALITIES = [
  ['surrogate-basic', { weights: 'equal' }, [1.3593060149, -3.3852555126, -2.23859787], [-0.8222098312, -0.6982605119, -1.2415803603], 18],
  ['surrogate-basic', { weights: 'error' }, [-0.7193493526, -1.9333202593, -2.5482676489], [0.0191747933, -2.824854505, 0.5409695601], 13],
  ['surrogate-basic', {}, [0.8704267591, -3.1045994934, -2.45546508], [0.0837936263, -3.2957259661, 0.8372928948], 18, [0.5637107242, -1.005167607, 0.2835941759]],
  ['surrogate-sequential', { blocks }, [-1.2844915793, -2.8987501393, 0.2977835725], [0.1395997998, -1.9160210943, 0.3608903614], 8, [0.5466230435, -0.9954027127, 0.2896116233]],
  ['surrogate-parallel', { blocks }, [0.8892033766, -0.9418838549, -0.5501763925], [0.7688851625, -1.2481385461, 0.062735929], 116, [0.5837237002, -1.0342404581, 0.2649713883]],
  ['surrogate-combined', { blocks, combination: 'uniform' }, [0.8342674611, -2.2689738196, -2.8291021834], [0.6234306304, -0.6667865657, -1.7282291583], 15],
  ['surrogate-combined', { blocks }, [-0.1336098852, -0.4291602634, -2.7550220447], [-0.689557017, -1.6436815433, -0.5953952838], 15, [0.5700183484, -1.0235531568, 0.2609929015]],
  ['relaxation', {}, [2.3795051145, -2.2460902323, 1.0169389672], [1.1376701926, -1.7805966318, -0.1027607859], 9],
  ['cimmino', {}, [1.888976908, -1.9800818034, 2.0439383664], [1.0949511604, -1.5987722108, 0.5120969752], 120],
];

// biome-ignore format: as above
const EQUATIONS = [
  ['surrogate-basic', { theta: 1, relaxation: 1 }, [-0.1336954157, -1.8069007874, 0.917726332], [0.4953891531, -1.058325382, 0.3243000251], 23],
  ['surrogate-equations', {}, [-1.1194860417, -1.839662327, -2.3967212843], [-1.0823965816, -1.3465893063, -0.2034216683], 64],
  ['surrogate-sequential', { blocks }, [0.9303317894, -3.4485766491, 0.5138593483], [0.7252803137, -1.9320392386, 0.150760683], 46],
  ['surrogate-parallel', { blocks }, [0.2832112612, -0.430321328, -0.2474247852], [0.4174600063, -1.1303217715, 0.3101445865], 29],
];

const LARGER = [
  ['surrogate-basic', { weights: 'equal' }, 70],
  ['surrogate-basic', { weights: 'error' }, 67],
  ['surrogate-basic', { weights: 'mixed' }, 59],
  ['surrogate-sequential', { blocks: 4 }, 33],
  ['surrogate-parallel', { blocks: 4 }, 588],
  ['surrogate-combined', { blocks: 4, combination: 'uniform' }, 68],
  ['surrogate-combined', { blocks: 4, combination: 'long-step' }, 66],
  ['relaxation', {}, 18],
  ['cimmino', {}, 6812],
];

const small = sineSystem(12, 3, 0.01);
const tight = sineSystem(12, 3, 0);
const equations = { ...tight, lower: tight.upper };

function run(system, id, options, settings = {}) {
  const method = methodById(id, options);
  return solve(linearSystem(system), { method, backend: 'cpu', tolerance: 1e-9, x0, ...settings });
}

describe.each(BACKENDS)('on %s', (backend) => {
  const accuracy = backend === 'cpu' ? 1e-9 : 1e-5;
  describe.each([
    ['dense inequalities', small, INEQUALITIES],
    ['sparse inequalities', { ...small, A: toSparse(small.A) }, INEQUALITIES],
    ['equations', equations, EQUATIONS],
  ])('%s', (_, system, table) => {
    const rows = table.filter(([id]) => backend === 'cpu' || id !== 'relaxation');
    it.each(rows.map((row) => [...row, undefined].slice(0, 6)))(
      '%s %j',
      async (id, options, first, third, steps, end) => {
        expectNear((await run(system, id, options, { backend, maxIterations: 1 })).x, first, accuracy);
        expectNear((await run(system, id, options, { backend, maxIterations: 3 })).x, third, accuracy);
        const result = await run(system, id, options, { backend });
        expect(result).toMatchObject({ status: 'solved', stages: [{ method: id, backend }] });
        if (system === equations) expectNear(result.x, tight.z, 2e-9);
        if (backend === 'webgpu') return;
        expect(result.iterations).toBe(steps);
        if (end) expectNear(result.x, end, accuracy);
      },
    );
  });
});

it('averaging over the violated blocks takes 118 steps', async () => {
  expect((await run(small, 'surrogate-parallel', { blocks, averaging: 'violated' })).iterations).toBe(118);
});

it.each(LARGER)('200 x 50: %s %j takes %i steps', async (id, options, iterations) => {
  const result = await run(sineSystem(200, 50, 0.01), id, options, { x0: undefined });
  expect(result).toMatchObject({ status: 'solved', iterations });
});

it('an infeasible system keeps the basic method between 0.95 and 1.12', async () => {
  const residuals = [];
  const onProgress = ({ iterations, residual }) => iterations > 100 && residuals.push(residual);
  const result = await run(
    sineSystem(12, 3, -0.05),
    'surrogate-basic',
    {},
    { maxIterations: 2000, onProgress },
  );
  expect(result).toMatchObject({ status: 'iteration-limit', iterations: 2000 });
  expect(residuals.length).toBeGreaterThan(1);
  expect(Math.min(...residuals)).toBeGreaterThan(0.945);
  expect(Math.max(...residuals)).toBeLessThan(1.125);
});

describe('methods that theory says coincide', () => {
  const doubled = {
    A: [...tight.A, ...tight.A.map((row) => row.map((value) => -value))],
    upper: [...tight.upper, ...tight.upper.map((value) => -value)],
  };
  it.each([
    [
      'one block is the basic method',
      [small, 'surrogate-sequential', { blocks: 1 }],
      [small, 'surrogate-basic', {}],
    ],
    [
      'a block a row is relaxation',
      [small, 'surrogate-sequential', { blocks: 12 }],
      [small, 'relaxation', {}],
    ],
    [
      'a block a row in parallel is Cimmino',
      [small, 'surrogate-parallel', { blocks: 99, averaging: 'violated' }],
      [small, 'cimmino', {}],
    ],
    [
      'equations are the doubled system',
      [equations, 'surrogate-basic', {}],
      [doubled, 'surrogate-basic', {}],
    ],
  ])('%s', async (_, one, other) => {
    const [a, b] = await Promise.all([one, other].map((args) => run(...args, { maxIterations: 6 })));
    expectNear(a.x, b.x, 1e-12);
  });
});
