/**
 * How threads share a kernel call. Both sides run this file: the pool imports it, and a worker gets its
 * text, so it imports nothing.
 *
 * A job is cut into groups, and each group has a ticket. Whoever is free claims the next ticket, the
 * calling thread included. So a worker that is still starting, or never starts, delays nobody, and the
 * result does not depend on who ran which group.
 */

export type WasmFunction = (...args: number[]) => void;

/** Slots of `Board.state`. */
export const Slot = { NextTicket: 0, EndTicket: 1, Unfinished: 2, Failed: 3, KernelCount: 4 } as const;

/** The memory that threads share beside the heap. `job` is [kernel, groups, count of args, ...args]. */
export interface Board {
  state: Int32Array;
  job: Float64Array;
}

/** What a worker is sent for each new kernel. */
export interface KernelMessage {
  board: Board;
  memory: WebAssembly.Memory;
  module: WebAssembly.Module;
  name: string;
}

/** Waking a thread takes tens of microseconds, and the next job is often nearer than that. */
const SPINS = 20_000;

/** Waits until a slot no longer holds `value`. False after `milliseconds`. */
export function awaitChange(state: Int32Array, slot: number, value: number, milliseconds: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(state, slot) !== value) return true;
  return Atomics.wait(state, slot, value, milliseconds) !== 'timed-out';
}

/** Runs groups until none is left. False if the job may need a kernel that this thread lacks. */
export function runGroups({ state, job }: Board, kernels: readonly WasmFunction[]): boolean {
  for (;;) {
    const ticket = Atomics.load(state, Slot.NextTicket);
    if (ticket === Atomics.load(state, Slot.EndTicket)) return true;
    if (Atomics.load(state, Slot.KernelCount) > kernels.length) return false;
    if (Atomics.compareExchange(state, Slot.NextTicket, ticket, ticket + 1) !== ticket) continue;

    // The job cannot change until this group is finished.
    const groups = job[1];
    const group = groups - ((Atomics.load(state, Slot.EndTicket) - ticket) | 0);
    try {
      kernels[job[0]](...job.subarray(3, 3 + job[2]), group, groups);
    } catch {
      Atomics.store(state, Slot.Failed, 1);
    }
    if (Atomics.sub(state, Slot.Unfinished, 1) === 1) Atomics.notify(state, Slot.Unfinished);
  }
}

/** A worker's message handler. It returns to its event loop only to receive another kernel. */
export function serveJobs(): (message: KernelMessage) => void {
  const kernels: WasmFunction[] = [];
  return ({ board, memory, module, name }) => {
    kernels.push(new WebAssembly.Instance(module, { env: { memory } }).exports[name] as WasmFunction);
    for (;;) {
      const seen = Atomics.load(board.state, Slot.EndTicket);
      if (!runGroups(board, kernels)) return;
      awaitChange(board.state, Slot.EndTicket, seen, Infinity);
    }
  };
}
