/** What a planner asks for, and its validated form: a flat list of goals. */

import { InputError } from '../../common/errors.js';
import {
  checkArray,
  checkCount,
  checkNonNegative,
  checkNumber,
  checkOptions,
  checkPositive,
  isArray,
  type Numbers,
  show,
  toIndices,
} from '../../common/validate.js';

/** A share of a structure's voxels, from 0 to 1: `atMost` so many get more than `dose`, or `atLeast` so many get it. */
export type DoseVolume = { dose: number; atMost: number } | { dose: number; atLeast: number };

/** A target or an organ. Structures may overlap, and all voxels count alike. */
export interface Structure {
  name: string;
  /** Rows of the dose matrix: their indices, or those from `start` up to but not including `end`. */
  voxels: Numbers | { start: number; end: number };
  /** Limits on the dose of each voxel. */
  min?: number;
  max?: number;
  /** Limits on the mean dose. */
  minMean?: number;
  maxMean?: number;
  doseVolume?: readonly DoseVolume[];
  /** Its weight where not all can be met. Default 1. */
  importance?: number;
}

/** One constraint of a structure. */
export interface Constraint {
  /** Its name. */
  structure: string;
  kind: 'min' | 'max' | 'minMean' | 'maxMean' | 'atLeast' | 'atMost';
  dose: number;
  /** The share of the voxels, for `atLeast` and `atMost`. */
  volume?: number;
  /** For a person, such as "PTV min 64.6". */
  label: string;
}

export interface Region {
  readonly name: string;
  readonly voxels: Int32Array;
  readonly importance: number;
}

export interface Goal {
  readonly constraint: Constraint;
  readonly region: Region;
  readonly side: 'lower' | 'upper';
  readonly on: 'voxels' | 'mean' | 'volume';
}

const LIMITS = [
  { kind: 'min', side: 'lower', on: 'voxels', words: 'min' },
  { kind: 'max', side: 'upper', on: 'voxels', words: 'max' },
  { kind: 'minMean', side: 'lower', on: 'mean', words: 'mean at least' },
  { kind: 'maxMean', side: 'upper', on: 'mean', words: 'mean at most' },
] as const;

export function toPrescription(
  structures: readonly Structure[],
  rows: number,
): { regions: Region[]; goals: Goal[] } {
  if (checkArray('structures', structures).length === 0)
    throw new InputError('structures', 'must not be empty');
  const regions: Region[] = [];
  const goals = structures.flatMap((structure, k) => {
    const field = `structures[${k}]`;
    const known = ['name', 'voxels', ...LIMITS.map(({ kind }) => kind), 'doseVolume', 'importance'];
    checkOptions(structure, known, `fields of ${field}`);
    const { name, importance = 1 } = structure;
    if (typeof name !== 'string' || regions.some((region) => region.name === name))
      throw new InputError(
        `${field}.name`,
        `must be a string that no other structure has, but is ${show(name)}`,
      );
    const voxels = toVoxels(`${field}.voxels`, structure.voxels, rows);
    regions.push({ name, voxels, importance: checkPositive(`${field}.importance`, importance) });
    return goalsOf(field, structure, regions[k]);
  });
  return { regions, goals };
}

function toVoxels(field: string, given: Structure['voxels'], rows: number): Int32Array {
  if (!isArray(given)) {
    checkOptions(given, ['start', 'end'], field);
    const start = checkCount(`${field}.start`, given.start);
    const end = checkCount(`${field}.end`, given.end, start + 1, rows);
    return new Int32Array(end - start).map((_, k) => start + k);
  }
  const voxels = toIndices(field, given as Numbers, rows).toSorted();
  if (voxels.length === 0) throw new InputError(field, 'must not be empty');
  const repeated = voxels.find((voxel, k) => voxel === voxels[k + 1]);
  if (repeated !== undefined)
    throw new InputError(field, `lists voxel ${repeated} twice; it takes indices, not a mask`);
  return voxels;
}

function goalsOf(field: string, structure: Structure, region: Region): Goal[] {
  const { name, doseVolume = [] } = structure;
  const limits = LIMITS.flatMap(({ kind, side, on, words }): Goal[] => {
    if (structure[kind] === undefined || (side === 'upper' && structure[kind] === Infinity)) return [];
    const dose = checkNonNegative(`${field}.${kind}`, structure[kind]);
    const label = `${name} ${words} ${dose}`;
    return [{ constraint: { structure: name, kind, dose, label }, region, side, on }];
  });
  checkArray(`${field}.doseVolume`, doseVolume);
  const volumes = doseVolume.map((given, k): Goal => {
    const own = `${field}.doseVolume[${k}]`;
    checkOptions(given, ['dose', 'atMost', 'atLeast'], `fields of ${own}`);
    const { atMost, atLeast }: { dose: number; atMost?: number; atLeast?: number } = given;
    if ((atMost === undefined) === (atLeast === undefined))
      throw new InputError(own, 'must have one of atMost and atLeast');
    const kind = atMost === undefined ? 'atLeast' : 'atMost';
    const dose = checkNonNegative(`${own}.dose`, given.dose);
    const isShare = (share: number): boolean => share >= 0 && share <= 1;
    const volume = checkNumber(`${own}.${kind}`, atMost ?? atLeast, 'a share from 0 to 1', isShare);
    const percent = `${Number((100 * volume).toPrecision(6))}%`;
    const label = `${name} ${kind === 'atMost' ? `at most ${percent} above` : `at least ${percent} at`} ${dose}`;
    const side = kind === 'atMost' ? 'upper' : 'lower';
    return { constraint: { structure: name, kind, dose, volume, label }, region, side, on: 'volume' };
  });
  return [...limits, ...volumes];
}

/** How many voxels may miss the dose of a dose-volume goal. 0.29 · 100 is just below 29 in floating point. */
export function exemptCount({ constraint: { volume = 0 }, region, side }: Goal): number {
  return Math.floor((side === 'upper' ? volume : 1 - volume) * region.voxels.length + 1e-7);
}
