/** What solves hold on to, on both back ends. */
import { overlay } from '../../bench/gpu-probe.js';
import { Arena } from '../../src/backend/cpu/arena.js';

export const arenas = () => [...Arena.open];

export const wasmBytesInUse = () => arenas().reduce((sum, { free }) => sum + free.usedBytes, 0);

/** The real device. It counts its live buffers, and once `allowance` of them were made, asks for sizes that it cannot get. */
export function withLedger(real) {
  const ledger = { live: new Set(), made: 0, allowance: Infinity };
  ledger.device = overlay(real, {
    createBuffer(descriptor) {
      const isRefused = ledger.made++ >= ledger.allowance;
      const size = isRefused ? 2 * real.limits.maxBufferSize : descriptor.size;
      const buffer = real.createBuffer({ ...descriptor, size });
      ledger.live.add(buffer);
      buffer.destroy = () => {
        ledger.live.delete(buffer);
        Object.getPrototypeOf(buffer).destroy.call(buffer);
      };
      return buffer;
    },
  });
  ledger.allow = (count) => {
    ledger.allowance = ledger.made + count;
  };
  return ledger;
}
