/** What this browser offers, and the visitor's choice among it. */
import { choice } from './controls.js';
import type { Backend } from './protocol.js';
import { Runner } from './runner.js';

export const hardware = {
  choice: choice<Backend>('backend', 'Run on', { auto: 'Auto', cpu: 'CPU', webgpu: 'WebGPU' }, 'auto'),
  /** The name of the WebGPU adapter, if there is one that works. */
  adapter: new Promise<string | undefined>((resolve) => {
    const runner = new Runner('probe', (reply) => {
      runner.close();
      resolve('outcome' in reply ? reply.outcome.stages[0].adapter : undefined);
    });
    runner.run(undefined, 'webgpu');
  }),
};

export const isSoftware = (adapter?: string): boolean => adapter?.endsWith('(software)') ?? false;

const MISSING = 'This browser offers no WebGPU, so the CPU takes over. Everything here still works.';
const EMULATED = 'WebGPU is emulated in software here, so “Auto” keeps to the faster CPU.';

export async function showHardware(place: HTMLElement, notice: HTMLElement): Promise<void> {
  const { element, input } = hardware.choice;
  const [, , webgpu] = input.options;
  webgpu.disabled = true;
  place.append(element);
  const adapter = await hardware.adapter;
  webgpu.disabled = !adapter;
  notice.textContent = !adapter ? MISSING : isSoftware(adapter) ? EMULATED : '';
  notice.hidden = !notice.textContent;
}
