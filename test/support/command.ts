import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onCleanup } from './cleanup';
import { TestProcess, type Outcome, type ProcessOptions } from './processes';

export const REPOSITORY = join(__dirname, '..', '..');
export const COMMAND = join(REPOSITORY, 'dist', 'cli', 'main.js');

export interface CommandOptions extends ProcessOptions {
  /** Another build's command. */
  command?: string;
}

/** Runs the built command to its end. */
export function superstep(args: string[], options?: CommandOptions): Promise<Outcome> {
  return startSuperstep(args, options).outcome;
}

/** Starts the built command, by default in the repository's folder. */
export function startSuperstep(args: string[], options?: CommandOptions): TestProcess {
  // Node parses these certificates at every start, and the command reaches only loopback here.
  const env = { NODE_EXTRA_CA_CERTS: undefined, ...options?.env };
  const command = options?.command ?? COMMAND;
  return new TestProcess(process.execPath, [command, ...args], { cwd: REPOSITORY, ...options, env });
}

/** A new folder with the given files, by relative path. It is removed when the test ends. */
export function temporaryFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'superstep-test-')));
  onCleanup(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
