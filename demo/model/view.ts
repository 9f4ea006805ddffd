import './style.css';
import type { Conflict } from 'halfspace';
import { acceptDrops, button, choice, filePicker } from '../shell/controls.js';
import { type Child, div, element, table } from '../shell/dom.js';
import { rounded } from '../shell/format.js';
import { Plot } from '../shell/plot.js';
import { optionsText, type Shown, View } from '../shell/view.js';
import type { Answer } from './job.js';
import type { ModelInput, Reading } from './load.js';
import { conflictingSample, feasibleSample } from './samples.js';

const SHOWN_ROWS = 8;

export function modelView(): Shown {
  let files = [conflictingSample()];
  let reading: Reading | undefined;
  const use = (given: File[]): void => {
    [files, reading] = [given, undefined];
    view.run();
  };

  const goal = choice('goal', 'Find', { optimum: 'The optimum', point: 'Any feasible point' }, 'optimum');
  const relation = choice('relation', 'System', { '≤': 'Ax ≤ b', '≥': 'Ax ≥ b', '=': 'Ax = b' }, '≤');
  const side = element('input', { type: 'number', name: 'side', step: 'any', value: '-1', placeholder: '0' });
  const sideField = element('label', { className: 'control' }, 'Every entry of b', side);
  const sidePicker = filePicker('side-file', 'Drop b', 'A vector in Matrix Market, .npy or CSV', ([file]) =>
    use([files[reading?.main ?? 0], file]),
  );
  const heading = element('h3');
  const about = div('about');
  const conflicts = table('In conflict', 'Bound');
  const values = table('Variable', 'Value');
  const download = element('a', { className: 'button' }, 'Download the answer');

  function showReading(): void {
    const { kind, summary = '', warnings = [] } = reading ?? {};
    heading.textContent = files.map(({ name }) => name).join(', ');
    about.replaceChildren(summary, ...warnings.map((warning) => element('small', {}, warning)));
    goal.element.hidden = kind?.startsWith('matrix') ?? false;
    relation.element.hidden = sidePicker.hidden = !goal.element.hidden;
    sideField.hidden = kind !== 'matrix';
  }

  function showAnswer(answer?: Answer): void {
    const { x = [], conflicts: found = [], objective, columnNames, file } = answer ?? {};
    conflicts.show(firstRows(found.length, (k) => conflictRow(found[k])));
    values.show(
      firstRows(found.length > 0 ? 0 : x.length, (j) => [columnNames?.[j] ?? `x[${j}]`, rounded(x[j], 6)]),
    );
    if (objective !== undefined && answer?.status === 'solved')
      about.append(element('strong', {}, `Objective ${rounded(objective, 7)}`));
    URL.revokeObjectURL(download.href);
    download.hidden = !file;
    if (file) download.href = URL.createObjectURL(file);
    download.download = `${files[reading?.main ?? 0].name.replace(/(\.\w+)?(\.gz)?$/, '')}.result.json`;
  }

  const view = new View<ModelInput, Reading, Answer>({
    job: 'model',
    title: 'Solve your model, or learn what breaks it',
    lead: 'Every verdict is checked in double precision against your own numbers. Your files never leave this tab.',
    controls: [
      filePicker('files', 'Drop a model', 'MPS or LP, or a matrix in Matrix Market, .npy or CSV', use),
      ...[goal.element, relation.element, sideField, sidePicker],
      button('feasible-sample', 'Try a model that works', () => use([feasibleSample()])),
      button('conflicting-sample', 'Try one that cannot', () => use([conflictingSample()])),
    ],
    figures: [div('stack', heading, about, conflicts.element, values.element, download)],
    plot: new Plot({ title: 'Residual', xLabel: 'steps', floor: 1e-12 }),
    input: () => ({
      files,
      optimise: goal.value === 'optimum',
      relation: relation.value,
      side: side.valueAsNumber || 0,
    }),
    code: (input, backend) => code(input, backend, reading),
    onStart() {
      showReading();
      showAnswer();
    },
    onUpdate(update) {
      reading = update;
      showReading();
      view.showCode();
    },
    onEnd: showAnswer,
  });
  acceptDrops(view.element, use);
  return view;
}

function firstRows(count: number, rowAt: (index: number) => Child[]): Child[][] {
  const rows = Array.from({ length: Math.min(count, SHOWN_ROWS) }, (_, index) => rowAt(index));
  const rest = count - rows.length;
  return rest > 0
    ? [...rows, [element('small', {}, `and ${rest.toLocaleString('en')} more in the download`), '']]
    : rows;
}

function conflictRow({ kind, index, name, side, bound }: Conflict): Child[] {
  return [`${kind} ${name ?? index}`, `${side === 'lower' ? '≥' : '≤'} ${bound}`];
}

function code({ relation, side }: ModelInput, backend: string, reading?: Reading): string {
  const { kind = 'program' } = reading ?? {};
  const isMatrix = kind.startsWith('matrix');
  const [build, read] = [
    kind === 'program' ? 'linearProgram' : 'linearSystem',
    isMatrix ? 'readMatrix' : 'readModel',
  ];
  const bounds = { '≤': 'upper: b', '≥': 'lower: b', '=': 'lower: b, upper: b' }[relation];
  const b = kind === 'matrix' ? side : 'matchRows(A, await readMatrix(sideFile)).values';
  return `import { ${build}, solve } from 'halfspace';
import { ${isMatrix && kind !== 'matrix' ? 'matchRows, ' : ''}${read} } from 'halfspace/io';

${isMatrix ? `const A = await readMatrix(file);\nconst b = ${b};` : 'const model = await readModel(file);'}
const result = await solve(${build}(${isMatrix ? `{ A, ${bounds} }` : 'model'})${optionsText(backend)});
console.log(result.status, result.x, result.conflicts);`;
}
