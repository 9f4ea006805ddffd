/** Installs the locked dependencies of the project or of a folder, unless they are already there. It runs before any package exists. */
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const [, , folder = '.'] = process.argv;
const stamp = `${folder}/node_modules/.installed-lock`;
const wanted = createHash('sha256')
  .update(readFileSync(`${folder}/package-lock.json`))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', {
    cwd: folder,
    stdio: 'inherit',
  });
  writeFileSync(stamp, wanted);
}
