import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { UsageError } from '../errors';
import { describeFileError } from './local-path';

type Write = (destination: Writable) => Promise<void>;

/**
 * Writes a file that appears whole or not at all: an earlier file stays as it was until `write` has succeeded.
 * A link is written through, and a device or pipe is written directly.
 */
export async function writeWholeFile(path: string, write: Write, signal?: AbortSignal): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    if (existing && !existing.isFile()) await writeTo(path, 'w', undefined, write, signal);
    else await replace(existing ? await realpath(path) : path, existing?.mode, write, signal);
  } catch (error) {
    signal?.throwIfAborted();
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new UsageError(`cannot write ${path}: ${describeFileError(error)}`, { cause: error });
  }
}

async function replace(path: string, mode: number | undefined, write: Write, signal?: AbortSignal) {
  const partial = join(dirname(path), `.superstep-${randomBytes(6).toString('hex')}.partial`);
  try {
    await writeTo(partial, 'wx', mode, write, signal);
    await flushToDisk(partial);
    signal?.throwIfAborted();
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}

async function writeTo(
  path: string,
  flags: string,
  mode: number | undefined,
  write: Write,
  signal?: AbortSignal,
) {
  const destination = createWriteStream('', { fd: await open(path, flags, mode), signal });
  try {
    await Promise.all([finished(destination), write(destination).then(() => void destination.end())]);
  } finally {
    destination.destroy();
  }
}

async function flushToDisk(path: string): Promise<void> {
  const handle = await open(path);
  await handle.sync().finally(() => handle.close());
}
