import { spawnSync } from 'node:child_process';
import { REPOSITORY } from '../support/command';
import { TestProcess, type ProcessOptions } from '../support/processes';

/** Runs a command that must succeed, and gives its output. */
export async function output([command, ...args]: string[], options?: ProcessOptions): Promise<string> {
  const { status, stdout, stderr } = await new TestProcess(command, args, { cwd: REPOSITORY, ...options })
    .outcome;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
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
