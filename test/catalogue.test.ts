/** A method is tested here, and listed in the manual, by joining the catalogue. */
import { describe, expect, it } from 'vitest';
import { sharedDevice } from '../src/backend/webgpu/device.js';
import { catalogue } from '../src/catalogue.js';
import * as h from '../src/index.js';
import { withLimits } from './support/backends.js';
import { trialOf } from './support/known.js';
import { expectNear } from './support/numbers.js';
import { eachSlowIf } from './support/slow.js';

// Every kernel must fit the default limit of WebGPU.
const device = withLimits(await sharedDevice(), { maxStorageBuffersPerShaderStage: 8 });

describe.each(catalogue)('$id', (entry) => {
  const { id, problems, backends } = entry;
  const cases = problems.flatMap((kind) => backends.map((backend) => [kind, backend]));
  eachSlowIf(([kind, backend]) => backend === 'webgpu' && kind !== entry.problem, cases)(
    'finds the known answer of a %s on %s',
    async (kind, backend) => {
      const { method, instances } = trialOf(entry, kind);
      // The slowest methods gain one digit for ten times the steps, or more.
      const [where, tolerance] = backend === 'cpu' ? [{ backend }, 1e-3] : [{ device }, 1e-2];
      for (const [instance, answer, start] of instances) {
        const result = await h.solve(instance, { method, tolerance, ...start, ...where });
        const status = kind === 'leastViolation' ? 'least-violation' : 'solved';
        expect(result).toMatchObject({ status, stages: [{ method: id, backend }] });
        expect(result.iterations).toBeGreaterThan(0);
        expectNear(result.x, answer, 5 * tolerance);
      }
    },
  );
});

it('gives each method an id of its own, and lists every method that is exported', () => {
  const ids = catalogue.map(({ id }) => id);
  expect(new Set(ids).size).toBe(ids.length);
  const exported = Object.values(h).flatMap((value) => {
    try {
      const made = value();
      if (made instanceof Promise) made.catch(() => {});
      return made.problems ? [made.id] : [];
    } catch {
      return [];
    }
  });
  expect(exported.length).toBeGreaterThan(100);
  expect(exported.filter((id) => !ids.includes(id))).toEqual([]);
});

it('is the table of the manual', async () => {
  const sections = [...new Set(catalogue.map(({ family }) => family))].map((name) => {
    const rows = catalogue
      .filter(({ family }) => family === name)
      .map(({ id, problems, needs, backends, advice, paper }) => {
        const cells = [`\`${id}\``, advice, needs, problems.join(', '), backends.join(', '), paper];
        return `| ${cells.join(' | ')} |`;
      });
    const head = [
      '| Id | When it is worth using | Needs | Solves | Back ends | Source |',
      '|---|---|---|---|---|---|',
    ];
    return [`## ${name}`, '', ...head, ...rows, ''].join('\n');
  });
  const opening = `# All methods

This page is generated from \`halfspace/catalogue\`, and \`halfspace methods\` prints the same. A method's function is its id
in camel case; one that is another name for a method is in the catalogue alone. Start with [the guide](guide.md).
`;
  await expect([opening, ...sections].join('\n')).toMatchFileSnapshot('../docs/method-table.md');
});
