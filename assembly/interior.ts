/** The vector work of an interior-point step. src/methods/interior/embedding.ts names the parts of a point. */
import { Indices, larger, pieceStart, Reals, TOTALS } from './arrays';

/** As in src/numerics/sparse/kkt.ts. */
const PINNED = 1e100;

@unmanaged
class Point {
  size: u32;
  cols: u32;
  /** The sides of w_p start at sideStart[p]. After the last come τ and κ. */
  sideStart: Indices<u32>;
  /** By p. A variable's `own` is its cost, and a row's its softness. `level` is infinite but for an equation. */
  v: Reals;
  own: Reals;
  curvature: Reals;
  level: Reals;
  /** Of a variable's dual equation, or of a row's equation. */
  residual: Reals;
  /** Eliminating ds and dz leaves dλ = h + D dw. */
  h: Reals;
  D: Reals;
  /** By side. */
  sign: Reals;
  bound: Reals;
  s: Reals;
  z: Reals;
  slackResidual: Reals;
  /** Of the saddle system. */
  diagonal: Reals;
  b: Reals;
  solution: Reals;
  product: Reals;
  /** Each has dv, and then ds, dz and the wanted change of each product s z. */
  moves: Reals;
  moveLength: u32;

  @inline
  isEquation(p: u32): bool {
    return abs(this.level[p]) < Infinity;
  }

  @inline
  dv(move: f64): Reals {
    return this.moves.from(<u32>move * this.moveLength);
  }

  @inline
  ds(move: f64): Reals {
    return this.dv(move).from(this.size);
  }

  @inline
  dz(move: f64): Reals {
    return this.ds(move).from(this.sideStart[this.size] + 1);
  }

  @inline
  change(move: f64): Reals {
    return this.dz(move).from(this.sideStart[this.size] + 1);
  }
}

/**
 * The residuals and the saddle system's diagonal, from `product`. given: the proximal weight, the usual sizes of x and y, and the least entry of a variable.
 * totals: the largest violation of a bound, the largest dual residual, and the objective.
 */
export function linearise(at: Point, given: Reals, totals: Reals, group: u32, groups: u32): void {
  const s = at.s;
  const z = at.z;
  const sign = at.sign;
  let violation = 0.0;
  let dualResidual = 0.0;
  let objective = 0.0;
  for (
    let p = pieceStart(at.size, group, groups), end = pieceStart(at.size, group + 1, groups);
    p < end;
    p++
  ) {
    const v = at.v[p];
    const isEquation = at.isEquation(p);
    const w = p < at.cols ? v : at.product[p] - at.own[p] * v;
    let lambda = 0.0;
    let D = 0.0;
    for (let k = at.sideStart[p]; k < at.sideStart[p + 1]; k++) {
      const beyond = sign[k] * (w - at.bound[k]);
      lambda += sign[k] * z[k];
      D += z[k] / s[k];
      at.slackResidual[k] = s[k] + beyond;
      violation = larger(violation, beyond);
    }
    at.D[p] = D;
    const reach = given[p < at.cols ? 1 : 2] + abs(v);
    const proximal = given[0] / (reach * reach);
    if (p < at.cols) {
      const slope = at.own[p] + at.curvature[p] * v + at.product[p];
      at.residual[p] = isEquation ? 0 : slope + lambda;
      at.diagonal[p] = isEquation ? PINNED : D + at.curvature[p] + proximal + given[3];
      dualResidual = larger(dualResidual, abs(at.residual[p]));
      objective += (v * (at.own[p] + slope)) / 2;
    } else {
      at.residual[p] = isEquation ? w - at.level[p] : 0;
      at.diagonal[p] = min(at.own[p] + (isEquation ? proximal : 1 / D), PINNED);
      violation = larger(violation, abs(at.residual[p]));
      objective -= (v * w) / 2;
    }
  }
  totals[TOTALS * group] = violation;
  totals[TOTALS * group + 1] = dualResidual;
  totals[TOTALS * group + 2] = objective;
}

/** A group's sides are those of its share of w. The last group also has τ and κ. */
function firstSide(at: Point, group: u32, groups: u32): u32 {
  return at.sideStart[pieceStart(at.size, group, groups)] + (group === groups ? 1 : 0);
}

/** change = target - share · s z - trust · ds dz of another move. given: the move, the other, and those three. */
export function aim(at: Point, given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const change = at.change(given[0]);
  const ds = at.ds(given[1]);
  const dz = at.dz(given[1]);
  const s = at.s;
  const z = at.z;
  const target = given[2];
  const share = given[3];
  const trust = given[4];
  for (let k = firstSide(at, group, groups), end = firstSide(at, group + 1, groups); k < end; k++)
    change[k] = target - share * s[k] * z[k] - (trust === 0 ? 0 : trust * ds[k] * dz[k]);
}

/** The change of another move, and what pulls its products after a step to within a factor 10 of the target. given: the move, the other, the target, and the primal and dual steps. */
export function pullIn(at: Point, given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const change = at.change(given[0]);
  const before = at.change(given[1]);
  const ds = at.ds(given[1]);
  const dz = at.dz(given[1]);
  const target = given[2];
  for (let k = firstSide(at, group, groups), end = firstSide(at, group + 1, groups); k < end; k++) {
    const product = (at.s[k] + given[3] * ds[k]) * (at.z[k] + given[4] * dz[k]);
    const raised = larger(target / 10 - product, 0);
    const lowered = larger(product - 10 * target, 0);
    change[k] = before[k] + raised + larger(-lowered, -10 * target);
  }
}

/** The right side of the saddle system, for a move that cuts the residuals by the share η. given: the move and η. */
export function pose(at: Point, given: Reals, _totals: Reals, group: u32, groups: u32): void {
  const change = at.change(given[0]);
  const eta = given[1];
  const sideStart = at.sideStart;
  for (
    let p = pieceStart(at.size, group, groups), end = pieceStart(at.size, group + 1, groups);
    p < end;
    p++
  ) {
    let h = 0.0;
    for (let k = sideStart[p]; k < sideStart[p + 1]; k++)
      h += (at.sign[k] * (change[k] + eta * at.z[k] * at.slackResidual[k])) / at.s[k];
    at.h[p] = h;
    at.b[p] = -eta * at.residual[p] - (p < at.cols || h === 0 ? h : h / at.D[p]);
  }
}

/** That move with τ held. totals: its first-order effect on the gap by way of the residuals, and the sum of its changes. */
export function recover(at: Point, given: Reals, totals: Reals, group: u32, groups: u32): void {
  const dv = at.dv(given[0]);
  const ds = at.ds(given[0]);
  const dz = at.dz(given[0]);
  const change = at.change(given[0]);
  const eta = given[1];
  const sideStart = at.sideStart;
  const slackResidual = at.slackResidual;
  let effect = 0.0;
  let changes = 0.0;
  for (
    let p = pieceStart(at.size, group, groups), end = pieceStart(at.size, group + 1, groups);
    p < end;
    p++
  ) {
    const d = at.solution[p];
    dv[p] = d;
    effect += (p < at.cols ? d : -d) * at.residual[p];
    const dw = p < at.cols ? d : (d - at.h[p]) / at.D[p];
    for (let k = sideStart[p]; k < sideStart[p + 1]; k++) {
      const ofSlack = -eta * slackResidual[k] - at.sign[k] * dw;
      const ofMultiplier = (change[k] - at.z[k] * ofSlack) / at.s[k];
      ds[k] = ofSlack;
      dz[k] = ofMultiplier;
      effect -= ofMultiplier * slackResidual[k];
      changes += change[k];
    }
  }
  if (group + 1 === groups) {
    const last = sideStart[at.size];
    ds[last] = 0;
    dz[last] = change[last];
    changes += change[last];
  }
  totals[TOTALS * group] = effect;
  totals[TOTALS * group + 1] = changes;
}

/** Adds dτ times the point and move 0. given: the move and dτ. totals: the steepest relative fall of an s, and of a z. */
export function raiseTau(at: Point, given: Reals, totals: Reals, group: u32, groups: u32): void {
  const first = firstSide(at, group, groups);
  const end = firstSide(at, group + 1, groups);
  totals[TOTALS * group] = addAlong(at.ds(given[0]), given[1], at.s, at.ds(0), first, end);
  totals[TOTALS * group + 1] = addAlong(at.dz(given[0]), given[1], at.z, at.dz(0), first, end);
}

function addAlong(d: Reals, t: f64, own: Reals, undo: Reals, first: u32, end: u32): f64 {
  const factor = f64x2.splat(t);
  let steepest = f64x2.splat(0);
  let k = first;
  for (; k + 2 <= end; k += 2) {
    const sum = f64x2.add(d.pair(k), f64x2.mul(factor, f64x2.add(own.pair(k), undo.pair(k))));
    d.setPair(k, sum);
    steepest = f64x2.pmax(steepest, f64x2.div(f64x2.neg(sum), own.pair(k)));
  }
  const most = larger(f64x2.extract_lane(steepest, 0), f64x2.extract_lane(steepest, 1));
  if (k === end) return most;
  d[k] += t * (own[k] + undo[k]);
  return larger(most, -d[k] / own[k]);
}

/** Takes a step, and scales the point back to τ = 1. given: the move, dτ, and the primal and dual steps. totals: s·z, Σ|x| and Σ|y|. */
export function advance(at: Point, given: Reals, totals: Reals, group: u32, groups: u32): void {
  const dv = at.dv(given[0]);
  const ds = at.ds(given[0]);
  const dz = at.dz(given[0]);
  const undo = at.dv(0);
  const dTau = given[1];
  const ofPrimal = 1 / (1 + given[2] * dTau);
  const ofDual = 1 / (1 + given[3] * dTau);
  const s = at.s;
  const z = at.z;
  let products = 0.0;
  for (let k = firstSide(at, group, groups), end = firstSide(at, group + 1, groups); k < end; k++) {
    s[k] = ofPrimal * (s[k] + given[2] * ds[k]);
    z[k] = ofDual * (z[k] + given[3] * dz[k]);
    products += s[k] * z[k];
  }
  let xSizes = 0.0;
  let ySizes = 0.0;
  for (
    let p = pieceStart(at.size, group, groups), end = pieceStart(at.size, group + 1, groups);
    p < end;
    p++
  ) {
    const v = at.v[p];
    const d = dv[p] + dTau * (v + undo[p]);
    const isEquation = at.isEquation(p);
    let next = 0.0;
    if (p < at.cols) next = isEquation ? at.level[p] : ofPrimal * (v + given[2] * d);
    else if (isEquation) next = ofDual * (v + given[3] * d);
    else for (let k = at.sideStart[p]; k < at.sideStart[p + 1]; k++) next += at.sign[k] * z[k];
    at.v[p] = next;
    if (p < at.cols) xSizes += abs(next);
    else ySizes += abs(next);
  }
  totals[TOTALS * group] = products;
  totals[TOTALS * group + 1] = xSizes;
  totals[TOTALS * group + 2] = ySizes;
}
