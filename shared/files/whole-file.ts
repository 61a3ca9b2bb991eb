import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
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
    if (existing && !existing.isFile()) await writeTo(await open(path, 'w'), write, { signal });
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
    // Flushed through the handle that wrote it, since Windows refuses to flush a read-only one.
    await writeTo(await open(partial, 'wx', mode), write, { signal, flush: true });
    signal?.throwIfAborted();
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}

async function writeTo(fd: FileHandle, write: Write, options: { signal?: AbortSignal; flush?: boolean }) {
  const destination = createWriteStream('', { fd, ...options });
  try {
    await Promise.all([finished(destination), write(destination).then(() => void destination.end())]);
  } finally {
    destination.destroy();
  }
}
