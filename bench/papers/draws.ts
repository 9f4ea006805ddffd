/** Random data for the experiments whose authors give no seed. */
import { mersenneTwister } from './twister.js';

export class Draws {
  private readonly random: () => number;

  constructor(seed: number) {
    this.random = mersenneTwister(seed);
  }

  uniform(length: number, low = 0, high = 1): number[] {
    return Array.from({ length }, () => low + (high - low) * this.random());
  }

  normal(length: number): number[] {
    return this.uniform(length).map(
      (u) => Math.sqrt(-2 * Math.log(1 - u)) * Math.cos(2 * Math.PI * this.random()),
    );
  }

  normalRows(rows: number, cols: number): number[][] {
    return Array.from({ length: rows }, () => this.normal(cols));
  }

  uniformRows(rows: number, cols: number, low?: number, high?: number): number[][] {
    return Array.from({ length: rows }, () => this.uniform(cols, low, high));
  }
}

export const dot = (u: readonly number[], v: ArrayLike<number>): number =>
  u.reduce((sum, entry, j) => sum + entry * v[j], 0);
