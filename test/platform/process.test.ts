/** The built package in a process of its own, which must end by itself. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import { bundleSize } from '../../bench/bundle-size.js';
import { BACKENDS } from '../support/backends.js';

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 120_000,
  });
  expect(status, stderr).toBe(0);
  return stdout;
}

it.each(BACKENDS)('a script that solves on %s ends by itself', (backend) => {
  const script = `
    import { dense, linearSystem, solve, surrogateBasic } from 'halfspace';
    const A = dense({ rows: 400, cols: 500, values: new Float64Array(200_000).map((_, k) => Math.sin(k * k)) });
    const options = { backend: '${backend}', threads: 2, method: surrogateBasic() };
    const { status, stages } = await solve(linearSystem({ A, upper: -1 }), options);
    console.log(status, stages[0].backend, stages[0].threads);`;
  expect(node('--input-type=module', '-e', script)).toBe(
    `solved ${backend} ${backend === 'cpu' ? 2 : undefined}\n`,
  );
});

it('the example behind npm start solves its system', () => {
  expect(node('examples/large-system.js')).toMatch(/status solved/);
});

it.each([
  ['logistic-regression', /status solved; 1[89]\d\d of 2000/],
  ['lasso', /status solved; the entries above 0.1 are 17,230,512,777,901\n/],
  ['matrix-scaling', /status solved; the rows add up to 200.000,280.000,170.000/],
  ['matrix-game', /status solved; the value is 0.083, and the mixture 0.333,0.417,0.250/],
  ['traffic', /without the link: solved, 83.0 minutes\n.*with the link: solved, 92.0 minutes/],
  ['sparse-recovery', /status solved; the entries above 0.1 are 17,230,512,777,901\n/],
  ['phase-retrieval', /status solved; no pixel is off by more than \de-[5-9]/],
  ['portfolio', /status solved; rebalanced at each of 999 steps/],
  ['poisson-deblurring', /status solved; the error falls from 9\d% to 1?\d%/],
  ['max-cut', /status solved; no cut has more than 12.500 edges, and this one has 12/],
])('the example %s runs', (name, expected) => expect(node(`examples/${name}.js`)).toMatch(expected));

it('an app that imports only solve and linearSystem is under 80 KB gzipped', async () => {
  const bytes = await bundleSize();
  expect([bytes > 10_000, bytes < 80_000]).toEqual([true, true]);
});

it("the phantom example draws the README's picture", () => {
  const folder = mkdtempSync(join(tmpdir(), 'phantom-'));
  const path = join(folder, 'phantom.png');
  node('examples/phantom.js', path);
  const [drawn, shown] = [path, 'docs/images/phantom.png'].map(
    (file) => PNG.sync.read(readFileSync(file)).data,
  );
  rmSync(folder, { recursive: true });
  expect(drawn.reduce((sum, grey, i) => sum + Math.abs(grey - shown[i]), 0) / shown.length).toBeLessThan(1);
});

it.each([
  ['README.md', 'solved'],
  ['docs/sets.md', 'solved'],
  ['docs/own-sets-and-operators.md', 'solved'],
  ['docs/tomography.md', 'noise-level'],
  ['docs/radiotherapy.md', 'solved'],
  ['docs/minimization.md', 'solved'],
  ['docs/constraints.md', 'solved'],
  ['docs/frank-wolfe.md', 'solved'],
  ['docs/quartics.md', 'solved'],
  ['docs/variational.md', 'solved'],
  ['docs/imaging.md', 'solved'],
])('the example in %s runs', (page, status) => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(page, 'utf8'));
  expect(node('--input-type=module', '-e', example)).toMatch(new RegExp(`^${status}`));
});

it("the published types compile in a user's strict project", () => {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.values(exports).flatMap(({ types }) => types ?? []);
  const flags = ['--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022'];
  expect(node('node_modules/typescript/bin/tsc', ...flags, ...entries)).toBe('');
});
