import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { REPOSITORY } from './command';

/** A program from PATH, or else from this conda-forge package, which is installed into .cache/conda on first use. */
export function condaProgram(program: string, packageName: string): string {
  const prefix = join(REPOSITORY, '.cache', 'conda', packageName);
  const folders = [...process.env.PATH!.split(delimiter), join(prefix, 'bin')];
  const found = folders.map((folder) => join(folder, program)).find(existsSync);
  if (found) return found;
  const args = ['create', '-y', '-q', '-p', prefix, '--override-channels', '-c', 'conda-forge', packageName];
  const { status, error, stderr } = spawnSync('micromamba', args, { env: process.env, encoding: 'utf8' });
  if (status !== 0)
    throw new Error(`this test needs ${program} on PATH, or micromamba to install it: ${error ?? stderr}`);
  return join(prefix, 'bin', program);
}
