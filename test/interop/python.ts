import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY } from '../support/command';

export const PYTHON = join(REPOSITORY, '.cache', 'interop-venv', 'bin', 'python');

/** Runs a script and returns what it printed, as JSON. */
export function python(script: string, cwd: string, env: Record<string, string> = {}) {
  const printed = execFileSync(PYTHON, ['-c', script], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
  return printed === '' ? undefined : JSON.parse(printed);
}
