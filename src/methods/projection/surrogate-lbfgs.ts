/**
 * The surrogate step with memory. With error weights, the surrogate's normal is the gradient of F = Σ violation² / 2, so this is
 * L-BFGS on F, with the variables' bounds as further rows. Its two loops run on inner products alone, which one pass gives
 * (Chen, Wang and Zhou, "Large-scale L-BFGS using MapReduce").
 */
import { checkCount, checkOptions } from '../../common/validate.js';
import { vectors } from '../../kernels/allocate.js';
import { compute } from '../../kernels/compute.js';
import type { Method } from '../../solver/contracts.js';
import { type Projection, projectionMethod } from './projection.js';
import type { RefinementState } from './refinement-state.js';
import { fetchWeights, vanishingSquare } from './surrogate-cut.js';

/** The options of `surrogateLbfgs`. */
export interface LbfgsOptions {
  /** How many pairs of a move and its change of gradient are kept, from 1 to 8. Default 8. */
  memory?: number;
}

const MOST_PAIRS = 8;
const NEWTON_STEPS = 3;
/** Violations that cancel to this share, in squares, are offered as a certificate. */
const CANCELLING = 1e-4;

/** For a system with little room inside. A step takes one product with A and one with Aᵀ. */
export function surrogateLbfgs(options: LbfgsOptions = {}): Method<'linear'> {
  checkOptions(options, ['memory']);
  const memory = checkCount('memory', options.memory ?? MOST_PAIRS, 1, MOST_PAIRS);
  return { ...projectionMethod('surrogate-lbfgs', (system) => lbfgs(system, memory)), perturbable: false };
}

const VIOLATIONS = `
  Ax = Ax + t * Ad
  r = Ax - clamp(Ax, lower, upper)
  rr = sum(r * r)
  worst = largest(abs(r))`;

/** A window with a new unit takes the last move and gradient with it. A pair is as good in one unit as in another. */
const GRADIENT = `
  let outside = x - clamp(x, xLower, xUpper)
  let before = rescale * g
  g = ATr + outside
  change = g - before
  gg = sum(g * g)
  let farthest = largest(abs(outside))
  let wholeRr = sum(outside * outside)
  rr = rr + wholeRr
  isViolated = max(worst, farthest) > epsilon
  conflict = isViolated && gg <= vanishing * rr
  suspicion = isViolated && gg <= cancelling * rr
  steps = steps + (isViolated && !conflict)
  running = isViolated && !conflict`;

/** F is piecewise quadratic along d, so Newton's steps on its slope need no product. They stay within a bracket. */
const ALONG_ROWS = `
  let moved = Ax + t * Ad
  let beyond = moved - clamp(moved, lower, upper)
  slope = sum(beyond * Ad)
  bend = sum(beyond != 0 ? Ad * Ad : 0)`;
const ALONG_VARIABLES = `
  let moved = x + t * d
  let beyond = moved - clamp(moved, xLower, xUpper)
  let ownSlope = sum(beyond * d)
  let ownBend = sum(beyond != 0 ? d * d : 0)
  slope = slope + ownSlope
  bend = bend + ownBend
  low = slope < 0 ? t : low
  high = slope > 0 ? t : high
  let next = bend > 0 ? t - slope / bend : t
  t = next >= low && (next <= high || high == 0) ? next : (low + high) / 2`;

/** The checked point is within the bounds, and the iterate may hang over them. */
const MOVE = `
  x = x + t * d
  overhang = unit * (x - clamp(x, xLower, xUpper))
  rescale = 1`;
const RESUME = `
  x = clamp(x, xLower, xUpper) + overhang / unit
  rescale = rescale * (lastUnit / unit)
  lastUnit = unit`;

function lbfgs(system: RefinementState, memory: number): Projection {
  const { backend, x, lower, upper, xLower, xUpper, epsilon, unit, running, steps } = system;
  const A = system.load();
  const pairs = new Pairs(memory);
  const ofRows = vectors(backend, system.rows, 'Ax', 'Ad', 'r');
  const ofCols = system.vectors('g', 'change', 'd', 'overhang', ...pairs.vectors);
  const numbers = system.scalars(...NUMBERS, ...pairs.scalars);
  const all = {
    ...{ ...ofRows, ...ofCols, ...numbers, x, lower, upper, xLower, xUpper, epsilon, unit, running, steps },
    ...{ vanishing: vanishingSquare(system), cancelling: CANCELLING },
  };
  const run = (formula: string, more = {}) => compute(backend, { ...all, ...more }, formula);
  const search = Array.from({ length: NEWTON_STEPS }, () => [run(ALONG_ROWS), run(ALONG_VARIABLES)]);
  return {
    begin: run([...Object.keys(ofCols), ...Object.keys(numbers)].map((name) => `${name} = 0`).join('\n')),
    eachWindow: [run(RESUME), run('Ax = now\nAd = 0', { now: A.times(x) })],
    step: [
      run(VIOLATIONS),
      run(GRADIENT, { ATr: A.transposeTimes(ofRows.r) }),
      run(pairs.remember),
      run(pairs.direction),
      run('Ad = product', { product: A.times(ofCols.d) }),
      search,
      run(MOVE),
    ],
    conflict: numbers.conflict,
    suspicion: numbers.suspicion,
    multipliers: () => fetchWeights(system, ofRows.r),
  };
}

const NUMBERS = [
  't',
  'rr',
  'gg',
  'worst',
  'slope',
  'bend',
  'low',
  'high',
  'rescale',
  'lastUnit',
  'isViolated',
  'conflict',
  'suspicion',
  'gamma',
] as const;

/** The formulas on the pairs s_i and y_i, of which the first is the newest. A pair with s·y <= 0 is passed over. */
class Pairs {
  private readonly ages = Array.from({ length: this.count }, (_, i) => i);
  readonly vectors = this.ages.flatMap((i) => [`s${i}`, `y${i}`]);
  /** sy_i_j = s_i·y_j and yy_i_j = y_i·y_j, for a pair j that is no older than i. d = Σ a_i s_i + Σ b_i y_i - γ g. */
  readonly scalars = this.ages.flatMap((i) => [
    `sg${i}`,
    `yg${i}`,
    `a${i}`,
    `b${i}`,
    ...this.upTo(i + 1).flatMap((j) => [`sy${i}_${j}`, `yy${i}_${j}`]),
  ]);

  constructor(private readonly count: number) {}

  /** The pairs move down by one. The products of the old ones with the new y follow from those with both gradients. */
  get remember(): string {
    const { ages } = this;
    const older = ages.slice(1).reverse();
    const yy = (i: number, j: number): string => `yy${Math.max(i, j)}_${Math.min(i, j)}`;
    const inverse = (i: number, of: string): string => `sy${i}_${i} > 0 ? (${of}) / sy${i}_${i} : 0`;
    return [
      ...older.flatMap((i) => [`s${i} = s${i - 1}`, `y${i} = y${i - 1}`]),
      's0 = rescale * t * d',
      'y0 = change',
      ...ages.flatMap((i) => [`let sgNow${i} = sum(s${i} * g)`, `let ygNow${i} = sum(y${i} * g)`]),
      'let sy = sum(s0 * y0)',
      'let yy = sum(y0 * y0)',
      ...older.flatMap((i) => [
        ...this.upTo(i).flatMap((j) => ['sy', 'yy'].map((of) => `${of}${i}_${j + 1} = ${of}${i - 1}_${j}`)),
        ...['s', 'y'].map((of) => `${of}y${i}_0 = ${of}gNow${i} - rescale * ${of}g${i - 1}`),
      ]),
      'sy0_0 = sy',
      'yy0_0 = yy',
      ...ages.flatMap((i) => [`sg${i} = sgNow${i}`, `yg${i} = ygNow${i}`]),
      // With no pair, this gives the projection onto the surrogate.
      'gamma = sy > 0 && yy > 0 ? sy / yy : gg > 0 ? rr / gg : 0',
      ...ages.map(
        (i) =>
          `let alpha${i} = ${inverse(i, [`sg${i}`, ...this.upTo(i).map((j) => `alpha${j} * sy${i}_${j}`)].join(' - '))}`,
      ),
      ...ages.map((i) => `b${i} = gamma * alpha${i}`),
      ...[...ages].reverse().map((i) => {
        const terms = [
          `-gamma * yg${i}`,
          ...ages.map((j) => `b${j} * ${yy(i, j)}`),
          ...ages.slice(i + 1).map((j) => `a${j} * sy${j}_${i}`),
        ];
        return `a${i} = -alpha${i} - (${inverse(i, terms.join(' + '))})`;
      }),
    ].join('\n');
  }

  get direction(): string {
    return `d = ${this.ages.map((i) => `a${i} * s${i} + b${i} * y${i}`).join(' + ')} - gamma * g\nt = 1\nlow = 0\nhigh = 0`;
  }

  private upTo(end: number): number[] {
    return this.ages.slice(0, end);
  }
}
