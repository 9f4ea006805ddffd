import './style.css';
import { button, slider } from '../shell/controls.js';
import { element, keyed, table } from '../shell/dom.js';
import { rounded } from '../shell/format.js';
import { Plot } from '../shell/plot.js';
import { type Shown, View } from '../shell/view.js';
import { Board } from './board.js';
import type { Paths, PathsInput } from './job.js';
import { firstScene, inequalityOf, METHODS } from './scene.js';

export function geometryView(): Shown {
  let scene = firstScene();
  // While a set moves, the paths follow at once. Run plays them step by step.
  let [isMoved, isPlayed] = [false, true];
  const board = new Board(scene, () => {
    isMoved = true;
    view.run();
  });
  const relaxation = slider('relaxation', 'Relaxation factor λ', {
    min: 0.2,
    max: 1.9,
    step: 0.1,
    value: 1,
  });
  const counts = table('Method', 'Steps');
  const plot = new Plot({ title: 'Distance to the farthest set', xLabel: 'steps', floor: 1e-4 });
  plot.setLines(METHODS.map((name) => ({ name })));
  const reset = button('reset', 'Reset the sets', () => {
    scene = firstScene();
    board.setScene(scene);
    view.run();
  });
  const help =
    'Relaxation projects onto one set at a time. Cimmino averages all projections. The surrogate step joins the violated sets into one half-plane. CQ treats the half-planes as Ax in a box. λ stretches the relaxation and surrogate steps. Two unknowns always run on the CPU.';

  const view = new View<PathsInput, never, Paths>({
    job: 'paths',
    title: 'Four ways into the green region',
    lead: 'Drag the sets and the starting dot, or tab to a handle and use the arrow keys. Run plays the steps.',
    controls: [counts.element, relaxation.element, reset, element('small', {}, help)],
    figures: [board.element],
    plot,
    headlines: {
      solved: 'The sets meet',
      infeasible: 'The sets do not meet',
      'least-violation': 'The sets do not meet',
    },
    input: () => ({ ...structuredClone(scene), relaxation: relaxation.value }),
    code,
    onStart() {
      [isMoved, isPlayed] = [false, !isMoved];
    },
    onEnd(outcome) {
      const paths = outcome?.paths ?? [];
      board.showPaths(
        paths.map(({ points }) => points),
        isPlayed,
      );
      counts.show(
        paths.map(({ status, iterations }, k) => [
          keyed(METHODS[k], k),
          status === 'solved' ? `${iterations}` : `not there after ${iterations}`,
        ]),
      );
    },
  });
  return view;
}

function code({ discs, halfPlanes, start, relaxation }: PathsInput): string {
  const list = (values: number[]): string => `[${values.map((value) => rounded(value)).join(', ')}]`;
  const sets = [
    ...halfPlanes
      .map(inequalityOf)
      .map(({ normal, offset }) => `halfSpace({ normal: ${list(normal)}, offset: ${rounded(offset)} })`),
    ...discs.map(({ center, radius }) => `ball({ center: ${list(center)}, radius: ${rounded(radius)} })`),
  ];
  return `import { ball, emopsp, feasibility, halfSpace, solve } from 'halfspace';

const sets = [
${sets.map((set) => `  ${set},`).join('\n')}
];
const method = emopsp({ relaxation: ${relaxation} }); // the surrogate step
const { x, status } = await solve(feasibility({ sets }), { method, x0: ${list(start)} });`;
}
