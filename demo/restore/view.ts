import './style.css';
import { acceptDrops, button, choice, filePicker, slider } from '../shell/controls.js';
import { element } from '../shell/dom.js';
import { Picture } from '../shell/picture.js';
import { Plot } from '../shell/plot.js';
import type { Outcome } from '../shell/protocol.js';
import { optionsText, type Shown, View } from '../shell/view.js';
import type { RestoreInput, RestoreUpdate } from './job.js';

export function restoreView(): Shown {
  const task = choice(
    'task',
    'Damage',
    { denoise: 'Noise', deblur: 'Camera shake', inpaint: 'Scratches' },
    'denoise',
  );
  const amounts = {
    denoise: slider('noise', 'Added noise', { min: 0, max: 40, value: 15, unit: '%' }),
    deblur: slider('shake', 'Length of the shake', { min: 1, max: 21, step: 2, value: 11, unit: ' px' }),
    inpaint: slider('scratches', 'Scratches', { min: 0, max: 200, step: 10, value: 60 }),
  };
  const sides: Record<string, string> = { 64: '64 px', 128: '128 px', 256: '256 px', 512: '512 px' };
  const size = choice('size', 'Longest side', sides, '256');
  const pictures = {
    original: new Picture('original', 'The original'),
    damaged: new Picture('damaged', 'Damaged'),
    restored: new Picture('restored', 'halfspace'),
  };
  const source = element('small', { className: 'source' });
  let file: File | undefined;

  function use([given]: File[]): void {
    file = given;
    view.run();
  }
  const reset = button('harbour', 'Back to the harbour', () => use([]));

  const view = new View<RestoreInput, RestoreUpdate, Outcome>({
    job: 'restore',
    title: 'Mend a picture, and keep its edges',
    lead: 'Of all pictures that explain the damaged one, take the one that varies least. The duality gap says how near it is.',
    controls: [
      ...[task, ...Object.values(amounts), size].map((control) => control.element),
      filePicker('files', 'Drop your own picture', 'If it is noisy already, set the added noise to 0', use),
      source,
      reset,
    ],
    figures: Object.values(pictures).map((picture) => picture.element),
    plot: new Plot({ title: 'Relative duality gap', xLabel: 'steps', floor: 1e-6 }),
    input: () => ({ task: task.value, amount: amounts[task.value].value, size: Number(size.value), file }),
    code,
    onStart() {
      for (const [name, amount] of Object.entries(amounts)) amount.element.hidden = name !== task.value;
      source.textContent = file?.name ?? '';
      source.hidden = reset.hidden = !file;
    },
    onUpdate({ which, image, quality }) {
      const plain = which === 'original' ? `${image.width} × ${image.height}` : 'as the original';
      pictures[which].draw(image, 1, quality < Infinity ? `${quality.toFixed(1)} dB` : plain);
    },
    onEnd(outcome) {
      if (!outcome) for (const picture of Object.values(pictures)) picture.clear();
    },
  });
  acceptDrops(view.element, use);
  return view;
}

function code({ task, amount }: RestoreInput, backend: string): string {
  const kernel = task === 'deblur' ? `const kernel = [Array(${amount}).fill(1 / ${amount})];\n` : '';
  const fields = `image, shape: [height, width], channels: 3${kernel && ', kernel'}`;
  return `import { ${task} } from 'halfspace/imaging';

// image holds the red, green and blue of each pixel${task === 'inpaint' ? ', or NaN where it is lost' : ''}.
${kernel}const { x, status } = await ${task}({ ${fields} }${optionsText(backend)});`;
}
