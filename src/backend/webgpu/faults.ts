import { cached } from '../../common/cache.js';
import { BackendError, messageOf } from '../../common/errors.js';
import { napUntil } from '../platform.js';
import { isSoftware } from './device.js';

const SCOPES: readonly GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

/** One listener for each device, since `lost` would keep the listeners of all past solves alive. */
const losses = new WeakMap<GPUDevice, { reason?: string }>();

function lossOf(device: GPUDevice): { reason?: string } {
  return cached(losses, device, () => {
    const loss: { reason?: string } = {};
    device.lost.then(({ message, reason }) => {
      loss.reason = message || reason;
    });
    return loss;
  });
}

/** WebGPU reports errors late and carries on with zeros. This collects them, so that a wait can fail. */
export class Faults {
  private pending: Promise<GPUError | null>[] = [];
  private readonly loss: { reason?: string };

  constructor(private readonly device: GPUDevice) {
    this.loss = lossOf(device);
  }

  /** Runs synchronous device calls in scopes of their own, apart from other users of the device. */
  watch<T>(action: () => T): T {
    for (const scope of SCOPES) this.device.pushErrorScope(scope);
    try {
      return action();
    } finally {
      for (const _ of SCOPES) this.pending.push(this.device.popErrorScope().catch(() => null));
    }
  }

  /** Waits for `work`, and throws the first fault so far. */
  async settle(work: Promise<unknown>): Promise<void> {
    const { pending } = this;
    this.pending = [];
    const failure = await (isSoftware(this.device) ? napUntil(work) : work).then(() => undefined, messageOf);
    const fault = (await Promise.all(pending)).find(Boolean)?.message ?? failure;
    if (this.loss.reason !== undefined)
      throw new BackendError(`The WebGPU device was lost: ${this.loss.reason}`);
    if (fault !== undefined) throw new BackendError(`WebGPU failed, or its device was lost: ${fault}`);
  }
}
