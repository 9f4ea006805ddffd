import { choice, slider } from '../../shell/controls.js';
import { type Child, colorOf, div, element, keyed, table } from '../../shell/dom.js';
import { backendName, counted, duration, hardwareOf } from '../../shell/format.js';
import { isSoftware } from '../../shell/hardware.js';
import { Plot } from '../../shell/plot.js';
import type { Outcome } from '../../shell/protocol.js';
import { HEADLINES } from '../../shell/verdict.js';
import { type Shown, View } from '../../shell/view.js';
import { report } from '../report.js';
import { ENTRANTS, METHODS, SIZES } from './field.js';
import type { Finish, RaceInput } from './job.js';

const HEADINGS = ['Method', 'On', 'Steps', 'Time'];
const colorFor = (entrant: number): number => Object.keys(METHODS).indexOf(ENTRANTS[entrant].method);

function describe(size: RaceInput['size']): string {
  const { rows, cols } = SIZES[size];
  return `${rows.toLocaleString('en')} × ${cols.toLocaleString('en')}`;
}

export function methodsView(): Shown {
  const labels = { small: describe('small'), medium: describe('medium'), large: describe('large') };
  const size = choice('size', 'Inequalities × unknowns', labels, 'medium');
  const limit = slider('limit', 'Time for each', { min: 1, max: 20, value: 3, unit: ' s' });
  const standings = table(...HEADINGS, '');
  const toCopy = report();
  const plot = new Plot({ title: 'Residual (dashed on WebGPU)', xLabel: 'seconds', floor: 1e-7 });
  plot.setLines(
    ENTRANTS.map(({ method, backend }, k) => ({
      name: METHODS[method],
      color: colorFor(k),
      dashed: backend === 'webgpu',
    })),
  );
  const input = (): RaceInput => ({ size: size.value, timeLimit: limit.value });
  let [finishes, raced] = [[] as Finish[], input()];

  function show(): void {
    const isSolved = ({ status }: Finish): number => Number(status === 'solved');
    finishes.sort(
      (a, b) => isSolved(b) - isSolved(a) || (isSolved(a) ? a.seconds - b.seconds : a.residual - b.residual),
    );
    const rows = finishes.map((finish): Child[] => {
      const [name, ...rest] = cellsOf(finish);
      const bar = div('bar');
      bar.style.width = `${(100 * isSolved(finish) * finishes[0].seconds) / finish.seconds}%`;
      bar.style.background = colorOf(colorFor(finish.entrant));
      return [keyed(name, colorFor(finish.entrant)), ...rest, bar];
    });
    const lineUp = Object.values(METHODS).map((name, k) => [keyed(name, k), '–', '–', '–', '']);
    standings.show(rows.length > 0 ? rows : lineUp);
    toCopy.show(finishes.length > 0 ? toText(raced, finishes) : '');
  }

  show();
  return new View<RaceInput, Finish, Outcome>({
    job: 'race',
    title: 'A race on your own hardware',
    lead: 'Each method solves the same random sparse system, on the CPU and on WebGPU. A longer bar is faster.',
    invitation: 'Press Run to start the race.',
    controls: [
      size.element,
      limit.element,
      element(
        'small',
        {},
        'Times count validation, upload and the final check. The runs take turns, after a short warm-up.',
      ),
      toCopy.button,
    ],
    figures: [div('stack', standings.element, toCopy.element)],
    plot,
    axis: 'seconds',
    headlines: { solved: 'The race is over', 'time-limit': 'None finished' },
    input,
    code: ({ timeLimit }) => `import { csr, linearSystem, solve, surrogateSequential } from 'halfspace';

const A = csr({ rows, cols, rowPtr, colIndex, values });
for (const backend of ['cpu', 'webgpu']) {
  const options = { method: surrogateSequential(), backend, timeLimit: ${timeLimit} };
  const { status, stages } = await solve(linearSystem({ A, upper }), options);
  console.log(status, stages);
}`,
    onStart() {
      [finishes, raced] = [[], input()];
      show();
    },
    onUpdate(finish) {
      finishes.push(finish);
      show();
    },
  });
}

/** A software adapter is never shown as a GPU. */
function cellsOf({ entrant, status, iterations, seconds, stages }: Finish): string[] {
  const places = stages.map(
    ({ backend, adapter }) => backendName(backend) + (isSoftware(adapter) ? ' (software)' : ''),
  );
  const time = status === 'solved' ? duration(seconds) : HEADLINES[status].toLowerCase();
  return [METHODS[ENTRANTS[entrant].method], places.join(', then '), iterations.toLocaleString('en'), time];
}

function toText({ size, timeLimit }: RaceInput, finishes: Finish[]): string {
  const rows = [HEADINGS, HEADINGS.map(() => '---'), ...finishes.map(cellsOf)];
  return [
    `halfspace: ${describe(size)}, ${counted(SIZES[size].perRow, 'nonzero')} a row, to 1e-6 within ${timeLimit} s`,
    ...new Set(finishes.flatMap(({ stages }) => stages.map(hardwareOf))),
    ...[navigator.userAgent, '', ...rows.map((cells) => `| ${cells.join(' | ')} |`)],
  ].join('\n');
}
