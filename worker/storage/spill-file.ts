import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClusterError, JobError, messageOf } from '../../shared/errors';

const dropped = new FinalizationRegistry(closeSync);

/**
 * A temporary file for what does not fit in memory. It has no name, so it goes away when it is closed or collected,
 * and even if the process is killed.
 */
export class SpillFile {
  private readonly descriptor: number;

  constructor() {
    const path = join(tmpdir(), `superstep-${randomUUID()}`);
    this.descriptor = explained(() => openSync(path, 'wx+', 0o600));
    unlinkSync(path);
    dropped.register(this, this.descriptor, this);
  }

  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;)
      done += explained(() => writeSync(this.descriptor, bytes, done, bytes.length - done, position + done));
  }

  read(target: Uint8Array, position: number): Uint8Array {
    for (let done = 0, got; done < target.length; done += got) {
      got = readSync(this.descriptor, target, done, target.length - done, position + done);
      if (got === 0) throw new ClusterError('a temporary file is shorter than what was written to it');
    }
    return target;
  }

  close(): void {
    if (dropped.unregister(this)) closeSync(this.descriptor);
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
