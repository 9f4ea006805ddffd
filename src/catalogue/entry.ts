import type { Method } from '../solver/contracts.js';

/** A method, with its source and what it is good for. */
export interface CatalogueEntry {
  /** Such as `'surrogate-basic'`. The command line takes it as `--method`. */
  readonly id: string;
  /** The heading under which it is listed. */
  readonly family: string;
  /** The name of the constructor whose problems it solves. */
  readonly problem: string;
  /** That and all others that it solves. */
  readonly problems: readonly string[];
  /** The citation. */
  readonly paper: string;
  /** What it asks of a problem. */
  readonly needs: string;
  /** When it is worth using. */
  readonly advice: string;
  /** Where it runs. */
  readonly backends: readonly ('cpu' | 'webgpu')[];
  /** The method, with the options that its own function takes. */
  create(options?: object): Method;
}

/** A method that can be made with no options, and the words about it. */
export type Line = readonly [
  create: (options?: never) => Method,
  paper: string,
  needs: string,
  advice: string,
];

export function family(name: string, lines: readonly Line[]): CatalogueEntry[] {
  return lines.map(([make, paper, needs, advice]) => {
    const create = make as CatalogueEntry['create'];
    const { id, problems, cpuOnly } = create();
    const backends = cpuOnly ? (['cpu'] as const) : (['cpu', 'webgpu'] as const);
    return { id, family: name, problem: problems[0], problems, paper, needs, advice, backends, create };
  });
}

/** A special case that a paper names, and that needs no code of its own. */
export function alias(id: string, [general, , needs]: Line, paper: string): Line {
  return [(options) => ({ ...general(options), id }), paper, needs, `Another name for ${general().id}`];
}
