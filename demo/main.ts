/** The page: a link for each view, which is built when it is first shown. */
import 'uplot/dist/uPlot.min.css';
import './shell/page.css';
import './shell/view.css';
import { benchmarkView } from './benchmark/view.js';
import { ctView } from './ct/view.js';
import { geometryView } from './geometry/view.js';
import { modelView } from './model/view.js';
import { planningView } from './planning/view.js';
import { restoreView } from './restore/view.js';
import { element, find } from './shell/dom.js';
import { hardware, showHardware } from './shell/hardware.js';
import type { Shown } from './shell/view.js';

const PAGES = [
  { id: 'ct', title: 'CT', create: ctView },
  { id: 'restore', title: 'Restore', create: restoreView },
  { id: 'planning', title: 'Planning', create: planningView },
  { id: 'geometry', title: 'Geometry', create: geometryView },
  { id: 'model', title: 'Your model', create: modelView },
  { id: 'benchmark', title: 'Benchmark', create: benchmarkView },
];

const views = new Map<string, Shown>();
const links = PAGES.map(({ id, title }) => element('a', { href: `#${id}` }, title));
const current = () => PAGES.find(({ id }) => `#${id}` === location.hash) ?? PAGES[0];

function show(): void {
  const { id, title, create } = current();
  const view = views.get(id) ?? create();
  views.set(id, view);
  for (const other of views.values()) if (other !== view) other.leave();
  for (const link of links) link.ariaCurrent = link.hash === `#${id}` ? 'page' : null;
  document.title = `${title} · halfspace`;
  find('main').replaceChildren(view.element);
  view.refresh();
}

find('nav').append(...links);
addEventListener('hashchange', show);
// A file that misses its target must not replace the page.
for (const type of ['dragover', 'drop']) addEventListener(type, (event) => event.preventDefault());
hardware.choice.input.addEventListener('change', show);
show();
showHardware(find('#hardware'), find('#notice'));
