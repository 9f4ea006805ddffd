/** From a git URL, npm clones the sources, installs the build tools and builds. It takes those from its cache where it can. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { CACHE } from '../../scripts/embed.js';
import { run } from '../support/process.js';
import { SLOW } from '../support/slow.js';
import { manifest, Project, SOLVED } from './project.js';

const SETTINGS = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgSign=false'].flatMap(
  (setting) => ['-c', setting],
);

it('installs from a git URL, with its command and its types', SLOW, () => {
  const project = new Project();
  onTestFinished(() => project.remove());
  // A new repository of the files as they are now, committed or not.
  const repository = join(project.scratch, 'halfspace.git');
  const git = (...args) => run('git', ['--git-dir', repository, '--work-tree', '.', ...SETTINGS, ...args]);
  run('git', ['init', '--bare', repository]);
  git('add', '--all');
  // Compiling the same WebAssembly again would take a quarter of this test's time.
  git('add', '--force', CACHE);
  git('commit', '--no-verify', '--message', 'Sources');

  project.npm(['install', '--prefer-offline', '--no-audit', `git+${pathToFileURL(repository)}`]);
  expect(project.job('auto')).toEqual({ ...SOLVED, backend: 'cpu', threads: 2 });
  expect(project.halfspace('--version')).toContain(manifest.version);
  expect(project.read('node_modules/halfspace/dist/types.d.ts')).toContain('function solve<');
});
