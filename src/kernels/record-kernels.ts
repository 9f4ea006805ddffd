/**
 * The kernels of one AssemblyScript module that work on the same arrays. Each is `name(record, given, totals, group, groups)`.
 * `record` is an unmanaged class with those arrays as its fields, `given` has the numbers of this call, and a group leaves its
 * results in `totals`, from `TOTALS * group` on.
 */
import type { HostBackend } from '../backend/backend.js';
import type { Kernel, WasmModule } from '../backend/kernel.js';
import type { Handle, Indices, Vector } from '../backend/memory.js';
import { named } from './allocate.js';

/** As in assembly/arrays.ts. They fill a cache line. */
const TOTALS = 8;
const PARAMETERS: Kernel['parameters'] = { record: 'indices', given: 'in', totals: 'out' };

export class RecordKernels {
  readonly record: Indices;
  private readonly given: Vector = this.backend.vector(TOTALS);
  private readonly totals: Vector;
  /** Of the last call. */
  private groups = 0;

  /** `fields` must be in the order of the class. Numbers become counts. */
  constructor(
    private readonly backend: HostBackend,
    private readonly wasm: WasmModule,
    fields: Readonly<Record<string, Handle | number>>,
  ) {
    this.record = backend.record(Object.values(fields));
    this.totals = backend.vector(TOTALS * backend.groups(Infinity, Infinity));
  }

  bind(name: string, groups = 1): (...given: number[]) => void {
    const { backend, record, given, totals, wasm } = this;
    const run = backend.bind({
      kernel: { name, wasm, parameters: PARAMETERS },
      args: { record, given, totals },
      groups,
    });
    return (...numbers) => {
      for (let k = 0; k < numbers.length; k++) backend.setEntry(given, k, numbers[k]);
      this.groups = groups;
      run();
    };
  }

  bindAll<Name extends string>(
    names: readonly Name[],
    groups = 1,
  ): Record<Name, (...given: number[]) => void> {
    return named(names, (k) => this.bind(names[k], groups));
  }

  /** Of result k of the last call, over its groups. */
  sum(k: number): number {
    let sum = 0;
    for (let group = 0; group < this.groups; group++)
      sum += this.backend.entry(this.totals, TOTALS * group + k);
    return sum;
  }

  largest(k: number): number {
    let most = 0;
    for (let group = 0; group < this.groups; group++)
      most = Math.max(most, this.backend.entry(this.totals, TOTALS * group + k));
    return most;
  }
}
