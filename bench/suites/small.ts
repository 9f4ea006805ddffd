import { race, type Table, time } from '../../src/benchmark/measure.js';
import { linearProgram, solve } from '../../src/index.js';
import { loadYalps } from '../peers/index.js';

/** A made-up diet. For a portion of each food: its price, and then energy, protein, fat and calcium. */
const FOODS: Record<string, number[]> = {
  oats: [0.3, 110, 4, 2, 2],
  chicken: [2.4, 205, 32, 9, 12],
  eggs: [1.3, 160, 13, 11, 54],
  milk: [0.9, 160, 8, 8, 285],
  pie: [2, 420, 4, 19, 22],
  beans: [1.9, 260, 14, 4, 80],
};
const NEEDS = [{ min: 2000, max: 2600 }, { min: 75 }, { max: 70 }, { min: 800 }];
const MOST_PORTIONS = 4;
const SOLVES = 200;

/** The cost of a solve where there is next to nothing to do, once the code is warm, beside the simplex method of YALPS. */
export async function smallSuite(): Promise<Table[]> {
  const foods = Object.entries(FOODS);
  const program = {
    A: NEEDS.map((_, i) => foods.map(([, facts]) => facts[i + 1])),
    lower: NEEDS.map(({ min = -Infinity }) => min),
    upper: NEEDS.map(({ max = Infinity }) => max),
    ...{ xLower: 0, xUpper: MOST_PORTIONS, cost: foods.map(([, [price]]) => price) },
  };
  const model = {
    direction: 'minimize',
    objective: '0',
    constraints: Object.fromEntries([
      ...NEEDS.map((need, i) => [i + 1, need]),
      ...foods.map(([name]) => [name, { max: MOST_PORTIONS }]),
    ]),
    variables: Object.fromEntries(foods.map(([name, facts]) => [name, { ...facts, [name]: 1 }])),
  };
  const yalps = await loadYalps();
  const repeated =
    <T>(action: () => T | Promise<T>) =>
    () =>
      time(async () => {
        for (let k = 1; k < SOLVES; k++) await action();
        return action();
      }, 1000);
  const [ours, theirs] = await race(
    repeated(() => solve(linearProgram(program))),
    repeated(() => yalps.solve(model)),
  );
  const row = {
    ...{ status: ours.value.status, optimum: ours.value.objective ?? '', ms: ours.ms / SOLVES },
    ...{
      'YALPS optimum': theirs.value.result,
      'YALPS ms': theirs.ms / SOLVES,
      'times its time': ours.ms / theirs.ms,
    },
  };
  return [{ title: 'A diet of six foods', rows: [row], notes: [] }];
}
