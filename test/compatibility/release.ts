import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from '../support/command';
import type { Outcome } from '../support/processes';

/** The checkout that `install` builds. */
export const RELEASE = join(REPOSITORY, '.cache', 'release');
export const RELEASE_COMMAND = join(RELEASE, 'dist', 'cli', 'main.js');
export const RELEASE_PYTHON_BIN = join(RELEASE, 'venv', 'bin');

/** Programs that are written against the release, and must never be adapted to later code. */
export const PROGRAMS = join(__dirname, 'programs');

/** What the release does never changes, so `ask` runs again only when this suite's files have. */
export async function askedOfRelease<T>(name: string, ask: () => Promise<T>): Promise<T> {
  const file = join(RELEASE, `${name}-${suiteDigest()}.json`);
  if (!existsSync(file)) {
    writeFileSync(`${file}.part`, JSON.stringify(await ask()));
    renameSync(`${file}.part`, file);
  }
  return JSON.parse(readFileSync(file, 'utf8'));
}

/** The standard output of a process that must succeed. */
export async function outputOf(outcome: Promise<Outcome>): Promise<string> {
  const { status, stdout, stderr } = await outcome;
  if (status !== 0) throw new Error(`ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

function suiteDigest(): string {
  const hash = createHash('sha256').update(process.version);
  for (const name of readdirSync(__dirname, { recursive: true, encoding: 'utf8' }).sort()) {
    if (statSync(join(__dirname, name)).isFile()) hash.update(readFileSync(join(__dirname, name)));
  }
  return hash.digest('hex').slice(0, 16);
}
