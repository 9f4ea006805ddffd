import type { Lap } from '../../../src/benchmark/race.js';
import { answerOf, placeOf, reportOf } from '../../../src/benchmark/report.js';
import { choice } from '../../shell/controls.js';
import { type Child, div, element, keyed, table } from '../../shell/dom.js';
import { counted, duration } from '../../shell/format.js';
import { isSoftware } from '../../shell/hardware.js';
import { Plot } from '../../shell/plot.js';
import type { Outcome } from '../../shell/protocol.js';
import { type Shown, View } from '../../shell/view.js';
import { report } from '../report.js';
import type { BackendsInput, BackendsUpdate } from './job.js';

const LANES = { cpu: 'CPU', webgpu: 'WebGPU', auto: 'Auto' };
const SMALL_PRINT =
  'A software adapter always gets the small size. Times go from bare arrays to a checked result. Nothing is sent anywhere.';

const CODE = `import { csr, linearSystem, solve } from 'halfspace';

const A = csr({ rows, cols, rowPtr, colIndex, values });
for (const backend of ['cpu', 'webgpu', 'auto']) {
  const { status, stages } = await solve(linearSystem({ A, upper }), { backend });
  console.log(status, stages);
}`;

/** The headings stay in sight before the first lap. */
const LINE_UP = Object.values(LANES).map((lane) => ['–', lane, '–', '–', '–']);

function cellsOf(lap: Lap, color: number): Child[] {
  const answer = element('span', { className: lap.agrees ? '' : 'wrong', title: lap.message }, answerOf(lap));
  const time = lap.ms === undefined ? '–' : duration(lap.ms / 1000);
  return [keyed(lap.job, color), LANES[lap.backend], placeOf(lap), time, answer];
}

export function backendsView(): Shown {
  const size = choice('size', 'Size', { usual: 'Usual', small: 'Small' }, 'usual');
  const standings = table('Job', 'Back end', 'Ran on', 'Time', 'Answer');
  const about = element('small');
  const toCopy = report();
  const plot = new Plot({
    title: 'Residual in first runs (dashed on WebGPU)',
    xLabel: 'seconds',
    floor: 1e-7,
  });
  let jobs: string[] = [];
  let laps: Lap[] = [];
  let adapter: string | undefined;

  function show(): void {
    const [first] = laps;
    standings.show(first ? laps.map((lap) => cellsOf(lap, jobs.indexOf(lap.job))) : LINE_UP);
    const caveat = isSoftware(adapter)
      ? ' WebGPU is emulated in software here: its times are not a GPU’s.'
      : '';
    about.textContent = first ? `About ${counted(first.nonzeros, 'nonzero')} in each job.${caveat}` : '';
    const machine = counted(navigator.hardwareConcurrency, 'core');
    toCopy.show(first ? reportOf({ machine, runtime: navigator.userAgent, adapter }, laps) : '');
  }

  show();
  return new View<BackendsInput, BackendsUpdate, Outcome>({
    job: 'backends',
    title: 'A race on your own hardware',
    lead: 'Five jobs run on the CPU, on WebGPU and on the automatic choice. Each answer is held against the CPU’s.',
    invitation: 'Press Run to start the race.',
    controls: [size.element, element('small', {}, SMALL_PRINT), toCopy.button],
    figures: [div('stack', standings.element, about, toCopy.element)],
    plot,
    axis: 'seconds',
    headlines: { solved: 'The race is over', diverged: 'The back ends disagree' },
    input: () => ({ size: size.value }),
    code: () => CODE,
    onStart() {
      laps = [];
      show();
    },
    onUpdate(update) {
      if ('lap' in update) laps.push(update.lap);
      else {
        ({ jobs, adapter } = update);
        plot.setLines(
          jobs.flatMap((name, color) => [false, true].map((dashed) => ({ name, color, dashed }))),
        );
      }
      show();
    },
  });
}
