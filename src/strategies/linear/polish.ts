/** From an optimum to the tolerance, to one that is exact but for rounding. */
import { tabulate } from '../../common/vectors.js';
import { stepWork } from '../../methods/interior/interior-point.js';
import { Stacked } from '../../methods/interior/stacked.js';
import type { LinearTask } from '../../problems/linear/task.js';
import type { Candidate, Stages } from '../../solver/contracts.js';
import { forSteps } from '../../solver/hand-over.js';
import { decideAndExplain } from './explain.js';
import { Face } from './face.js';
import { INTERIOR, presolved } from './strategy.js';
import { TUNING } from './tuning.js';

/** A wrong guess at the face is revised so often. Then the interior-point method, if it ran, takes some more steps for another. */
const [REVISIONS, GUESSES, STEPS_BETWEEN] = [2, 3, 2];
/** A value this near a bound or a whole number, as a share of its size, is taken to be that. */
const ROUNDING = 1e-12;

/** The automatic choice for a program. */
export async function decideAndPolish(run: Stages<LinearTask>): Promise<void> {
  await decideAndExplain(run);
  if (!run.options.vertex) await polish(run);
}

/** Keeps the result if it checks better. It spends at most `budget`. */
export async function polish(
  run: Stages<LinearTask>,
  budget = Math.max(TUNING.leastPolishWork, TUNING.shareForPolish * run.work),
): Promise<void> {
  const { task, clock } = run;
  if (!task.cost || run.answer?.status !== 'solved' || clock.interruption) return;
  if (budget < TUNING.leastPolishPasses * task.work) return;
  const form = await presolved(run);
  const runner = form ?? run;
  const plan = form?.reduction.verdict
    ? undefined
    : await (await runner.task.planner(clock.pause))?.advance(clock.pause, budget / 2);
  let left = budget;
  const canAfford = (steps: number): boolean => {
    left -= plan ? steps * stepWork(plan) : Infinity;
    return left >= 0;
  };

  for (let guess = 1; plan && canAfford(1); guess++) {
    const kkt = runner.task.matrix.directKkt(await run.cpu(), plan);
    const given = run.answer.candidate;
    const face = new Face(
      new Stacked(runner.task, await runner.task.scaled(clock.pause)),
      form?.reduction.into(given) ?? given,
    );
    for (let revision = 0; ; revision++) {
      const isOnFace = await face.project(kkt, clock.pause);
      const changes = face.revise();

      if (isOnFace && changes === 0)
        return void run.amend(tidied(task, form?.reduction.back(face.candidate) ?? face.candidate));
      if (!isOnFace || revision === REVISIONS || !canAfford(1)) break;
    }
    if (
      guess === GUESSES ||
      !(run.lastMethod === INTERIOR.id || budget === Infinity) ||
      !canAfford(STEPS_BETWEEN)
    )
      return;
    await runner.stage(INTERIOR, { ...forSteps(STEPS_BETWEEN), isPastAnswer: true });
  }
}

function tidied({ constraints: { box }, yardstick }: LinearTask, { x, y }: Candidate): Candidate {
  const units = yardstick.units.cols;
  const tidy = (j: number): number => {
    const slack = ROUNDING * (Math.abs(x[j]) + Math.min(units[j], 1));
    if (x[j] - box.lower[j] <= slack) return box.lower[j];
    if (box.upper[j] - x[j] <= slack) return box.upper[j];
    return Math.abs(x[j] - Math.round(x[j])) <= slack ? Math.round(x[j]) + 0 : x[j];
  };
  return { x: tabulate(x.length, tidy), y };
}
