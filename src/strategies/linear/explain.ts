import type { FarkasCertificate } from '../../problems/linear/proof/certificate.js';
import type { LinearFields, LinearTask } from '../../problems/linear/task.js';
import type { Stages } from '../../solver/contracts.js';
import { Parts } from './parts.js';
import { filter, narrow } from './shrink.js';
import { linearStrategy } from './strategy.js';

/** The parts that are solved to explain a conflict may have this many entries in all, and this share of A's. */
const LEAST_ENTRIES = 20_000;
const SHARE = 1 / 32;
/** The filter takes a solve for each member, so it is worth starting only on a short list. */
const MOST_TO_FILTER = 64;

/** The automatic choice: the ladder of methods, and then a search for a smaller conflict if there is one. */
export async function decideAndExplain(task: LinearTask, run: Stages): Promise<void> {
  await linearStrategy(task, run);
  const { certificate }: LinearFields = run.answer?.fields ?? {};
  if (!certificate || run.answer?.status !== 'infeasible') return;

  // The point at which a certificate turns up has often run far off.
  const { x } = run.best.candidate;
  const { farkas } = task;
  let proof = farkas.combine(certificate);
  const adopt = (smaller: FarkasCertificate): void => {
    proof = smaller;
    run.amend({ x, certificates: [proof.y] });
  };
  adopt(proof);
  const parts = new Parts(farkas, run.clock, run.options, LEAST_ENTRIES + SHARE * task.work);
  for await (const smaller of narrow(parts, proof)) adopt(smaller);
  if (farkas.conflicts(proof).length > MOST_TO_FILTER) return;
  for await (const smaller of filter(parts, proof)) adopt(smaller);
}
