/**
 * Steps whose parameters do not depend on the iterates. The host works them out in f64 and uploads them a block at a
 * time, and each step of the block is bound to its own row. So a step takes no dispatch beyond its own.
 */

import type { Backend } from '../../backend/backend.js';
import type { Step } from '../../backend/kernel.js';
import type { Scalar } from '../../backend/memory.js';
import { entryOf } from '../../backend/memory.js';

/** One step's parameters. With `restarts`, the method's `restart` runs first. */
export type Row<Name extends string> = Record<Name, number> & { restarts?: boolean };

export interface ParameterSchedule<Name extends string> {
  /** Later steps take these rows. */
  follow(rows: Iterator<Row<Name>, never>): void;
  /** Queues the next one. */
  step(): void;
}

const BLOCK = 16;

export function parameterSchedule<Name extends string>(
  backend: Backend,
  names: readonly Name[],
  step: (parameters: Record<Name, Scalar>) => Step,
  restart: Step,
): ParameterSchedule<Name> {
  const table = backend.vector(BLOCK * names.length);
  const rowAt = (place: number) => names.map((name, k) => [name, entryOf(table, place * names.length + k)]);
  const steps = Array.from({ length: BLOCK }, (_, place) =>
    backend.bind(step(Object.fromEntries(rowAt(place)))),
  );
  const runRestart = backend.bind(restart);
  let source: Iterator<Row<Name>, never>;
  let block: Row<Name>[] = [];
  let taken = 0;
  return {
    follow(rows) {
      source = rows;
      taken = 0;
    },
    step() {
      const place = taken++ % BLOCK;
      if (place === 0) {
        block = steps.map(() => source.next().value);
        const entries = block.flatMap((row) => names.map((name) => row[name]));
        backend.write(table, entries);
      }
      if (block[place].restarts) runRestart();
      steps[place]();
    },
  };
}
