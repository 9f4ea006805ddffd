import { copyButton } from '../shell/controls.js';
import { element } from '../shell/dom.js';

export interface Report {
  readonly element: HTMLElement;
  readonly button: HTMLElement;
  /** Both parts are hidden while there is no text. */
  show(text: string): void;
}

/** The results as text, and a button that copies them. */
export function report(): Report {
  const code = element('code');
  const summary = element('summary', {}, 'As text');
  const details = element('details', {}, summary, element('pre', { tabIndex: 0 }, code));
  const button = copyButton('copy-results', 'Copy the results', code);
  button.addEventListener('click', () => Object.assign(details, { open: true }));
  return {
    element: details,
    button,
    show(text) {
      code.textContent = text;
      button.hidden = details.hidden = !text;
    },
  };
}
