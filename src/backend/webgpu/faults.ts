import { cached } from '../../common/cache.js';
import { HalfspaceError, messageOf } from '../../common/errors.js';
import { Fault } from '../fault.js';
import { napUntil } from '../platform.js';
import { isSoftware } from './device.js';

/** The last is popped first. A failed allocation is the cause of the validation errors that follow it. */
const SCOPES: readonly GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

interface Loss {
  reason?: string;
  readonly waiting: Set<() => void>;
}

/** One listener for each device, since `lost` would keep the listeners of all past solves alive. */
const losses = new WeakMap<GPUDevice, Loss>();

function lossOf(device: GPUDevice): Loss {
  return cached(losses, device, () => {
    const loss: Loss = { waiting: new Set() };
    device.lost.then(({ message, reason }) => {
      loss.reason = message || reason;
      for (const wake of loss.waiting) wake();
    });
    return loss;
  });
}

/** WebGPU reports errors late and carries on with zeros. This collects them, so that every later wait fails. */
export class Faults {
  private readonly pending: Promise<GPUError | null>[] = [];
  private readonly loss: Loss = lossOf(this.device);
  private first: string | undefined;

  constructor(private readonly device: GPUDevice) {}

  /** Runs synchronous device calls in scopes of their own, apart from other users of the device. */
  watch<T>(action: () => T): T {
    for (const scope of SCOPES) this.device.pushErrorScope(scope);
    try {
      return this.guard(action);
    } finally {
      for (const _ of SCOPES) this.pending.push(this.device.popErrorScope().catch(() => null));
    }
  }

  /** For calls that fail by throwing. */
  guard<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      if (cause instanceof HalfspaceError) throw cause;
      this.first ??= messageOf(cause);
      throw this.fault({ cause });
    }
  }

  /** Waits for `work`, and throws the first fault so far. */
  async settle(work: Promise<unknown>): Promise<void> {
    const failure = work.then(() => undefined, messageOf);
    const errors = Promise.all(this.pending.splice(0));
    const ending = this.unlessLost(
      Promise.all([failure, errors]).then(([message, reports]) => {
        this.first ??= reports.find(Boolean)?.message ?? message;
      }),
    );
    await (isSoftware(this.device) ? napUntil(ending) : ending);
    if (this.loss.reason !== undefined || this.first !== undefined) throw this.fault();
  }

  /** A hung driver may never answer. */
  private unlessLost(work: Promise<void>): Promise<void> {
    const { reason, waiting } = this.loss;
    if (reason !== undefined) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        waiting.delete(wake);
        resolve();
      };
      waiting.add(wake);
      work.then(wake);
    });
  }

  private fault(options?: ErrorOptions): Fault {
    const { reason } = this.loss;
    const what =
      reason === undefined ? 'WebGPU refused a call, or lost its device' : 'the WebGPU device was lost';
    const words = (reason ?? this.first ?? '').replace(/\s+/g, ' ').replace(/[. ]+$/, '');
    return new Fault('webgpu', `${what} (${words})`, options);
  }
}
