import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { REPOSITORY } from '../support/command';

/** Runs a command that must succeed, and gives its output. It registers no cleanup, so cleanups can call it. */
export async function output([command, ...args]: string[], { env = {}, input = '' } = {}): Promise<string> {
  const run = promisify(execFile)(command, args, { cwd: REPOSITORY, env: { ...process.env, ...env } });
  // A command may exit without reading its input.
  run.child.stdin!.on('error', () => {}).end(input);
  return (await run).stdout;
}

export async function docker(...args: string[]): Promise<string> {
  return (await output(['docker', ...args])).trim();
}

export async function inspect(container: string) {
  return JSON.parse(await docker('inspect', container))[0];
}

/** Debian 12 has only the older, standalone Compose. */
export const HAS_COMPOSE_PLUGIN =
  spawnSync('docker', ['compose', 'version'], { env: process.env }).status === 0;
