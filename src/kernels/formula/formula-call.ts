/** A formula with its operands and its loop, from which its calls are made. */

import type { Backend } from '../../backend/backend.js';
import type { Call, Fusible } from '../../backend/kernel.js';
import type { Handle, Scalar } from '../../backend/memory.js';
import { slice } from '../../backend/memory.js';
import { lazy } from '../../common/cache.js';
import { startsOf } from '../../common/vectors.js';
import { callPass, overEntries, overEntriesAfter } from './call.js';
import type { BoundPass } from './fuse.js';
import { joinPasses, writesTo } from './fuse.js';
import { type Pass, partialsOf } from './pass.js';

/** Longer shaders gain nothing, and compile slowly. */
const MOST_LINES = 64;
/** Up to this length, an update is so short that it pays to repeat a merge in each of these few groups. */
const [LONGEST_LED, MOST_LED_GROUPS] = [2 ** 20, 256];

export class FormulaCall implements Fusible, BoundPass {
  readonly calls = lazy(() => this.lower());

  /** Without `loops`, it works out no product. Without a back end, it must have loops and no totals. */
  constructor(
    readonly pass: Pass,
    readonly operands: BoundPass['operands'],
    private readonly length: number,
    private readonly loops?: readonly Call[],
    private readonly backend?: Backend,
  ) {}

  fusedWith(next: Fusible, gates: readonly Scalar[], isLastResort: boolean): Fusible | undefined {
    if (!(next instanceof FormulaCall) || next.loops || writesTo(this, gates)) return undefined;
    return isLastResort ? this.leading(next, gates) : this.followedBy(next, gates);
  }

  /** In the same pass over the entries, or among the lines that run once. */
  private followedBy(next: FormulaCall, gates: readonly Scalar[]): Fusible | undefined {
    const { pass, length, loops = [] } = this;
    const runsOnce = pass.totals.length + pass.once.length > 0;
    const fits = next.pass.entrywise.length > 0 ? length > 0 && next.length === length : runsOnce;
    const inputs = loops.flatMap(({ args }) => Object.values(args).filter((arg) => typeof arg === 'object'));
    const both = fits && !writesTo(next, inputs) ? joinPasses(this, next, false) : undefined;
    if (!both || both.pass.entrywise.length + both.pass.once.length > MOST_LINES) return undefined;
    const all = loops.length > 0 ? loops.map(({ args }) => args) : [{}];
    const partials = both.pass.totals.length > 0 ? 1 : 0;
    if (
      !all.every((args) =>
        next.canBind([...Object.values(args), ...Object.values(both.operands), ...gates], partials),
      )
    )
      return undefined;
    return new FormulaCall(both.pass, both.operands, length, this.loops, next.backend);
  }

  /** The merge of these totals, and the update that waits for them, as one call. */
  private leading(next: FormulaCall, gates: readonly Scalar[]): Fusible | undefined {
    const { entrywise, totals, once } = next.pass;
    const isUpdate = entrywise.length > 0 && totals.length + once.length === 0 && next.length <= LONGEST_LED;
    if (!isUpdate || this.pass.totals.length === 0 || this.calls().length === 1) return undefined;
    const { passes, merge, groups } = this.inTwoStages();
    // One group stores the scalars, so the others must have no need of their old values.
    if (merge.pass.stored('scalar').some((name) => merge.pass.loads.has(name))) return undefined;
    const both = joinPasses(merge, next, true);
    if (!both || !next.canBind([...Object.values(both.operands), ...gates], 0)) return undefined;
    const loop = overEntriesAfter(groups, next.length, Math.min(next.allLoops()[0].groups, MOST_LED_GROUPS));
    const calls = [...passes, callPass(both.pass, loop, both.operands)];
    return { calls: () => calls, fusedWith: () => undefined };
  }

  private canBind(args: readonly (Handle | number)[], more: number): boolean {
    const buffers = new Set(args.flatMap((arg) => (typeof arg === 'object' ? arg.buffer : [])));
    return buffers.size + more <= (this.backend as Backend).capabilities.arraysPerCall;
  }

  private allLoops(): readonly Call[] {
    const { length, pass, loops, backend } = this;
    return (
      loops ?? [overEntries(length, (backend as Backend).groups(length, length * pass.entrywise.length))]
    );
  }

  private lower(): readonly Call[] {
    const { pass, operands, length } = this;
    const loops = this.allLoops();
    const isAlone = loops.length === 1 && loops[0].groups === 1;
    if (pass.totals.length > 0 ? isAlone : pass.once.length === 0 || length === 0)
      return loops.map((loop) => callPass(pass, loop, operands));
    const { passes, merge, groups } = this.inTwoStages();
    return [...passes, callPass(merge.pass, overEntries(groups, 1), merge.operands)];
  }

  /** Each group leaves partial totals, and a second pass merges them. */
  private readonly inTwoStages = lazy((): { passes: Call[]; merge: BoundPass; groups: number } => {
    const { totals, split } = this.pass;
    const [partial, merge] = split();
    const loops = this.allLoops();
    const starts = startsOf(loops.map(({ groups }) => groups));
    const groups = starts[loops.length];
    const partials = (this.backend as Backend).vector(totals.length * groups);
    const partialsFrom = (group: number, rename: (total: string) => string): BoundPass['operands'] => {
      const parts = totals.map(({ target }, k) => [
        rename(target),
        slice(partials, k * groups + group, (k + 1) * groups),
      ]);
      return { ...this.operands, ...Object.fromEntries(parts) };
    };
    const passes = loops.map((loop, k) => callPass(partial, loop, partialsFrom(starts[k], String)));
    const operands = Object.entries(partialsFrom(0, partialsOf)).filter(([name]) => merge.names.has(name));
    return { passes, merge: { pass: merge, operands: Object.fromEntries(operands) }, groups };
  });
}
