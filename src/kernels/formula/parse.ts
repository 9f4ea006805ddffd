/** Parses formulas: one assignment a line, with JavaScript's operators and their precedence. */
import { type Fold, OPERATIONS, type Operation, REDUCTIONS, type ValueType } from './operations.js';

export type Term = number | string | { readonly operation: Operation; readonly args: readonly Term[] };

export interface Statement {
  /** The line as it was written, unless a compiler made it up. */
  readonly text?: string;
  readonly target: string;
  /** Whether the line starts with `let`, which makes the target a name of the formula's own. */
  readonly declares?: boolean;
  readonly value: Term;
  /** Set for `target = sum(value)` and the like. */
  readonly reduction?: Fold;
}

const TOKEN = /\d+\.?\d*(?:e[+-]?\d+)?|\w+|[=!<>]=|&&|\|\||\S/g;
const NAME = /^[a-z]\w*$/i;
const BY_PRECEDENCE = [['||'], ['&&'], ['==', '!='], ['<', '>', '<=', '>='], ['+', '-'], ['*', '/']];

function convert(term: Term, wanted: ValueType): Term {
  const actual = typeof term === 'object' ? term.operation.gives : 'number';
  if (actual === wanted) return term;
  return wanted === 'truth' ? apply('!=', term, 0) : apply('choose', 1, 0, term);
}

function apply(name: string, ...args: Term[]): Term {
  if (name === 'clamp' && args.length === 3) return apply('min', apply('max', args[0], args[1]), args[2]);
  if (name === 'sign' && args.length === 1) return apply('-', apply('>', args[0], 0), apply('<', args[0], 0));
  const operation = OPERATIONS[name];
  if (operation?.takes?.length !== args.length) {
    throw new SyntaxError(`Formulas have no function ${name} of ${args.length} arguments`);
  }
  return { operation, args: args.map((arg, i) => convert(arg, operation.takes[i])) };
}

function parseLine(line: string): Statement {
  const tokens: string[] = line.match(TOKEN) ?? [];
  const fail = (wanted: string): never => {
    throw new SyntaxError(`Expected ${wanted} in the formula: ${line}`);
  };
  const take = (...choices: string[]): string | undefined =>
    choices.includes(tokens[0]) ? tokens.shift() : undefined;
  const expect = (token: string): string => take(token) ?? fail(`'${token}'`);
  const name = (): string => (NAME.test(tokens[0] ?? '') ? (tokens.shift() as string) : fail('a name'));

  function conditional(): Term {
    const condition = binary(0);
    if (!take('?')) return condition;
    const yes = conditional();
    expect(':');
    return apply('choose', yes, conditional(), condition);
  }

  function binary(level: number): Term {
    if (level === BY_PRECEDENCE.length) return factor();
    let left = binary(level + 1);
    for (let symbol = take(...BY_PRECEDENCE[level]); symbol; symbol = take(...BY_PRECEDENCE[level])) {
      left = apply(symbol, left, binary(level + 1));
    }
    return left;
  }

  function bracketed(): Term[] {
    expect('(');
    const terms = [conditional()];
    while (take(',')) terms.push(conditional());
    expect(')');
    return terms;
  }

  function single(terms: Term[]): Term {
    return terms.length === 1 ? terms[0] : fail('one term in brackets');
  }

  function factor(): Term {
    if (take('-')) return apply('negate', factor());
    if (take('!')) return apply('not', factor());
    if (tokens[0] === '(') return single(bracketed());
    if (/^\d/.test(tokens[0] ?? '')) return Number(tokens.shift());
    const word = name();
    return tokens[0] === '(' ? apply(word, ...bracketed()) : word;
  }

  const declares = take('let') !== undefined;
  const target = name();
  expect('=');
  const reducer = tokens[1] === '(' ? take(...Object.keys(REDUCTIONS)) : undefined;
  const value = convert(reducer ? single(bracketed()) : conditional(), 'number');
  if (tokens.length > 0) fail(`the end of the line at '${tokens[0]}'`);
  return { text: line, target, declares, value, reduction: reducer ? REDUCTIONS[reducer] : undefined };
}

export function parse(formula: string): Statement[] {
  const lines = formula.split('\n').map((line) => line.replace(/\/\/.*/, '').trim());
  return lines.filter(Boolean).map(parseLine);
}

export function namesIn(term: Term): string[] {
  if (typeof term === 'number') return [];
  return typeof term === 'string' ? [term] : term.args.flatMap(namesIn);
}
