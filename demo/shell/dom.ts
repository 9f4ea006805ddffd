/** Strings become text nodes, never markup, so names from users' files are safe anywhere. */
export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const div = (className: string, ...children: Child[]): HTMLDivElement =>
  element('div', { className }, ...children);

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  setAttributes(made, attributes);
  made.append(...children);
  return made;
}

export function setAttributes(target: Element, attributes: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, String(value));
}

export function find(selector: string): HTMLElement {
  const found = document.querySelector<HTMLElement>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** The colour of a series, which the style sheet chooses. */
export const colorOf = (series: number): string => `var(--series-${series % 6})`;

/** A name with its series' colour before it. */
export function keyed(name: string, series: number): HTMLElement {
  const made = element('span', { className: 'keyed' }, name);
  made.style.setProperty('--key', colorOf(series));
  return made;
}

/** A table whose rows are set later. It is hidden while it has none. */
export function table(...headings: string[]): { element: HTMLElement; show(rows: Child[][]): void } {
  const row = (tag: 'th' | 'td', cells: Child[]): HTMLElement =>
    element('tr', {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element('tbody');
  const whole = div('table', element('table', {}, element('thead', {}, row('th', headings)), body));
  whole.hidden = true;
  return {
    element: whole,
    show(rows) {
      body.replaceChildren(...rows.map((cells) => row('td', cells)));
      whole.hidden = rows.length === 0;
    },
  };
}
