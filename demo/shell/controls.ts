/** Labelled native inputs, so the keyboard and screen readers work as they do everywhere. */
import { element } from './dom.js';

export interface Control<Value, Input = HTMLInputElement> {
  readonly element: HTMLElement;
  readonly input: Input;
  value: Value;
}

export interface SliderSettings {
  min: number;
  max: number;
  step?: number;
  value: number;
  unit?: string;
}

export function slider(
  name: string,
  label: string,
  { min, max, step = 1, value, unit = '' }: SliderSettings,
): Control<number> {
  const input = element('input', { type: 'range', name, min: `${min}`, max: `${max}`, step: `${step}` });
  const shown = element('span', { className: 'reading', ariaHidden: 'true' });
  const show = (): void => shown.replaceChildren(input.value + unit);
  input.addEventListener('input', show);
  const control = {
    element: element('label', { className: 'control' }, label, shown, input),
    input,
    get value() {
      return input.valueAsNumber;
    },
    set value(wanted) {
      input.valueAsNumber = wanted;
      show();
    },
  };
  control.value = value;
  return control;
}

/** `labels` maps each value to its text. */
export function choice<Value extends string>(
  name: string,
  label: string,
  labels: Record<Value, string>,
  value: NoInfer<Value>,
): Control<Value, HTMLSelectElement> {
  const options = Object.entries<string>(labels).map(
    ([key, text]) => new Option(text, key, false, key === value),
  );
  const input = element('select', { name }, ...options);
  return {
    element: element('label', { className: 'control' }, label, input),
    input,
    get value() {
      return input.value as Value;
    },
    set value(wanted) {
      input.value = wanted;
    },
  };
}

export function button(name: string, label: string, onclick: () => void): HTMLButtonElement {
  return element('button', { type: 'button', name, onclick }, label);
}

export function filePicker(
  name: string,
  label: string,
  hint: string,
  use: (files: File[]) => void,
): HTMLElement {
  const input = element('input', { type: 'file', name, multiple: true });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    // Or the same file could not be picked again after an edit.
    input.value = '';
    if (files.length > 0) use(files);
  };
  const words = [element('strong', {}, label), element('small', {}, hint)];
  return acceptDrops(element('label', { className: 'picker' }, ...words, input), use);
}

export function acceptDrops(target: HTMLElement, use: (files: File[]) => void): HTMLElement {
  target.ondragover = () => target.classList.add('dropping');
  target.ondragleave = () => target.classList.remove('dropping');
  target.ondrop = (event) => {
    event.preventDefault();
    event.stopPropagation();
    for (const lit of document.querySelectorAll('.dropping')) lit.classList.remove('dropping');
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length > 0) use(files);
  };
  return target;
}

const COPIED_FOR = 2000;

/** Without a clipboard, as on plain HTTP, it selects the text. */
export function copyButton(name: string, label: string, source: HTMLElement): HTMLButtonElement {
  const made = button(name, label, async () => {
    try {
      await navigator.clipboard.writeText(source.textContent ?? '');
      made.textContent = 'Copied';
    } catch {
      getSelection()?.selectAllChildren(source);
      made.textContent = 'Selected: copy it by hand';
    }
    setTimeout(() => made.replaceChildren(label), COPIED_FOR);
  });
  return made;
}
