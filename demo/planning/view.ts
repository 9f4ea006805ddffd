import './style.css';
import type { Constraint, ConstraintReport, Plan } from 'halfspace/radiotherapy';
import { slider } from '../shell/controls.js';
import { colorOf, div, element, keyed, svg, table } from '../shell/dom.js';
import { type Palette, Picture } from '../shell/picture.js';
import { Plot } from '../shell/plot.js';
import { optionsText, type Shown, View } from '../shell/view.js';
import { ORGANS, SIDE } from './anatomy.js';
import type { Prescription } from './job.js';

const LIMITS = [
  { organ: 0, kind: 'min', label: 'Tumour, at least', min: 40, max: 80, value: 60 },
  { organ: 0, kind: 'max', label: 'Tumour, at most', min: 50, max: 90, value: 68 },
  { organ: 1, kind: 'max', label: 'Cord, at most', min: 0, max: 60, value: 30 },
  { organ: 2, kind: 'maxMean', label: 'Gland, mean at most', min: 0, max: 40, value: 20 },
  { organ: 3, kind: 'max', label: 'Other tissue, at most', min: 40, max: 90, value: 68 },
] as const;

const TOP_DOSE = 80;
const HEAT: Palette = [
  [8, 10, 24],
  [48, 24, 96],
  [140, 40, 110],
  [226, 92, 62],
  [252, 200, 80],
  [255, 252, 220],
];

export function planningView(): Shown {
  const sliders = LIMITS.map(({ organ, kind, label, ...range }) =>
    slider(`${ORGANS[organ].name.toLowerCase()}-${kind}`, label, { ...range, unit: ' Gy' }),
  );
  const map = new Picture('dose', 'Dose', HEAT);
  const outlines = ORGANS.flatMap(({ outline: d }, k) => [
    svg('path', { d, stroke: 'white', 'stroke-width': 0.024 }),
    svg('path', { d, stroke: colorOf(k), 'stroke-width': 0.013 }),
  ]);
  map.frame.append(svg('svg', { viewBox: '-1 -1 2 2', fill: 'none', 'aria-hidden': 'true' }, ...outlines));
  const scale = div('scale', '0', element('span'), `${TOP_DOSE} Gy`);
  scale.style.setProperty('--palette', HEAT.map((color) => `rgb(${color.join()})`).join());
  map.frame.after(scale);
  const histograms = new Plot({ title: 'Volume that gets at least a dose, in %', xLabel: 'Gy', height: 200 });
  histograms.setLines(ORGANS);
  const report = table('Limit', 'Plan', '');

  function show(plan?: Plan): void {
    const { dose, structures = [], conflicts = [] } = plan ?? {};
    if (dose) map.draw({ width: SIDE, height: SIDE, values: dose }, TOP_DOSE);
    else map.clear();
    histograms.clear();
    for (const [k, { histogram }] of structures.entries())
      for (const [bin, level] of histogram.dose.entries())
        histograms.add(k, level, 100 * histogram.volume[bin]);
    report.show(
      structures.flatMap(({ constraints }, k) =>
        constraints.map((limit) => [
          keyed(limit.label, k),
          `${limit.value.toFixed(1)} Gy`,
          tag(limit, conflicts),
        ]),
      ),
    );
    for (const [k, { organ, kind }] of LIMITS.entries()) {
      const limit = { structure: ORGANS[organ].name, kind };
      sliders[k].element.classList.toggle('conflicting', isAmong(conflicts, limit));
    }
  }

  return new View<Prescription, never, Plan>({
    job: 'plan',
    title: 'A radiotherapy plan, or the reason why there is none',
    lead: 'Nine beams must dose the tumour and spare the cord. Lower the cord’s limit until no plan is left.',
    controls: [
      ...sliders.map((control) => control.element),
      element('small', {}, 'An invented case. For research, not for clinical use.'),
    ],
    figures: [map.element, div('stack', histograms.element, report.element)],
    plot: new Plot({ title: 'Largest miss of a limit, in Gy', xLabel: 'steps', floor: 1e-4 }),
    headlines: { solved: 'Every limit is met' },
    input() {
      const prescription: Prescription = ORGANS.map(() => ({}));
      for (const [k, { organ, kind }] of LIMITS.entries()) prescription[organ][kind] = sliders[k].value;
      return prescription;
    },
    code,
    onEnd: show,
  });
}

function isAmong(
  conflicts: Constraint[],
  { structure, kind }: Pick<Constraint, 'structure' | 'kind'>,
): boolean {
  return conflicts.some((conflict) => conflict.structure === structure && conflict.kind === kind);
}

function tag(limit: ConstraintReport, conflicts: Constraint[]): HTMLElement {
  const word = isAmong(conflicts, limit) ? 'conflicts' : limit.met ? 'met' : 'missed';
  return element('span', { className: `tag ${word}` }, word);
}

function code(prescription: Prescription, backend: string): string {
  const structures = ORGANS.map(({ name }, k) => {
    const limits = Object.entries(prescription[k]).map(([kind, dose]) => `${kind}: ${dose}`);
    return `  { name: '${name}', voxels: ${name.toLowerCase()}, ${limits.join(', ')} },`;
  });
  return `import { planTreatment } from 'halfspace/radiotherapy';

const structures = [
${structures.join('\n')}
];
const plan = await planTreatment({ influence, structures }${optionsText('tolerance: 0.01', backend)});
console.log(plan.status, plan.x, plan.conflicts);`;
}
