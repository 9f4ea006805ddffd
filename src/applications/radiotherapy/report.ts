/** What a dose does to each structure, in f64 from the user's own matrix. */
import { infinityNorm, tabulate } from '../../common/vectors.js';
import { type Constraint, exemptCount, type Goal, type Region } from './prescription.js';

/** A cumulative dose-volume histogram: the share `volume[k]` of the voxels gets at least `dose[k]`. */
export interface Histogram {
  dose: Float64Array;
  volume: Float64Array;
}

/** A constraint, and how the plan does on it. */
export interface ConstraintReport extends Constraint {
  /** The dose that the plan reaches, or for a dose-volume constraint the share of the voxels. */
  value: number;
  met: boolean;
}

/** The doses that a plan gives one structure. */
export interface StructureReport {
  name: string;
  min: number;
  mean: number;
  max: number;
  constraints: ConstraintReport[];
  /** All structures of a plan share the same doses, from 0 to just past the highest. */
  histogram: Histogram;
}

const BINS = 200;

export function reportOn(
  regions: readonly Region[],
  goals: readonly Goal[],
  dose: Float64Array,
  tolerance: number,
): StructureReport[] {
  const step = (infinityNorm(dose) || 1) / (BINS - 1);
  return regions.map((region) => {
    const sorted = dosesOf(region, dose).sort();
    const levels = tabulate(BINS + 1, (k) => k * step);
    let below = 0;
    const volume = levels.map((level) => {
      while (sorted[below] < level) below++;
      return 1 - below / sorted.length;
    });
    const constraints = goals
      .filter((goal) => goal.region === region)
      .map((goal) => assess(goal, dose, tolerance));
    return { name: region.name, ...summarise(sorted), constraints, histogram: { dose: levels, volume } };
  });
}

/** Doses may miss a limit by the tolerance. Voxels are counted exactly. */
export function assess(goal: Goal, dose: Float64Array, tolerance: number): ConstraintReport {
  const { constraint, region, side, on } = goal;
  const doses = dosesOf(region, dose);
  if (on === 'volume') {
    const missing = doses.filter((value) => excess(goal, value) > 0).length;
    const value = (side === 'upper' ? missing : doses.length - missing) / doses.length;
    return { ...constraint, value, met: missing <= exemptCount(goal) };
  }
  const value = summarise(doses)[on === 'mean' ? 'mean' : side === 'upper' ? 'max' : 'min'];
  return { ...constraint, value, met: excess(goal, value) <= tolerance };
}

/** The largest dose by which a minimum, a maximum or a mean is missed. */
export function largestMiss(goals: readonly Goal[], dose: Float64Array): number {
  const convex = goals.filter(({ on }) => on !== 'volume');
  return Math.max(0, ...convex.map((goal) => excess(goal, assess(goal, dose, 0).value)));
}

function excess({ side, constraint }: Goal, dose: number): number {
  return side === 'upper' ? dose - constraint.dose : constraint.dose - dose;
}

function dosesOf({ voxels }: Region, dose: Float64Array): Float64Array {
  return tabulate(voxels.length, (k) => dose[voxels[k]]);
}

function summarise(doses: Float64Array): Record<'min' | 'mean' | 'max', number> {
  return {
    min: doses.reduce((least, value) => Math.min(least, value)),
    mean: doses.reduce((sum, value) => sum + value) / doses.length,
    max: doses.reduce((most, value) => Math.max(most, value)),
  };
}
