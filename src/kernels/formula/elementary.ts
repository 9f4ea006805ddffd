/** exp and log on pairs of f64, within two units in the last place. WebAssembly has no instruction for either. */
import { type Code, i32, local, pair } from './wasm-binary.js';

/** Code for a function of `argument`, which may use three locals once it has evaluated that. */
export type Routine = (argument: Code, locals: readonly number[]) => Code;
export const ROUTINE_LOCALS = 3;

const instruction =
  (opcode: number) =>
  (...args: Code[]): Code =>
    pair.operate(opcode, ...args);
const [add, subtract, multiply, divide] = [0xf0, 0xf1, 0xf2, 0xf3].map(instruction);
const [min, max, sqrt, nearest] = [0xf6, 0xf7, 0xef, 0x94].map(instruction);
const [equal, less, both, choose] = [0x47, 0x49, 0x4e, 0x52].map(instruction);
const [addBits, subtractBits, shiftLeft, shiftRight] = [0xce, 0xd1, 0xcb, 0xcc].map(instruction);
const { constant } = pair;
const { get, set } = local;

const FRACTION_BITS = i32.constant(52);
/** Added to a whole number, it leaves that in the lowest bits. */
const ALIGN = 1.5 * 2 ** 52;
/** ln 2 in two parts. The first is so short that its product with an exponent is exact. */
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

function polynomial(x: Code, coefficients: readonly number[]): Code {
  return coefficients.map(constant).reduceRight((inner, term) => add(multiply(inner, x), term));
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
const EXP_SERIES = Array.from({ length: 14 }, (_, n) => 1 / factorial(n));
const ARTANH_SERIES = Array.from({ length: 11 }, (_, n) => 2 / (2 * n + 1));
const twoTo = (k: Code): Code => shiftLeft(add(k, constant(ALIGN + 1023)), FRACTION_BITS);

/** eˣ = 2ᵏ eʳ, with |r| <= ln 2 / 2. The power comes in two halves, so that it overflows and underflows properly. */
export const exp: Routine = (argument, [r, k, half]) => [
  set(r, min(max(argument, constant(-746)), constant(710))),
  set(k, nearest(multiply(get(r), constant(Math.LOG2E)))),
  set(
    r,
    subtract(subtract(get(r), multiply(get(k), constant(LN2_HIGH))), multiply(get(k), constant(LN2_LOW))),
  ),
  set(half, nearest(multiply(get(k), constant(0.5)))),
  multiply(multiply(polynomial(get(r), EXP_SERIES), twoTo(get(half))), twoTo(subtract(get(k), get(half)))),
];

/** ln x = k ln 2 + 2 artanh s, where x = 2ᵏ m with m from √½ to √2, and s = (m - 1)/(m + 1). */
export const log: Routine = (argument, [x, s, k]) => {
  // Subnormal numbers are lifted, to show their exponent.
  const ifSmall = (yes: number, no: number): Code =>
    choose(constant(yes), constant(no), less(get(x), constant(1)));
  const series = polynomial(multiply(get(s), get(s)), ARTANH_SERIES);
  const isOrdinary = both(less(constant(0), get(x)), less(get(x), constant(Infinity)));
  return [
    set(x, argument),
    set(s, multiply(get(x), ifSmall(2 ** 54, 1))),
    set(k, shiftRight(subtractBits(get(s), constant(Math.SQRT1_2)), FRACTION_BITS)),
    set(s, subtractBits(get(s), shiftLeft(get(k), FRACTION_BITS))),
    set(k, subtract(addBits(get(k), constant(ALIGN)), ifSmall(ALIGN + 54, ALIGN))),
    set(s, divide(subtract(get(s), constant(1)), add(get(s), constant(1)))),
    choose(
      add(
        multiply(get(k), constant(LN2_HIGH)),
        add(multiply(get(s), series), multiply(get(k), constant(LN2_LOW))),
      ),
      // The root of a negative number is NaN, and that of infinity is infinite.
      choose(constant(-Infinity), sqrt(get(x)), equal(get(x), constant(0))),
      isOrdinary,
    ),
  ];
};
