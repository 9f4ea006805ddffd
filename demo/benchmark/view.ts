/** Two races, of which one is shown at a time. */
import './style.css';
import { choice } from '../shell/controls.js';
import type { Shown } from '../shell/view.js';
import { backendsView } from './backends/view.js';
import { methodsView } from './methods/view.js';

export function benchmarkView(): Shown {
  const races = { backends: backendsView(), methods: methodsView() };
  const labels = { backends: 'Back ends, on five jobs', methods: 'Methods, on one system' };
  const which = choice('race', 'Race', labels, 'backends');
  let shown = races[which.value];
  const moveChoice = (): void => shown.element.querySelector('.controls')?.prepend(which.element);
  moveChoice();
  which.input.onchange = () => {
    const next = races[which.value];
    shown.leave();
    shown.element.replaceWith(next.element);
    shown = next;
    moveChoice();
    which.input.focus();
    shown.refresh();
  };
  return {
    get element() {
      return shown.element;
    },
    refresh: () => shown.refresh(),
    leave: () => shown.leave(),
  };
}
