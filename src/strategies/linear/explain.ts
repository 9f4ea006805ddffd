import type { FarkasCertificate } from '../../problems/linear/proof/certificate.js';
import type { LinearFields, LinearTask } from '../../problems/linear/task.js';
import type { Stages } from '../../solver/contracts.js';
import { Parts } from './parts.js';

import { filter, narrow } from './shrink.js';
import { linearStrategy } from './strategy.js';
import { TUNING } from './tuning.js';

/** The automatic choice: the methods in turn, and then a search for a smaller conflict if there is one. */
export async function decideAndExplain(run: Stages<LinearTask>): Promise<void> {
  await linearStrategy(run);

  const { certificate }: LinearFields = run.answer?.fields ?? {};
  if (!certificate || run.answer?.status !== 'infeasible') return;

  // The point at which a certificate turns up has often run far off.
  const { x } = run.best.candidate;
  const { farkas, work } = run.task;
  let proof = farkas.combine(certificate);
  const adopt = (smaller: FarkasCertificate): void => {
    proof = smaller;
    run.amend({ x, certificates: [proof.y] });
  };
  adopt(proof);
  const budget = TUNING.leastPartEntries + TUNING.shareForParts * work;
  const parts = new Parts(farkas, run.clock, run.options, budget);
  for await (const smaller of narrow(parts, proof)) adopt(smaller);
  if (farkas.conflicts(proof).length > TUNING.mostToFilter) return;
  for await (const smaller of filter(parts, proof)) adopt(smaller);
}
