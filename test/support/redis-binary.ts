import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from './command';

export interface RedisBinary {
  command: string;
  env: Record<string, string>;
}

const CACHE = join(REPOSITORY, '.cache');
const UNPACKED = join(CACHE, 'redis');

export const INSTALL_REDIS =
  'The tests need Redis: install it (apt-get install redis-server, brew install redis) or start Docker.';

/** The one that REDIS_SERVER names, `redis-server` from PATH, or else Debian's, which needs no root to unpack. */
export function findRedisBinary(): RedisBinary {
  if (process.env.REDIS_SERVER) return { command: process.env.REDIS_SERVER, env: {} };
  const installed = { command: 'redis-server', env: {} };
  if (runs(installed)) return installed;
  let reason = 'it does not run here';
  try {
    if (!existsSync(UNPACKED)) unpackDebianPackages();
    if (runs(unpacked())) return unpacked();
  } catch (error) {
    reason = (error as Error).message.trim().split('\n').at(-1)!;
  }
  const error = new Error(`${INSTALL_REDIS} (Unpacking Debian's package failed: ${reason})`);
  error.stack = error.message;
  throw error;
}

function runs({ command, env }: RedisBinary): boolean {
  return spawnSync(command, ['--version'], { env: { ...process.env, ...env } }).status === 0;
}

function unpacked(): RedisBinary {
  const libraries = ['usr/lib', 'lib']
    .map((folder) => join(UNPACKED, folder))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder).map((architecture) => join(folder, architecture)));
  return { command: join(UNPACKED, 'redis-server'), env: { LD_LIBRARY_PATH: libraries.join(':') } };
}

function unpackDebianPackages(): void {
  mkdirSync(CACHE, { recursive: true });
  const scratch = mkdtempSync(join(CACHE, 'apt-'));
  const run = (command: string, ...args: string[]): string =>
    execFileSync(command, args, { cwd: scratch, env: process.env, encoding: 'utf8', stdio: 'pipe' });
  try {
    // The machine's own package lists may be missing or old, and only root may refresh them.
    mkdirSync(join(scratch, 'lists', 'partial'), { recursive: true });
    const privately = ['-o', `Dir::State::Lists=${join(scratch, 'lists')}`, '-o', `Dir::Cache=${scratch}`];
    run('apt-get', ...privately, 'update');
    // The libraries differ between releases, so apt is asked which ones this machine lacks.
    const plan = run(
      'apt-get',
      ...privately,
      '--simulate',
      '--no-install-recommends',
      'install',
      'redis-tools',
    );
    const missing = [...plan.matchAll(/^Inst (lib\S+) \(/gm)].map((match) => match[1]);
    run('apt-get', ...privately, 'download', 'redis-tools', ...missing);

    const root = join(scratch, 'root');
    for (const file of readdirSync(scratch)) if (file.endsWith('.deb')) run('dpkg', '-x', file, root);
    // Debian ships one binary, which acts by the name it is called.
    copyFileSync(join(root, 'usr/bin/redis-check-rdb'), join(root, 'redis-server'));
    renameSync(root, UNPACKED);
  } catch (error) {
    // Another test file may have finished first.
    if (!existsSync(UNPACKED)) throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
