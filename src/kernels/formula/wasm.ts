/** Writes a pass as a WebAssembly SIMD loop. Every name is a pair of f64; a scalar fills both lanes. */
import { ROUTINE_LOCALS } from './elementary.js';
import type { Operation } from './operations.js';
import type { Statement, Term } from './parse.js';
import type { Pass } from './pass.js';
import { type Code, control, i32, local, type Procedure, pair, Type } from './wasm-binary.js';

/** Its parameters are `pass.roles()`, then the count of entries, the group and the count of groups. */
export function passToProcedure(pass: Pass, name: string): Procedure {
  const roles = pass.roles();
  const operands = roles.map(([operand]) => operand);
  const names = [...pass.names];
  const [entries, group, groups, at, end, firstName] = [0, 1, 2, 3, 4, 5].map((k) => operands.length + k);
  const { get, set } = local;
  const parameter = (operand: string): Code => get(operands.indexOf(operand));
  const variable = (word: string): number => firstName + names.indexOf(word);
  const bytes = (count: Code): Code => i32.multiply(count, i32.constant(8));

  const spare = Array.from({ length: ROUTINE_LOCALS }, (_, k) => firstName + names.length + k);
  const operate = (simd: Operation['simd'], args: Code): Code =>
    typeof simd === 'number' ? pair.operate(simd, args) : simd(args, spare);
  const evaluate = (term: Term): Code => {
    if (typeof term === 'number') return pair.constant(term);
    if (typeof term === 'string') return get(variable(term));
    return operate(term.operation.simd, term.args.map(evaluate));
  };
  const assign = ({ target, value, reduction }: Statement): Code =>
    set(
      variable(target),
      evaluate(reduction ? { operation: reduction.combine, args: [target, value] } : value),
    );
  const visit = (load: typeof pair.load, store: typeof pair.store): Code => [
    pass.loaded('vector').map((v) => set(variable(v), load(i32.add(parameter(v), get(at))))),
    pass.entrywise.map(assign),
    pass.stored('vector').map((v) => store(i32.add(parameter(v), get(at)), evaluate(v))),
  ];

  const share = bytes(i32.add(i32.divide(get(entries), get(groups)), i32.constant(1)));
  const body = [
    set(at, i32.multiply(get(group), share)),
    set(end, i32.add(get(at), share)),
    control.if(i32.less(bytes(get(entries)), get(end)), set(end, bytes(get(entries)))),
    pass.loaded('number').map((v) => set(variable(v), pair.splat(parameter(v)))),
    pass.loaded('scalar').map((v) => set(variable(v), pair.loadSplat(parameter(v)))),
    pass.totals.map(({ target, reduction }) => assign({ target, value: reduction.identity })),
    control.while(i32.less(i32.add(get(at), i32.constant(8)), get(end)), [
      visit(pair.load, pair.store),
      set(at, i32.add(get(at), i32.constant(16))),
    ]),
    // With the lanes of each total merged, an odd last entry can run in both.
    pass.totals.map(({ target, reduction }) =>
      set(variable(target), operate(reduction.combine.simd, [evaluate(target), pair.swap(evaluate(target))])),
    ),
    control.if(i32.less(get(at), get(end)), visit(pair.loadSplat, pair.storeFirst)),
    pass.once.map(assign),
    pass.stored('scalar').map((v) => pair.storeFirst(i32.add(parameter(v), bytes(get(group))), evaluate(v))),
  ];
  const types = roles.map(([, role]) => (role === 'real' ? Type.f64 : Type.i32));
  const locals = [Type.i32, Type.i32, ...[...names, ...spare].map(() => Type.v128)];
  return { name, parameters: [...types, Type.i32, Type.i32, Type.i32], locals, body };
}
