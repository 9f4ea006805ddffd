/**
 * Steps whose parameters do not depend on the iterates. The host works them out in f64 and uploads them a block at a
 * time, and each step of the block is bound to its own row. So a step takes no dispatch beyond its own.
 */
import type { Backend } from '../backend/backend.js';
import type { Step } from '../backend/kernel.js';
import { entryOf, type Scalar, type Vector } from '../backend/memory.js';
import { type Clock, Pacer } from './clock.js';

/** One step's parameters. With `restarts`, the method's `restart` runs first. */
export type Row<Name extends string> = Record<Name, number> & { restarts?: boolean };

const BLOCK = 16;

export class ParameterSchedule<Name extends string> {
  private readonly pacer: Pacer;
  private rows: Iterator<Row<Name>, never> | undefined;
  private taken = 0;

  constructor(
    private readonly backend: Backend,
    names: readonly Name[],
    step: (parameters: Record<Name, Scalar>) => Step,
    restart: Step,
  ) {
    const table = backend.vector(BLOCK * names.length);
    const rowAt = (place: number): Record<Name, Scalar> =>
      Object.fromEntries(names.map((name, k) => [name, entryOf(table, place * names.length + k)])) as Record<
        Name,
        Scalar
      >;
    const steps = Array.from({ length: BLOCK }, (_, place) => backend.bind(step(rowAt(place))));
    const runRestart = backend.bind(restart);
    let block: Row<Name>[] = [];
    this.pacer = new Pacer(backend, () => {
      const place = this.taken++ % BLOCK;
      if (place === 0) {
        block = steps.flatMap(() => this.rows?.next().value ?? []);
        backend.write(
          table,
          block.flatMap((row) => names.map((name) => row[name])),
        );
      }
      if (block[place].restarts) runRestart();
      steps[place]();
    });
  }

  /** Later steps take these rows. */
  follow(rows: Iterator<Row<Name>, never>): void {
    this.rows = rows;
    this.taken = 0;
  }

  /** Takes `count` steps, or fewer if the run is interrupted, and then reads. */
  async run(
    clock: Clock,
    count: number,
    sources: readonly Vector[],
  ): Promise<{ steps: number; values: Float64Array[] }> {
    const before = this.taken;
    const values = await this.pacer.run(clock, count, () => this.backend.read(sources));
    return { steps: this.taken - before, values };
  }
}
