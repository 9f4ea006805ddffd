/** Where the host's own f64 passes of one solver run: on its CPU back end, for as long as that is open. */

import { cached } from '../common/cache.js';
import { BackendError } from '../common/errors.js';
import type { HostBackend } from './backend.js';

export class Host {
  backend: HostBackend | undefined;
  /** Whether any matrix is large enough to ask for it. */
  isWanted = false;
  /** Counts the runs. A borrowed array may have changed between two. */
  run = 0;

  /**
   * Gives a way to run a pass on the state that `load` makes, once for each back end. It gives nothing where there is no
   * back end, or that fails, and the caller then does the pass itself.
   */
  passes<State extends object>(
    load: (backend: HostBackend) => State,
  ): <T>(pass: (state: State) => T) => T | undefined {
    const states = new WeakMap<HostBackend, { state?: State }>();
    this.isWanted = true;
    return (pass) => {
      const { backend } = this;
      if (!backend) return undefined;
      try {
        const { state } = cached(states, backend, () => ({ state: load(backend) }));
        return state && pass(state);
      } catch (error) {
        if (!(error instanceof BackendError)) throw error;
        states.set(backend, {});
        return undefined;
      }
    };
  }
}
