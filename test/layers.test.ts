import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';

/** Each may import from those before it. */
const LAYERS = [
  'common',
  'backend',
  'kernels',
  'operators',
  'sets',
  'numerics',
  'functions',
  'solver',
  'problems',
  'methods',
  'strategies',
  'api',
  'applications',
  'io',
  'index',
  'benchmark',
  'catalogue',
  'worker',
  'cli',
];

const layerOf = (path) =>
  LAYERS.indexOf(
    relative('src', path)
      .split(sep)[0]
      .replace(/\.[jt]s$/, ''),
  );
const sources = readdirSync('src', { recursive: true })
  .filter((name) => /(?<!\.d)\.ts$/.test(name))
  .map((name) => join('src', name));

function importsOf(file) {
  return [...readFileSync(file, 'utf8').matchAll(/^(?:import|export|\})[^'\n]* from '([^']+)'/gm)].map(
    ([, name]) => name,
  );
}

it('every source file belongs to a layer, and imports from no later one', () => {
  expect(sources.filter((file) => layerOf(file) < 0)).toEqual([]);
  const upward = sources.flatMap((file) =>
    importsOf(file)
      .filter((name) => name.startsWith('.') && layerOf(join(dirname(file), name)) > layerOf(file))
      .map((name) => `${file} imports ${name}`),
  );
  expect(upward).toEqual([]);
});

it('the files and folders within any one folder import each other in no cycle, not even for types', () => {
  const edges = new Map();
  for (const file of sources) {
    for (const name of importsOf(file).filter((one) => /^\..*\.js$/.test(one))) {
      const [from, to] = [file, join(dirname(file), name)].map((path) =>
        path.replace(/\.js$/, '.ts').split(sep),
      );
      const depth = from.findIndex((part, k) => part !== to[k]) + 1;
      const [user, used] = [from, to].map((parts) => parts.slice(0, depth).join('/'));
      edges.set(user, (edges.get(user) ?? new Set()).add(used));
    }
  }
  expect(edges.get('src/methods/newton')).toContain('src/methods/proximal');
  const cyclic = [...edges.keys()].filter((start) => {
    const reached = new Set(edges.get(start));
    for (const part of reached) for (const next of edges.get(part) ?? []) reached.add(next);
    return reached.has(start);
  });
  expect(cyclic).toEqual([]);
});

it('the library imports nothing from outside src/ but its kernels and its version', () => {
  const outside = sources.flatMap((file) =>
    importsOf(file)
      .filter((name) => name.startsWith('.'))
      .map((name) => join(dirname(file), name).split(sep)[0]),
  );
  expect(new Set(outside)).toEqual(new Set(['src', 'shaders', 'assembly', 'package.json']));
});

it('the demo reaches the library only by its public names', () => {
  const files = readdirSync('demo', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const outside = files
    .flatMap((file) =>
      importsOf(join('demo', file)).map((name) =>
        name.startsWith('.') ? join('demo', dirname(file), name) : name,
      ),
    )
    .filter((name) => !/^(demo|halfspace)\b/.test(name));
  const shared = ['jobs', 'planted', 'probe', 'race', 'report'].map((name) =>
    join('src', 'benchmark', `${name}.js`),
  );
  expect(new Set(outside)).toEqual(new Set(['uplot', 'vite', ...shared]));
});

it('only the command line imports Node modules', () => {
  const users = sources.filter((file) => importsOf(file).some((name) => name.startsWith('node:')));
  expect(new Set(users.map((file) => LAYERS[layerOf(file)]))).toEqual(new Set(['cli']));
});
