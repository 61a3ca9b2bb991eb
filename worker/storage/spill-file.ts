import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClusterError, JobError, messageOf } from '../../shared/errors';

/** Where some bytes lie in a file. */
export interface Extent {
  position: number;
  length: number;
}

/** A temporary file for what does not fit in memory. It has no name, so it goes away even if the process is killed. */
export class SpillFile {
  private readonly descriptor: number;
  private length = 0;

  constructor() {
    const path = join(tmpdir(), `superstep-${randomUUID()}`);
    this.descriptor = explained(() => openSync(path, 'wx+', 0o600));
    unlinkSync(path);
  }

  append(bytes: Uint8Array): Extent {
    const extent = { position: this.length, length: bytes.length };
    for (let done = 0; done < bytes.length;)
      done += explained(() =>
        writeSync(this.descriptor, bytes, done, bytes.length - done, this.length + done),
      );
    this.length += bytes.length;
    return extent;
  }

  read({ position, length }: Extent): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0, got; done < length; done += got) {
      got = readSync(this.descriptor, bytes, done, length - done, position + done);
      if (got === 0) throw new ClusterError('a temporary file is shorter than what was written to it');
    }
    return bytes;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

function explained<T>(write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw new JobError(
      `what does not fit in the memory budget cannot be written to ${tmpdir()} (${messageOf(error)}): ` +
        "make room there, set the worker's TMPDIR to a larger disk, or raise --memory-budget",
    );
  }
}
