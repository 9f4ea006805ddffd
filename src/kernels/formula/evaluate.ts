/** Runs a formula on plain arrays. It is the reference for both compilers, and a way to find where a value goes wrong. */
import { namesIn, parse, type Statement, type Term } from './parse.js';
import { type Kind, planPass } from './pass.js';

/** A Float64Array stands for a vector, and a number for a scalar. */
export type Values = Record<string, Float64Array | number>;

/** The operands after the formula has run. With `finite`, it throws at the first line that gives NaN or an infinity. */
export function evaluate(formula: string, operands: Readonly<Values>, { finite = false } = {}): Values {
  const given = Object.entries(operands);
  const kinds = given.map(([name, value]): [string, Kind] => [
    name,
    typeof value === 'number' ? 'scalar' : 'vector',
  ]);
  const pass = planPass(parse(formula), Object.fromEntries(kinds));
  const values: Values = Object.fromEntries(
    given.map(([name, value]) => [name, typeof value === 'number' ? value : value.slice()]),
  );
  const totals = new Map(pass.totals.map(({ target, reduction }) => [target, reduction.identity]));

  const numberOf = (term: Term, entry: number): number => {
    if (typeof term === 'number') return term;
    if (typeof term === 'object')
      return Number(term.operation.plain(...term.args.map((arg) => numberOf(arg, entry))));
    const value = values[term];
    return typeof value === 'number' ? value : value[entry];
  };
  const run = ({ target, value, reduction, text }: Statement, entry?: number): void => {
    const result = numberOf(value, entry ?? 0);
    // An infinite operand, such as an absent bound, is no fault.
    const isGiven = (name: string): boolean => Math.abs(numberOf(name, entry ?? 0)) === Infinity;
    if (finite && !Number.isFinite(result) && (Number.isNaN(result) || !namesIn(value).some(isGiven)))
      throw new RangeError(
        `A formula gives ${result}${entry === undefined ? '' : ` at entry ${entry}`} in the line: ${text}`,
      );
    const place = values[target];
    if (reduction) totals.set(target, Number(reduction.combine.plain(totals.get(target) ?? 0, result)));
    else if (typeof place === 'object') place[entry ?? 0] = result;
    else values[target] = result;
  };

  const vector = [...pass.names].map((name) => values[name]).find((value) => typeof value === 'object');
  for (let entry = 0; entry < (vector?.length ?? 0); entry++)
    for (const line of pass.entrywise) run(line, entry);
  Object.assign(values, Object.fromEntries(totals));
  for (const line of pass.once) run(line);
  return Object.fromEntries(given.map(([name]) => [name, values[name]]));
}
